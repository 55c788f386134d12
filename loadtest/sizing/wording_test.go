package sizing

import (
	"strings"
	"testing"

	"github.com/e911twin/e911twin/loadtest/tally"
)

func TestAVerdictWhoseIntervalPassesTheTargetSaysWhatItRestsOn(t *testing.T) {
	for high, isExplained := range map[float64]bool{0.0009: false, 0.003: true} {
		r := Result{Target: 0.001, Cases: []Case{{
			GradeOfService: tally.Meets, Blocking: tally.Interval{Estimate: 0.0002, Low: 0.0001, High: 0.0004},
			Judged: Judged{Hour: "17:00", Offered: 3000, Blocking: tally.Interval{Estimate: 0.0008, High: high}},
		}}}
		if strings.Contains(r.EndToEnd(), "whole log: 0.100 to 0.400") != isExplained ||
			strings.Contains(r.casesText(), "by the whole log") != isExplained {
			t.Errorf("with an interval up to %v:\n%s\n%s", high, r.EndToEnd(), r.casesText())
		}
	}
}

func TestPositionsThatTheRunDoesNotConfirmAreNamed(t *testing.T) {
	r := Result{AnswerShare: 0.9, PSAPs: []Shift{
		{ID: "city", Sized: true, InTime: &tally.Interval{Estimate: 0.896, Low: 0.865, High: 0.921}},
		{ID: "county", Sized: true, InTime: &tally.Interval{Estimate: 0.95, Low: 0.92, High: 0.97}},
		{ID: "fire"},
	}}
	if text := r.positionsText(); !strings.Contains(text, "too short to confirm 90% for city.") {
		t.Error(text)
	}
}

func TestAFloodThatNeedsTrunksCutSaysSo(t *testing.T) {
	for today, want := range map[int]string{24: "If cut to the needed sizes, abc", 10: "As sized, abc"} {
		r := Result{
			TrunkGroups: []Group{{To: "city", Today: today, Trunks: 18}, {To: "county", Today: 9, Trunks: 2}},
			Floods:      []Flood{{Sized: true, Carrier: "abc", PSAP: "city"}},
		}
		if text := r.warningsText(); !strings.Contains(text, want) {
			t.Errorf("with %d trunks today: %s", today, text)
		}
	}
}
