package cutover

import (
	"fmt"
	"slices"

	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// trial is a test call that is made again until it passes or has had its tries.
type trial struct {
	tries  int
	caller func(try int) lifecycle.Caller
	judge  func(*lifecycle.Record) ruling
	// cut are the links that are out of service meanwhile.
	cut []link
}

// ruling is the judgement of one try.
type ruling struct {
	TestCall
	// fault is nil if the call passed, or showed nothing.
	fault *fault
	patch *Patch
	// isFinal is set if another try could not change it.
	isFinal bool
	// untried says why the call shows nothing either way, if it does not.
	untried string
}

func (t TestCall) passes() ruling {
	t.Passed = true
	return ruling{TestCall: t, isFinal: true}
}

func (t TestCall) fails(found *fault) ruling {
	t.Passed = false
	t.Mistake = found.mistake
	t.Detail = found.detail
	return ruling{TestCall: t, fault: found}
}

// series is the trials that make one gate.
type series struct {
	gate string
	// noun is what the gate counts, and action describes the calls in the method of procedure.
	noun, action string
	trials       []trial
	// note follows the count, and says what the trials leave out.
	note string
	// conclude, if it is set, revises the findings once all the trials have been made.
	conclude func()
}

// involvesLocation reports whether either of a plan's two scenarios has boundaries, or routes by location.
func (p *Plan) involvesLocation() bool {
	return p.Change != nil && (p.Change.Ground != nil || p.Net.RoutesByLocation())
}

// areaSeries lists the tests of the boundaries and of routing by location, in the present state of the network.
func (s *stageRun) areaSeries() []series {
	if !s.involvesLocation() {
		return nil
	}
	entrances := s.entrances()
	all := []series{
		s.boundarySeries(entrances), s.reachSeries(entrances), s.fallBackSeries(entrances), s.fixSeries(entrances),
		s.displaySeries(), s.crossingSeries(), s.linkSeries(entrances),
	}
	return slices.DeleteFunc(all, func(one series) bool { return len(one.trials) == 0 && one.note == "" })
}

// areaSeriesIn is for counting and describing a stage's calls, and not for making them.
func (p *Plan) areaSeriesIn(s step) []series {
	if s.Kind != CallThrough && !s.moves() {
		return nil
	}
	run := &stageRun{whole: p, step: s}
	run.translate(p.translationsIn(s))
	return run.areaSeries()
}

// testAreas adds each call to the sheet, and a gate for each series.
func (s *stageRun) testAreas() error {
	for _, one := range s.areaSeries() {
		made, untried, err := s.runSeries(one, "")
		if err != nil || s.outcome.Recalled {
			return err
		}
		s.outcome.Sheet = append(s.outcome.Sheet, made...)
		s.judgeSeries(one, made, untried)
	}
	return nil
}

func (s *stageRun) judgeSeries(one series, made []TestCall, untried []string) {
	passed := countPassed(made)
	measured := fmt.Sprintf("%d of %s", passed, textfmt.Plural(len(made), one.noun)) + turnedAwayNote(made) + one.note
	if len(untried) > 0 {
		measured += fmt.Sprintf("; %d could not be tried, since %s", len(untried), untried[0])
	}
	s.gate(one.gate, passed == len(made), measured)
}

// runSeries records the findings, whose details start with when. It returns the calls that showed something, and the
// reason for each of the others.
func (s *stageRun) runSeries(one series, when string) (made []TestCall, untried []string, _ error) {
	for _, t := range one.trials {
		if s.recalled() {
			return nil, nil, nil
		}
		last, err := s.runTrial(t)
		if err != nil {
			return nil, nil, err
		}
		if last.untried != "" {
			untried = append(untried, last.untried)
			continue
		}
		if last.Kind != DisplayTest {
			// The call ends without waiting for its displays, so the last of them is a matter of timing.
			last.Observed.Display = ""
		}
		made = append(made, last.TestCall)
		if last.fault != nil {
			s.record(Finding{
				Mistake: last.Mistake, Subject: last.fault.subject, Detail: when + last.Detail, Patch: last.patch,
			})
		}
	}
	if one.conclude != nil {
		one.conclude()
	}
	return made, untried, nil
}

// runTrial keeps a failure in preference to a later try that showed nothing.
func (s *stageRun) runTrial(t trial) (last ruling, _ error) {
	if err := s.cutLinks(t.cut, false); err != nil {
		return last, err
	}
	for try := 0; try < t.tries && !last.isFinal; try++ {
		records, err := s.place([]lifecycle.Caller{t.caller(try)})
		if err != nil {
			return last, err
		}
		if next := t.judge(records[0]); next.untried == "" || last.fault == nil {
			last = next
		}
		last.Tries = try + 1
	}
	return last, s.cutLinks(t.cut, true)
}
