package lifecycle_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

const wirelineControl = "../../testdata/displays/wireline-control.yaml"

func features(r *lifecycle.Record) (used []lifecycle.Feature) {
	for _, control := range r.Controls {
		used = append(used, control.Feature)
	}
	return used
}

// ATID-0004, 3.2.2, Called Party Control. The PSAP would hold the line for two hours.
func TestThePSAPDisconnectTimerEndsALongHold(t *testing.T) {
	_, calls := play(t, wirelineControl, nil)
	call := &calls[0]
	want := []lifecycle.Feature{lifecycle.CalledPartyHold, lifecycle.DisconnectTone, lifecycle.PSAPDisconnectTimer}
	held := call.Ended - call.Controls[0].At
	if !slices.Equal(features(call), want) || held != 10*clock.Minute || call.Outcome != lifecycle.Answered {
		t.Errorf("the call is %v after a hold of %v, with %v", call.Outcome, held, features(call))
	}
	for _, signal := range []string{
		"eo     -> t1      caller_on_hook g1#1", "t1     -> sj      caller_on_hook p1#1",
		"t1     -> eo      clear      g1#1 psap_disconnect_timer",
		"t1     -> sj      clear      p1#1 psap_disconnect_timer",
		"sj     -> t1      clear      p1#2 forced_disconnect", "t1     -> eo      clear      g1#2 forced_disconnect",
	} {
		if !strings.Contains(transcript(t, wirelineControl), signal) {
			t.Errorf("no %q crossed a trunk", signal)
		}
	}
}

// The caller of call 3 hangs up 3 s into 10 s of ringing.
func TestAnEndOfficeCannotReleaseACallThatIsRinging(t *testing.T) {
	_, calls := play(t, wirelineControl, func(file *scenario.File) {
		file.PSAPs[0].CallControl = &scenario.CallControl{
			Hold: scenario.Time{Constant: scenario.Span(4 * clock.Second)},
		}
	})
	call := &calls[2]
	stay := call.Stays[0]
	if call.Outcome != lifecycle.Abandoned || stay.Left-stay.Rang != 3*clock.Second ||
		call.Legs[0].Released-stay.Rang != 14*clock.Second || stay.FollowUp != 4*clock.Second {
		t.Errorf("the call is %v, with the stay %+v and the legs %+v", call.Outcome, stay, call.Legs)
	}
}

func TestARingbackBringsBackACallerWhoGaveUp(t *testing.T) {
	_, calls := play(t, wirelineControl, func(file *scenario.File) { file.PSAPs[0].CallControl.Hold = scenario.Time{} })
	if call := &calls[2]; call.Outcome != lifecycle.Answered || !slices.Contains(features(call), lifecycle.Ringback) {
		t.Errorf("the call is %v, with %v", call.Outcome, features(call))
	}
}

// The PSAP has one position. Call 1 is abandoned after 2 s of ringing, and call 2 arrives during its callback.
func TestACallbackKeepsItsPositionFromTheNextCall(t *testing.T) {
	seconds := func(n clock.Time) scenario.Span { return scenario.Span(n * clock.Second) }
	for handset, want := range map[scenario.Handset]struct {
		result lifecycle.CallbackResult
		busy   clock.Time
	}{
		scenario.Subscribed:      {lifecycle.Reached, 40 * clock.Second},
		scenario.Unsubscribed:    {lifecycle.NotDialable, 15 * clock.Second},
		scenario.MissingCallback: {lifecycle.NotDialable, 15 * clock.Second},
	} {
		_, calls := play(t, "testdata/calls/abandon.yaml", func(file *scenario.File) {
			file.PSAPs[0].Callback = &scenario.Callback{
				Talk: scenario.Time{Constant: seconds(40)}, Failed: scenario.Time{Constant: seconds(15)},
			}
			file.Calls = file.Calls[:2]
			file.Calls[0].Patience = new(seconds(2))
			file.Calls[0].Handset = handset
			file.Calls[1].Patience = nil
		})
		first := &calls[0]
		nextRings := calls[1].Stays[0].Answered - 3*clock.Second
		if first.CalledBack != want.result || first.Stays[0].FollowUp != want.busy ||
			nextRings != first.Ended+want.busy {
			t.Errorf("handset %d: the callback is %v after %v from %v, and the next call gets the position at %v",
				handset, first.CalledBack, first.Stays[0].FollowUp, first.Ended, nextRings)
		}
	}
}

func TestACallbackWaitsBehindCallsAndIsDroppedInTheEnd(t *testing.T) {
	_, calls := play(t, "testdata/calls/abandon.yaml", func(file *scenario.File) {
		file.PSAPs[0].Callback = &scenario.Callback{Talk: scenario.Time{Constant: scenario.Span(clock.Minute)}}
		file.Calls[2].At = scenario.Span(25 * clock.Second)
		file.Calls[2].Talk = scenario.Span(clock.Hour)
	})
	if calls[1].CalledBack != lifecycle.NotMade || calls[2].Stays[0].Answered != calls[0].Ended+3*clock.Second {
		t.Errorf("the callback is %v, and call 3 was answered at %v", calls[1].CalledBack, calls[2].Stays[0].Answered)
	}
}

func TestAHoldLongerThanTheTandemsTimerIsWarnedOf(t *testing.T) {
	_, problems, err := network.Build(scenario.Load(wirelineControl))
	if err != nil ||
		!strings.Contains(fmt.Sprint(problems.Warnings), "t1 releases it after its psap_disconnect of 10m") {
		t.Errorf("%v, %v", problems.Warnings, err)
	}
}
