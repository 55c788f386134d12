package cutover

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/proto/fixedwidth"
	"github.com/e911twin/e911twin/proto/isup"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// testJudge compares a test call with what the scenario intends, whatever the databases say.
type testJudge struct {
	*lifecycle.Record
	net    *network.Network
	sector *network.Sector
	group  *network.Group
	// screen is the last display, and is blank if there was none.
	screen             lifecycle.Display
	intended, observed Delivery
}

// fault is the first way in which a test call differs from what was intended.
type fault struct {
	mistake         Mistake
	subject, detail string
}

func faultf(mistake Mistake, subject any, format string, args ...any) *fault {
	return &fault{mistake, fmt.Sprint(subject), fmt.Sprintf(format, args...)}
}

// judge returns a test call's line of the sheet and, if it failed, the ESRD or trunk group at fault.
func (s *stageRun) judge(r *lifecycle.Record) (_ TestCall, subject string) {
	t := testJudge{Record: r, net: s.Net, sector: &s.Net.Sectors[r.Sector], group: &s.Net.Groups[r.Captive.Trunk.Group]}
	t.intend()
	t.observe()
	test := TestCall{
		Carrier:  s.Net.Carriers[s.Net.Nodes[t.sector.Switch].Carrier].ID,
		Route:    t.group.ID,
		Trunk:    int(r.Captive.Trunk.Member) + 1,
		Intended: t.intended,
		Observed: t.observed,
	}
	if !r.Captive.NoESRD {
		test.ESRD = t.sector.ESRD.String()
	}
	if len(r.Stays) > 0 {
		test.SetupS = new((r.Stays[0].Rang - r.Dialled).Seconds())
	}
	found := t.routingFault()
	psap := r.Captive.PSAP
	if s.TestPSAP == 0 && (found == nil || found.mistake == CallFailed) {
		if s.closedByShifts(r, psap) && t.observed.ESN == t.intended.ESN {
			test.Passed = true
			test.Detail = s.Net.Nodes[psap].ID + turnedAway
			return test, ""
		}
		found = cmp.Or(t.deliveryFault(), found)
	}
	if found == nil && !s.isVoiceOnly() {
		found = t.displayFault()
	}
	test.Passed = found == nil
	if test.Passed {
		return test, ""
	}
	test.Mistake = found.mistake
	test.Detail = found.detail
	return test, found.subject
}

// selective reports whether the call should be routed by its number.
func (t *testJudge) selective() bool { return !t.Captive.NoESRD && !IsLineSide(t.group) }

func (t *testJudge) inZone(id network.ZoneID) Delivery {
	if id == 0 {
		return Delivery{}
	}
	return Delivery{ESN: int(t.net.Zones[id].ESN), PSAP: t.net.Nodes[t.net.Zones[id].PSAP].ID}
}

func (t *testJudge) intend() {
	if !t.selective() {
		t.intended = t.inZone(t.group.DefaultZone)
		t.intended.DefaultRouted = true
		shown := event.NoRecord
		if IsLineSide(t.group) {
			shown = event.CarrierOnly
		}
		t.intended.Display = shown.String()
		return
	}
	t.intended = t.inZone(t.sector.Zone)
	if t.sector.Pool != 0 {
		t.intended = t.inZone(t.net.Groups[t.sector.Pool].Pool.Zone)
	}
	display := event.PhaseI
	if t.sector.Phase2 {
		display = event.PhaseII
	}
	t.intended.Display = display.String()
	t.intended.Presentation = intendedPresentation(t.net, t.Sector)
	if t.sector.Wireline {
		return
	}
	if !t.sector.Implied {
		t.intended.Address = fixedwidth.Fold(t.net.Scenario.Sectors[t.Sector].Address)
	}
	if DeliversCallback(t.net, t.sector, t.group) {
		t.intended.Callback = t.Captive.Callback.String()
	}
}

// DeliversCallback reports whether a wireless sector's calls over a route are meant to show a callback number.
func DeliversCallback(net *network.Network, sector *network.Sector, route *network.Group) bool {
	updated := route.SendsPANIAlone && net.UpdatesInRealTime(sector.Switch)
	return !IsLineSide(route) && (route.Signalling.HasRoomForCallback() || sector.Pool != 0 || updated)
}

func (t *testJudge) observe() {
	t.observed = t.inZone(t.Zone)
	t.observed.DefaultRouted = t.DefaultCause != event.NoCause
	if len(t.Displays) == 0 {
		return
	}
	t.screen = t.Displays[len(t.Displays)-1]
	t.observed.Display = t.screen.Shown.String()
	if t.screen.Callback != 0 {
		t.observed.Callback = t.screen.Callback.String()
	}
	if t.screen.Record != nil {
		t.observed.Address = t.screen.Record.Address
		t.observed.Presentation = observedPresentation(t.net, t.screen.Record)
	}
}

