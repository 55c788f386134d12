package rehearsal

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/workflows/cutover"
)

// paired gives the towns a second tandem, with trunks from the switch and to both PSAPs.
func paired(t *testing.T, text string) string {
	mate := "{id: t2}"
	toWest := ""
	if strings.Contains(text, "routes_by") {
		mate = "{id: t2, routes_by: location}"
		toWest = "signalling: SIP, "
	}
	return replaced(t, text, "}]\nali_hosts", "}, "+mate+"]\nali_hosts", "routes: [msc-t1]", "routes: [msc-t1, msc-t2]",
		"trunk_groups:\n", "trunk_groups:\n  - {id: msc-t2, from: msc, to: t2, trunks: 21, default_esn: 1}\n"+
			"  - {id: t2-west, from: t2, to: west, "+toWest+"trunks: 20}\n"+
			"  - {id: t2-east, from: t2, to: east, trunks: 20}\n")
}

func newSinglePoints(result *cutover.Result) (ids []string) {
	for _, exposure := range result.Exposures {
		if exposure.IsNewSinglePoint() {
			ids = append(ids, exposure.Subject)
		}
	}
	return ids
}

func TestALossOfRedundancyIsANoGoUnlessThePlanAcceptsIt(t *testing.T) {
	before := paired(t, legacyTowns)
	after := paired(t, newTowns(t).located)
	expect(t, "the sound plan", Report{rehearseChange(t, before, after, brief)}.Headline(), "GO: every gate passed.")
	for name, test := range map[string]struct{ after, parts string }{
		"both routes to one tandem": {replaced(t, after, "from: msc, to: t2", "from: msc, to: t1"), "t1"},
		"a standby of one trunk":    {replaced(t, after, "trunks: 21", "trunks: 1"), "t1 msc-t1"},
		"one cable":                 {after + "facilities: [{id: duct, carries: [msc-t1, msc-t2]}]\n", "duct"},
		"servers on one site":       {after + "facilities: [{id: hall, carries: [lis1, lis2]}]\n", "hall"},
		"one location server":       {after + "location_servers: [{id: lone}]\n", "lone"},
	} {
		t.Run(name, func(t *testing.T) {
			parts := strings.Fields(test.parts)
			result := rehearseChange(t, before, test.after, brief)
			expect(t, "verdict", result.Verdict, cutover.NoGo)
			expect(t, "single points", newSinglePoints(result), parts)
			expect(t, "the finding", slices.Contains(named(result), "new_single_point "+parts[0]), true)

			accepts := "accept_single_points: [" + strings.Join(parts, ", ") + "]\n"
			result = rehearseChange(t, before, test.after, brief+accepts)
			expect(t, "verdict once accepted", result.Verdict, cutover.Go)
			var text strings.Builder
			expect(t, "writing", Report{result}.WriteText(&text), nil)
			if !strings.Contains(Report{result}.Headline(), "of failure ("+parts[0]) ||
				strings.Contains(text.String(), "no single point") {
				t.Errorf("the verdict must name %s:\n%s", parts[0], &text)
			}
		})
	}
}

func TestASinglePointThatIsOnlyNamedLeavesAGo(t *testing.T) {
	w := newTowns(t)
	pair := paired(t, legacyTowns)
	for part, ends := range map[string][2]string{
		"duct": {pair, pair + "facilities: [{id: duct, carries: [msc-t1, msc-t2]}]\n"},
		"t9":   {w.located, replaced(t, w.located, "t1", "t9")},
		"lone": {legacyTowns, w.located + "ecrfs: [{id: lone}]\n"},
	} {
		result := rehearseChange(t, ends[0], ends[1], brief)
		expectGo(t, result)
		if headline := (Report{result}).Headline(); !strings.Contains(headline, "of failure ("+part) {
			t.Errorf("%s is not in %q", part, headline)
		}
	}
}

func TestEachBrokenLinkIsNamedOnEverySeed(t *testing.T) {
	before := paired(t, legacyTowns)
	onSIP := paired(t, newTowns(t).located)
	onMF := replaced(t, onSIP, "signalling: SIP,", "")
	for _, pair := range [][3]string{
		{"t1", "ecrf1", onSIP}, {"t2", "ecrf2", onSIP}, {"t1", "lis2", onSIP}, {"t2", "lis1", onMF},
		{"west", "lis1", onSIP}, {"west", "lis2", onSIP},
		{"lis1", "mpc1", onSIP}, {"lis2", "mpc2", onSIP}, {"lis2", "mpc1", onMF},
	} {
		after := pair[2] + fmt.Sprintf("faults: [{partition: [%s, %s]}]\n", pair[0], pair[1])
		plan := load(t, writeChange(t, before, after, brief))
		for seed := uint64(1); seed <= 6; seed++ {
			result := must(Simulate(t.Context(), plan, seed))
			expect(t, fmt.Sprint("findings on seed ", seed), named(result),
				[]string{"link_failed " + pair[0] + " to " + pair[1]})
			expect(t, "calls before the verdict", result.Calls.Offered, 0)
		}
	}
}

func TestASecondLocationServerWithNoRecordsIsNamed(t *testing.T) {
	result := rehearseChange(t, legacyTowns, newTowns(t).located+"faults: [{emptied: lis2}]\n", brief)
	expect(t, "findings", named(result), []string{"no_display lis2"})
}

func TestAPSAPWithNoAlternateMayGainTheCallersOfItsOwnArea(t *testing.T) {
	backedUp := func(text string) string { return replaced(t, text, "{id: west, ", "{id: west, alternate: east, ") }
	result := rehearseChange(t, backedUp(legacyTowns), backedUp(newTowns(t).located), brief)
	expect(t, "headline", Report{result}.Headline(), "GO: every gate passed.")
}
