package rehearsal

import (
	"strings"
	"testing"

	"github.com/e911twin/e911twin/workflows/cutover"
)

func TestEachMistakeIsNamed(t *testing.T) {
	const xyzTrunks = "trunks: 2, default_esn: 1"
	for name, c := range map[string]struct {
		edits  []edit
		want   []string
		detail string
	}{
		"a dead trunk": {
			[]edit{withFault("{cut: abc-t1, trunks: 1}")},
			[]string{"no_continuity abc-t1"},
			"t1 did not answer on trunk 1 (out_of_service)",
		},
		"a hung test PSAP": {
			[]edit{withFault("{hung: bench}")},
			[]string{"call_failed abc-t1", "call_failed xyz-t1", "call_failed xyz-line"},
			"no_response",
		},
		"no default route": {
			[]edit{inNetwork(xyzTrunks, "trunks: 2")},
			[]string{"call_failed xyz-t1"},
			"no default_esn",
		},
		"no ESRD sent": {
			[]edit{inNetwork(xyzTrunks, xyzTrunks+", generic_digits_type: 0")},
			[]string{"wrong_trunk_option xyz-t1"},
			"found no ESRD",
		},
		"no callback sent": {
			[]edit{inNetwork(xyzTrunks, xyzTrunks+", sends: A3")},
			[]string{"wrong_trunk_option xyz-t1"},
			"callback number is lost",
		},
		"the wrong tones": {
			[]edit{inNetwork(xyzTrunks, xyzTrunks+", signalling: FGD, sends: CAMA")},
			[]string{"wrong_trunk_option xyz-t1"},
			"expects FGD",
		},
		"a wrong address": {
			[]edit{inRecords("2 OAK ST", "2 OAK RD")},
			[]string{"wrong_display 416-511-0002"},
			`"2 OAK RD", not "2 OAK ST"`,
		},
		"a wrong community": {
			[]edit{inNetwork("esrd: 416-511-0002", "esrd: 416-511-0002, community: Etobicoke")},
			[]string{"wrong_display 416-511-0002"},
			`not "Etobicoke"`,
		},
		"no map number": {
			[]edit{inNetwork("esrd: 416-511-0002", "esrd: 416-511-0002, map: 23")},
			[]string{"wrong_display 416-511-0002"},
			`shows the map "", not "23"`,
		},
		"a wrong class": {[]edit{inRecords("WL2", "CEL")}, []string{"wrong_display 416-511-0001"}, "class CEL"},
		"a dead MPC":    {[]edit{withFault("{down: mpc1}")}, []string{"no_position abc"}, "416-511-0001"},
		"a dead ALI host": {
			[]edit{withFault("{down: ali1}")},
			[]string{"not_distributed datasystem", "no_display bench", "no_display bench"},
			"1 still lacked",
		},
		"an empty ALI host": {
			[]edit{withFault("{emptied: ali1}")},
			[]string{"missing_record 416-511-0001", "missing_record 416-511-0002", "missing_record 416-511-1001"},
			"the ALI host",
		},
		"a rejected record": {
			[]edit{inRecords("4165110002", "4165110902")},
			[]string{"record_rejected AB00001I", "missing_record 416-511-0002"},
			"1 rejected; line 3",
		},
		"a delete too soon": {
			[]edit{inRecords("A4165110002", "D4165110002")},
			[]string{"record_rejected AB00001I", "missing_record 416-511-0002"},
			"code 301",
		},
		"a refused file": {
			[]edit{inPlan("[AB00001I]", "[AB00001I, AB00001I]")},
			[]string{"file_refused AB00001I"},
			"refused",
		},
		"too few calls": {
			[]edit{inPlan("", "gates: {least_calls: 2}")},
			[]string{"too_few_calls Move abc"},
			"1, with 2 needed",
		},
		"a table lost later": {
			[]edit{withFault("{emptied: t1, at: 430s}")},
			[]string{"calls_misrouted 416-511-0002"},
			"rang at east",
		},
		"ALI lost later": {
			[]edit{withFault("{down: ali1, at: 430s}")},
			[]string{"no_display 416-511-0002"},
			"showed no cell site",
		},
	} {
		t.Run(name, func(t *testing.T) {
			result := simulate(t, c.edits...)
			expect(t, "verdict", result.Verdict, cutover.NoGo)
			expect(t, "findings", named(result), c.want)
			if !t.Failed() && !strings.Contains(result.Findings[0].Detail, c.detail) {
				t.Errorf("the first finding lacks %q", c.detail)
			}
		})
	}
}

func TestSoundNetworksOfOtherKindsAreGo(t *testing.T) {
	noFile := inPlan(", records: [AB00001I]", "")
	for name, edits := range map[string][]edit{
		"Phase II on a rebid": {noFile, inNetwork("", "profile: bellsouth\n")},
		"a pool of two ESRKs": {noFile, inNetwork("", "profile: bellsouth\nesrk_pools: [{id: k1, switch: abc-msc, "+
			"esn: 1, first: 416-211-0000, keys: 2}, {id: k2, switch: abc-msc, esn: 2, first: 416-211-0010, "+
			"keys: 2}]\n")},
		"CAMA":               {inNetwork("trunks: 2, default_esn: 1", "trunks: 2, default_esn: 1, signalling: CAMA")},
		"a line-side backup": {inNetwork("signalling: LINE", "signalling: LINE, backup: true")},
		"fixes that fail":    {inNetwork("fix_time: 2s", "fix_time: 2s, fix_failure: 30%")},
		"ideal timing":       {inNetwork("", "timing: ideal\n")},
	} {
		t.Run(name, func(t *testing.T) {
			result := simulate(t, edits...)
			expect(t, "verdict", result.Verdict, cutover.Go)
			expect(t, "calls over line-side and new trunks",
				[]int{result.Calls.LineSide.Calls, result.Calls.E911.Calls}, []int{4, 5})
		})
	}
}
