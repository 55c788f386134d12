package rehearsal

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/workflows/cutover"
)

// quietPSAP loads a cutover in which napanee gets about one call in sixty, with some text of its scenario replaced.
func quietPSAP(t *testing.T, replacements ...string) *Plan {
	t.Helper()
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("testdata/dead-psap")); err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(dir, "net.yaml")
	text := strings.NewReplacer(replacements...).Replace(string(must(os.ReadFile(path))))
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return load(t, filepath.Join(dir, "plan.yaml"))
}

const deadPSAP = "{down: napanee}"

func TestADeadPSAPIsNamedOnEverySeed(t *testing.T) {
	plan := quietPSAP(t)
	for seed := range uint64(100) {
		result := shown(t, must(Simulate(t.Context(), plan, seed)))
		expect(t, "findings", named(result), []string{"psap_unreachable napanee"})
		expect(t, "the headline", Report{result}.Headline(),
			"NO-GO: the tests found 1 mistake, so no carrier was moved; napanee cannot be reached.")
	}
}

// withFire gives napanee's zone a fire hall that only transfers reach, and replaces the dead PSAP's fault.
func withFire(faults string, more ...string) []string {
	return append(more, deadPSAP, faults,
		"psap: napanee,", "psap: napanee, police: napanee, fire: hall,",
		"  - {id: lab,", "  - {id: hall, positions: 1, answer_time: 3s, wrap_up: 4m}\n  - {id: lab,",
		"  - {id: t1-lab,", "  - {id: t1-hall, from: t1, to: hall, trunks: 2}\n  - {id: t1-lab,")
}

func TestEveryDestinationIsProvedOnEverySeed(t *testing.T) {
	const napanee = "{id: napanee, positions: 4,"
	unreachable := []string{"psap_unreachable napanee"}
	for name, c := range map[string]struct{ replacements, want []string }{
		"all well":      {withFire(""), nil},
		"a hung PSAP":   {withFire("{hung: napanee}"), unreachable},
		"an evacuation": {withFire("{evacuate: napanee}"), unreachable},
		"both routes":   {withFire("{cut: t1-napanee}, {cut: t2-napanee}"), unreachable},
		"a spare route": {withFire("{cut: t2-napanee}"), []string{"route_failed t2-napanee"}},
		"part of it":    {withFire("{cut: t2-napanee, trunks: 5}"), nil},
		"a dead agency": {withFire("{down: hall}"), []string{"psap_unreachable hall"}},
		"no ALI link": {
			withFire("{partition: [hall, ali1]}, {partition: [hall, ali2]}"), []string{"no_display hall"},
		},
		"in the soak":    {withFire("{down: hall, at: 30m}"), []string{"psap_unreachable hall"}},
		"for a while":    {withFire("{down: hall, at: 14m, for: 1m}"), []string{"psap_unreachable hall"}},
		"in the lead-up": {withFire("{down: hall, at: 9m, for: 2m}"), []string{"psap_unreachable hall"}},
		"one route at a time": {
			withFire("{cut: t2-napanee, at: 1m, for: 1m}, {cut: t1-napanee, at: 3m, for: 1m}"), nil,
		},
		"hidden by its alternate": {withFire(deadPSAP, napanee, napanee+" alternate: kingston,"), unreachable},
		"closed by its shifts": {withFire("", napanee, `{id: napanee, alternate: kingston, shifts: [`+
			`{from: "08:00", positions: 4}, {from: "20:00", positions: 0}],`), nil},
		"reached only through the mate": {withFire("", "[msc-t1, msc-t2, msc-old]", "[msc-t2, msc-old]"), nil},
		"an agency that a transfer cannot reach": {
			withFire("{cut: t1-t2}", "  - {id: t1-lab,", "  - {id: t2-hall, from: t2, to: hall, trunks: 2}\n"+
				"  - {id: t1-t2, from: t1, to: t2, trunks: 2}\n  - {id: t1-lab,"),
			[]string{"transfer_failed hall"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			plan := quietPSAP(t, c.replacements...)
			for seed := range uint64(10) {
				result := shown(t, must(Simulate(t.Context(), plan, seed)))
				expect(t, "findings", named(result), c.want)
				expect(t, "the verdict is go", result.Verdict == cutover.Go, c.want == nil)
			}
		})
	}
}

func TestTheSheetHasEachRouteAndEachTransfer(t *testing.T) {
	result := shown(t, must(Simulate(t.Context(), quietPSAP(t, withFire("")...), 1)))
	var got []string
	for _, test := range result.Sheet {
		if test.Kind != cutover.SectorTest {
			got = append(got, string(test.Kind)+" "+test.Into+test.Agency+" "+test.Observed.PSAP)
		}
	}
	expect(t, "calls to real PSAPs", got, []string{
		"psap t1-kingston kingston", "psap t2-kingston kingston", "psap t1-napanee napanee", "psap t2-napanee napanee",
		"psap t1-hall hall", "transfer fire hall",
	})
}

func TestABackOutIsProvedWithCalls(t *testing.T) {
	// The load's last call starts at 490s, so none follows this back-out.
	const late = "{cut: abc-t1, at: 500s}"
	proved := simulate(t, withFault(late))
	expect(t, "calls of the load after the back-out", proved.BackOut.Calls.Offered, 0)
	var routes []string
	for _, test := range proved.BackOut.Tests {
		routes = append(routes, test.Route+" "+test.Observed.PSAP)
	}
	expect(t, "test calls", routes, []string{"xyz-line east", "abc-line east"})
	expect(t, "the text", Report{proved}.BackOutText(), "Backed out 80.0 s into stage 9: xyz, abc. "+
		"The back-out is proved by 2 test calls answered over line-side trunks, one from each switch.")

	failed := simulate(t, withFault(late+", {cut: abc-line, at: 400s}"))
	expect(t, "proved", failed.BackOut.Proved, false)
	expect(t, "a finding", slices.Contains(named(failed), "back_out_failed abc"), true)
	expect(t, "the verdict says so", strings.HasSuffix(failed.Reason, "the back-out did not restore service"), true)
}