func (t *testJudge) routingFault() *fault {
	reached := routeOf(t.net, t.Record) != 0
	sent := t.sector.ESRD
	if len(t.Legs) > 0 && t.sector.Pool != 0 && t.Legs[0].Circuit.Group == t.sector.Pool {
		sent = t.net.Groups[t.sector.Pool].Pool.Key(t.Legs[0].Circuit.Member)
	}
	switch tandem := t.net.Nodes[t.group.To].ID; {
	case t.Cause == event.DigitsRefused:
		return t.trunkOption(tandem + " refused the digits")
	case reached && t.selective() && t.DefaultCause == event.MissingESRD:
		return t.trunkOption(tandem + " found no ESRD in the call")
	case reached && t.selective() && t.PANI != sent:
		return t.trunkOption(fmt.Sprintf("%s took %v for %v", tandem, t.PANI, sent))
	case t.selective() && t.DefaultCause == event.UnknownESRD:
		return faultf(MissingRecord, sent, "the routing table has no record of %v, so its call was default routed",
			sent)
	case reached && t.Zone == 0:
		return faultf(CallFailed, t.group.ID, "%s has no default_esn, so a call with no ESRD goes nowhere", t.group.ID)
	case t.Outcome != lifecycle.Answered || t.CutOff:
		return faultf(CallFailed, t.group.ID, "a test call over %s was %s (%v)", t.group.ID, outcomeText(t.Record),
			t.Cause)
	case t.observed.ESN != t.intended.ESN:
		return faultf(WrongESN, sent, "%v routes to ESN %d (%s), and should to ESN %d (%s)", sent, t.observed.ESN,
			t.observed.PSAP, t.intended.ESN, t.intended.PSAP)
	}
	return nil
}

// deliveryFault blames the way into a real PSAP, if the call got to a tandem and was not answered at that PSAP.
func (t *testJudge) deliveryFault() *fault {
	psap := t.Captive.PSAP
	answeredThere := t.Outcome == lifecycle.Answered && !t.CutOff && t.Stays[0].PSAP == psap
	if answeredThere || t.Zone == 0 {
		return nil
	}
	what := fmt.Sprintf("was %s (%v)", outcomeText(t.Record), t.Cause)
	if len(t.Stays) > 0 && t.Stays[0].PSAP != psap {
		what = "rang at " + t.net.Nodes[t.Stays[0].PSAP].ID
	}
	id := t.net.Nodes[psap].ID
	return faultf(CallFailed, id, "a test call for %s over %s %s", id, t.group.ID, what)
}

// trunkOption reports a wrong trunk option, and explains the symptom from the settings of the group's two ends.
func (t *testJudge) trunkOption(symptom string) *fault {
	cause := fmt.Sprintf("it expects %v", t.group.Signalling)
	if t.group.Signalling.IsISUP() {
		cause = cmp.Or(isup.Explain(t.group.Option, t.group.GenericType, t.group.ISUP), cause)
	}
	return faultf(WrongTrunkOption, t.group.ID, "on %s, %s: %s", t.group.ID, symptom, cause)
}

func (t *testJudge) displayFault() *fault {
	esrd, screen, record := t.sector.ESRD, &t.screen, t.screen.Record
	field, got, want := t.intended.firstDifference(t.observed.Presentation)
	switch {
	case screen.Shown == 0 || screen.Shown == event.NoALI:
		return faultf(NoDisplay, t.net.Nodes[t.Captive.PSAP].ID, "no %s answered the test PSAP's bid",
			serverAskedBy(t.net, t.Record))
	case !t.selective() && t.observed.Display == t.intended.Display:
		return nil
	case !t.selective():
		return faultf(WrongDisplay, t.group.ID, "a default-routed call over %s shows %s, not %s", t.group.ID,
			t.observed.Display, t.intended.Display)
	case screen.Shown == event.CarrierOnly:
		return faultf(NoDisplay, esrd, "no MPC said whose call the ESRK stood for (%v)", screen.Cause)
	case record == nil && screen.PANI != esrd && screen.PANI != t.PANI:
		return faultf(WrongDisplay, esrd, "the test PSAP's trunk delivered %v for %v", screen.PANI, t.PANI)
	case record == nil:
		return faultf(MissingRecord, screen.PANI, "the ALI host has no record of %v", screen.PANI)
	case record.Zone != t.sector.Zone:
		return faultf(WrongESN, esrd, "%v shows ESN %d, not %d", esrd, t.net.Zones[record.Zone].ESN,
			t.net.Zones[t.sector.Zone].ESN)
	case record.Number != esrd || t.intended.Address != "" && !sameWords(t.observed.Address, t.intended.Address):
		return faultf(WrongDisplay, esrd, "%v shows %v at %q, not %q", esrd, record.Number, t.observed.Address,
			t.intended.Address)
	case field != "":
		return faultf(WrongDisplay, esrd, "%v shows the %s %q, not %q", esrd, field, got, want)
	case t.intended.Callback != "" && t.observed.Callback != t.intended.Callback:
		return t.trunkOption("the callback number did not arrive")
	case (record.Class == scenario.WL2) != t.sector.Phase2:
		return faultf(WrongDisplay, esrd, "%v has the class %v, so it shows %s and not %s", esrd, record.Class,
			t.observed.Display, t.intended.Display)
	case t.observed.Display != t.intended.Display:
		return faultf(NoPosition, t.net.Carriers[record.DataProvider].ID, "%v got no position (%v)", esrd,
			cmp.Or(screen.Cause, event.LocationTimeout))
	}
	return nil
}

func sameWords(a, b string) bool {
	return strings.Join(strings.Fields(fixedwidth.Fold(a)), " ") == strings.Join(strings.Fields(b), " ")
}

func outcomeText(r *lifecycle.Record) string {
	if r.CutOff {
		return "cut off"
	}
	return r.Outcome.String()
}
