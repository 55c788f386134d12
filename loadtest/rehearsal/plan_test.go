package rehearsal

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/testenv"
)

func TestABadPlanNamesItsLineAndCause(t *testing.T) {
	for want, e := range map[string]edit{
		`plan.yaml:1: version: this release reads 1, not 2`:                 inPlan("version: 1", "version: 2"),
		`plan.yaml:2: scenario: cannot read`:                                inPlan("network.yaml", "absent.yaml"),
		`plan.yaml:3: test_psap: the scenario has no PSAP with the id "t1"`: inPlan("bench", "t1"),
		`plan.yaml:3: test_psap: east takes real calls`:                     inPlan("bench", "east"),
		`plan.yaml:3: test_psap: bench has an alternate or transfers`: inNetwork("positions: 3",
			"positions: 3, alternate: east"),
		`plan.yaml:3: test_psap: no trunk group goes to bench`:             inNetwork("to: bench", "to: east"),
		`plan.yaml:5: records: cannot read the file`:                       inPlan("AB00001I", "AB00009I"),
		`plan.yaml:5: carrier: abc-msc has no route with signalling: LINE`: inNetwork(", signalling: LINE", ""),
		`plan.yaml:5: carrier: abc-msc hunts abc-line before abc-t1`: inNetwork("[abc-t1, abc-line]",
			"[abc-line, abc-t1]"),
		`plan.yaml:6: carrier: xyz-msc has only line-side routes`: inNetwork("[xyz-t1, xyz-line]",
			"[xyz-line]"),
		`plan.yaml:6: carrier: the route xyz-t1 has no trunks`: inNetwork("trunks: 2", "trunks: 0"),
		`plan.yaml:6: carrier: abc is listed twice`:            inPlan("carrier: xyz", "carrier: abc"),
		`plan.yaml:6: records: AB00001I: the file is not the sending carrier`: inPlan("carrier: xyz",
			"carrier: xyz, records: [AB00001I]"),
		`plan.yaml:9: watch: it must be from 1s to 30d`: inPlan("watch: 2m", "watch: 0s"),
		`plan.yaml:10: the stages have about`: inNetwork("",
			"traffic: [{switch: abc-msc, calls_per_hour: 1e7, talk: 1s}, {switch: xyz-msc, calls_per_hour: "+
				"1e7, talk: 1s}]"),
		`plan.yaml:11: lost: "5" is not a share`:                               inPlan("", "gates: {lost: 5}"),
		`network.yaml:23: to: no tandem or PSAP has the id "t2"; did you mean`: inNetwork("to: t1", "to: t2"),
	} {
		if _, _, err := Load(t.Context(), writePlan(t, e)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestAPlansErrorsComeAllAtOnce(t *testing.T) {
	path := writePlan(t, inPlan("bench", "bnch"), inPlan("carrier: xyz", "carrier: xzy"), inPlan("soak", "sock"))
	_, _, err := Load(t.Context(), path)
	expect(t, "the error", strings.ReplaceAll(err.Error(), path, "plan"), `the plan has 3 errors
plan:3: test_psap: the scenario has no PSAP with the id "bnch"; did you mean "bench"?
plan:6: carrier: the scenario has no carrier with the id "xzy"; did you mean "xyz"?
plan:10: unknown key "sock"; did you mean "soak"?`)
}

func TestTheDigestFollowsWhatAStageDependsOn(t *testing.T) {
	digest := func(edits ...edit) string { return load(t, writePlan(t, edits...)).digest }
	expect(t, "in another directory, with a comment", digest(inPlan("version", "# Checked.\nversion")), digest())
	seen := map[string]bool{digest(): true}
	for _, e := range []edit{
		inPlan("soak: 2m", "soak: 3m"), inPlan(", approval: true", ""), inRecords("OAK", "YEW"),
		withFault("{down: t1, at: 1m}"),
		withFault("{redial_storm: abc-msc, handsets: 1, for: 1m}"),
		withFault("{redial_storm: abc-msc, handsets: 2, for: 1m}"),
		inNetwork("", "traffic: [{switch: abc-msc, calls_per_hour: 5, talk: 9s}]"),
		inNetwork("", "traffic: [{switch: abc-msc, calls_per_hour: 6, talk: 9s}]"),
	} {
		if changed := digest(e); seen[changed] {
			t.Errorf("%+v does not change the digest", e)
		} else {
			seen[changed] = true
		}
	}
}

func TestTheDocsListEveryKey(t *testing.T) {
	page := string(must(os.ReadFile(filepath.Join(testenv.Root(t), "docs", "reference", "cutover.md"))))
	for _, format := range []reflect.Type{
		reflect.TypeFor[file](), reflect.TypeFor[carrierEntry](), reflect.TypeFor[gatesEntry](),
		reflect.TypeFor[waveEntry](),
	} {
		for field := range format.Fields() {
			if key, _, _ := strings.Cut(field.Tag.Get("key"), ","); key != "" &&
				!strings.Contains(page, key+"` | "+field.Tag.Get("doc")) {
				t.Errorf("docs/reference/cutover.md lacks the row: %s | %s", key, field.Tag.Get("doc"))
			}
		}
	}
}
