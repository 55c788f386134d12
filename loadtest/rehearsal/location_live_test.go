package rehearsal

import (
	"encoding/json"
	"math"
	"testing"

	"github.com/e911twin/e911twin/workflows/cutover"
)

// isNear allows for MLP, which gives a handset's position to a thousandth of a second of arc.
func isNear(a, b *cutover.Place) bool {
	return a != nil && b != nil && max(math.Abs(a.Lat-b.Lat), math.Abs(a.Lon-b.Lon)) < 0.001/3600
}

func TestBothEnginesMakeTheSameTestsOfRoutingByLocation(t *testing.T) {
	t.Parallel()
	w := newTowns(t)
	const times = "baseline: 10s\nlead: 5s\nwatch: 1m\nsoak: 10s\n"
	fewTrunks := func(text string) string { return replaced(t, text, "trunks: 20", "trunks: 6", "60s", "10s") }
	for name, test := range map[string]struct {
		before, after string
		verdict       cutover.Verdict
	}{
		"from legacy":   {legacyTowns, w.located, cutover.Go},
		"a new border":  {w.located, replaced(t, w.located, w.areas, w.shifted), cutover.Go},
		"a broken link": {legacyTowns, w.located + "faults: [{partition: [west, lis2]}]", cutover.NoGo},
		"an older file": {legacyTowns, w.located + "ecrfs: [{id: a}, {id: b, file: " + w.shifted + "}]", cutover.NoGo},
	} {
		t.Run(name, func(t *testing.T) {
			plan := load(t, writeChange(t, fewTrunks(test.before), fewTrunks(test.after), times))
			l := newLiveTest(t, plan)
			got := shown(t, must(l.start(plan, Options{Seed: 1, Speed: 20}).Wait(l.ctx, nil)))
			want := must(Simulate(t.Context(), plan, 1))
			expect(t, "verdict", got.Verdict, test.verdict)
			expect(t, "findings", got.Findings, want.Findings)
			expect(t, "calls by location", got.Calls.Routing.RoutedByLocation, want.Calls.Routing.RoutedByLocation)
			expect(t, "test calls", len(got.Sheet), len(want.Sheet))
			wanted := untimed(want.Sheet)
			for i, call := range untimed(got.Sheet[:min(len(got.Sheet), len(wanted))]) {
				if isNear(call.Place, wanted[i].Place) {
					call.Place = wanted[i].Place
				}
				expect(t, "a test call", string(must(json.Marshal(call))), string(must(json.Marshal(wanted[i]))))
			}
		})
	}
}
