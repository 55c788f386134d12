package cutover

import (
	"fmt"
	"strings"

	"github.com/e911twin/e911twin/internal/textfmt"
)

// factors returns the assessment factors of Schedule E that a rehearsal can measure. The others are surveys of people.
func (r *Result) factors() []Factor {
	var sectors, routed, shown, defaults, rightDefaults int
	for _, test := range r.Sheet {
		switch {
		case test.Kind != SectorTest:
		case test.ESRD == "":
			defaults++
			rightDefaults += oneIf(test.Passed)
		case !test.Intended.DefaultRouted:
			sectors++
			shown += oneIf(test.Passed)
			// A default-routed call does not count, even if the default happens to be the right ESN.
			routed += oneIf(test.Observed.ESN == test.Intended.ESN && !test.Observed.DefaultRouted)
		}
	}
	calls := &r.Calls
	old := &r.Calls.LineSide
	now := &r.Calls.E911
	overflowed := now.Overflowed + old.Overflowed
	overflowedMisrouted := now.OverflowedMisrouted + old.OverflowedMisrouted
	if r.To != "" {
		old = r.beforeAnyMove()
	}
	ownPSAP := "Calls that reached their own PSAP"
	if calls.Routing.Judged > 0 {
		// With boundaries, that could be taken for the PSAP of the caller's area, which Routing counts.
		ownPSAP = "Calls that went where their ESN or their position led"
	}
	factors := []Factor{
		share("1.1", "Test calls routed by their ESRD to the intended ESN", routed, sectors),
		share("1.1", ownPSAP, now.Calls-now.Misrouted, now.Calls).
			against(old.Calls-old.Misrouted, old.Calls),
		share("1.2", "Test calls with no ESRD that took their default route", rightDefaults, defaults),
		share("1.2", "Calls default routed", now.DefaultRouted, now.Calls).against(old.DefaultRouted, old.Calls),
		share("1.3", "Overflowed calls that reached their own PSAP", overflowed-overflowedMisrouted, overflowed),
		share("1.4", "Uses of call control that were granted", now.GrantedControls, now.Controls),
		share("1.5", "Selective transfers to an agency of the caller's zone", now.RightTransfers, now.Transfers),
		share("1.6", "Calls of moved carriers that were blocked", calls.MovedBlocked, calls.MovedOffered),
		mean("1.7", "Time from dialling to ringing", now.SetupS, now.Calls).againstMean(old.SetupS, old.Calls),
		share("1.8", "Calls shown with their ESRD and a callback number", now.Callbacks,
			now.Located+now.Unlocated).against(old.Callbacks, old.Located+old.Unlocated),
		mean("2.4", "Time from ringing to the display of the cell site", now.DisplayS, now.Located),
		share("2.5", "Test calls whose route and display were as intended", shown, sectors),
		share("2.6", "Callback numbers that cannot be dialled", now.Undialable, now.Callbacks),
		mean("2.12", "Time from dialling to release", now.DurationS, now.Calls).againstMean(old.DurationS, old.Calls),
	}
	for i := range factors {
		if r.To != "" {
			factors[i].Measured = strings.Replace(factors[i].Measured, lineSideLabel, "; before the move ", 1)
		}
		if f := &factors[i]; r.Engine == liveEngine && f.Unit == seconds && f.Value != nil {
			f.Measured += "; includes the twin's own lag"
		}
	}
	return factors
}

// beforeAnyMove is the baseline's calls. A later call from a sector that has yet to move may meet a tandem or a PSAP
// that has.
func (r *Result) beforeAnyMove() *Delivered {
	for _, stage := range r.Stages {
		if stage.Kind == Baseline && stage.Calls != nil {
			return &stage.Calls.LineSide
		}
	}
	return &Delivered{}
}

const (
	liveEngine = "live"
	seconds    = "s"
	unmeasured = "no sample"
	// lineSideLabel comes before the figure that a factor is compared with.
	lineSideLabel = "; line-side "
)

func share(item, name string, part, whole int) Factor {
	f := Factor{Item: item, Name: name, Unit: "share", Sample: whole, Measured: unmeasured}
	if whole > 0 {
		f.Value = new(float64(part) / float64(whole))
		f.Measured = fmt.Sprintf("%s (%s of %s)", textfmt.Percent(*f.Value), textfmt.Count(part), textfmt.Count(whole))
	}
	return f
}

func mean(item, name string, sumS float64, calls int) Factor {
	f := Factor{Item: item, Name: name, Unit: seconds, Sample: calls, Measured: unmeasured}
	if calls > 0 {
		f.Value = new(sumS / float64(calls))
		f.Measured = fmt.Sprintf("%s (%s)", textfmt.Seconds(*f.Value), textfmt.Plural(calls, "call"))
	}
	return f
}

func (f Factor) against(part, whole int) Factor { return f.beside(share("", "", part, whole)) }

func (f Factor) againstMean(sumS float64, calls int) Factor {
	return f.beside(mean("", "", sumS, calls))
}

func (f Factor) beside(lineSide Factor) Factor {
	f.LineSide = lineSide.Value
	if f.LineSide != nil {
		f.Measured += lineSideLabel + lineSide.Measured
	}
	return f
}
