package network_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/testenv"
)

// loadByLocation builds the example of routing by location, with some top-level keys replaced. In moved.geojson the
// line between the two areas is 0.01° further east.
func loadByLocation(t *testing.T, keys string) (*network.Network, string) {
	t.Helper()
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(filepath.Join(testenv.Root(t), "examples", "boundaries"))); err != nil {
		t.Fatal(err)
	}
	areas, err := os.ReadFile(filepath.Join(dir, "areas.geojson"))
	if err != nil {
		t.Fatal(err)
	}
	for name, text := range map[string]string{
		"moved.geojson":   strings.ReplaceAll(string(areas), "[-75,", "[-74.99,"),
		"rounded.geojson": strings.ReplaceAll(string(areas), "[-75,", "[-75.000001,"),
		"renamed.geojson": strings.ReplaceAll(string(areas), "east", "gone"),
		"case.yaml":       "version: 1\nextends: by-location.yaml\n" + keys,
		"bare.yaml":       "version: 1\n" + keys,
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	file := "case.yaml"
	if strings.HasPrefix(keys, "name: bare") {
		file = "bare.yaml"
	}
	net, problems, _ := network.Load(filepath.Join(dir, file))
	var said []string
	for _, problem := range problems.Errors {
		said = append(said, "error: "+problem.Message)
	}
	for _, problem := range problems.Warnings {
		if !strings.Contains(problem.Message, "has no mate") {
			said = append(said, "warning: "+problem.Message)
		}
	}
	return net, strings.Join(said, "\n")
}

func TestCheckSaysWhereRoutingByLocationWouldNotWork(t *testing.T) {
	const bare = "name: bare\ntandems: [{id: t1, routes_by: location}]\n"
	const carrier = "carriers: [{id: mobile, mpcs: [a, b], %s}]"
	const groups = "trunk_groups: [{id: msc-t1, from: msc, to: t1, trunks: 16, default_esn: 1%s}, " +
		"{id: t1-west, from: t1, to: west, trunks: 12}]"
	for _, c := range [][2]string{
		{"", ""},
		{"ecrfs: [{id: a, file: rounded.geojson}, {id: b}]", ""},
		{bare, "error: routes_by: location needs the scenario's boundaries, or the url of an outside ECRF"},
		{bare + "ecrfs: [{id: a, url: 'http://127.0.0.1:8222/'}]", "the simulator has no boundaries to use"},
		{"tandems: [{id: t1, routes_by: location, location_wait: 16s}]", "location_wait: it must be at most 15s"},
		{"tandems: [{id: t1, location_wait: 3s}]", "warning: t1 routes by ESRD, so its location_wait"},
		{"tandems: [{id: t1}]\nexpect: [fell_back <= 1%]", "error: expect: fell_back needs a tandem with routes_by"},
		{"carriers: [{id: mobile}]", "warning: t1 routes by location, but no call can have a position"},
		{fmt.Sprintf(carrier, "fix_time: {uniform: [0s, 25s]}"), "about 20% of those of mobile are ready by then"},
		{
			fmt.Sprintf(carrier, "routing_fix: {uncertainty_m: 200}") +
				"\ntandems: [{id: t1, routes_by: location, max_uncertainty_m: 165}]",
			"warning: max_uncertainty_m: every position of mobile is more uncertain",
		},
		{fmt.Sprintf(groups, ""), "warning: no trunks lead from t1 to east"},
		{fmt.Sprintf(groups, ", location: value"), "error: location: only a group with signalling: SIP"},
		{"ali_hosts: []", "no ALI host, so only the PSAPs that ask the location servers get displays"},
		{"ecrfs: [{id: a}]", "warning: the network has one ECRF"},
		{"ali_hosts: [{id: lis1}]", `error: the id "lis1" is already used`},
		// The strip is 0.01° by 0.2° at 45° N, which is 786 m by 22,239 m.
		{
			"ecrfs: [{id: a, file: moved.geojson}, {id: b}]",
			"a gives about 17.5 km² to west that the boundaries give to east, as at lat 44.90270, lon -74.99500",
		},
		{"ecrfs: [{id: a, file: renamed.geojson}, {id: b}]", `warning: file: the area "gone" is no PSAP's`},
		{"faults: [{stale_boundaries: ecrf1}]", "error: stale_boundaries needs file"},
		{"faults: [{stale_boundaries: t1, file: moved.geojson}]", `"t1" is the id of the tandem`},
		{"faults: [{stale_boundaries: ecrf1, file: case.yaml}]", "error: file: "},
	} {
		if _, said := loadByLocation(t, c[0]); !strings.Contains(said, c[1]) || c[1] == "" && said != "" {
			t.Errorf("with %s\ncheck says %q, want %q", c[0], said, c[1])
		}
	}
}

func TestAFingerprintHasTheContentOfAnECRFsFileAndNotItsPath(t *testing.T) {
	fingerprint := func(file string) string {
		net, said := loadByLocation(t, "ecrfs: [{id: a, file: "+file+"}]")
		if net == nil {
			t.Fatal(said)
		}
		return net.Fingerprint
	}
	moved := fingerprint("moved.geojson")
	if moved != fingerprint("moved.geojson") || moved == fingerprint("rounded.geojson") {
		t.Error("the fingerprint depends on the file's folder, or not on its content")
	}
}

func TestVoiceOnlyIsRefusedOnlyForFaultsThatSpoilDisplays(t *testing.T) {
	for faults, want := range map[string]bool{"": true, "{down: ecrf1}": true, "{down: lis1}": false} {
		if net, said := loadByLocation(t, "faults: ["+faults+"]"); net == nil || net.ForVoiceOnly().VoiceOnly != want {
			t.Errorf("with the faults [%s], voice only is not %v. %s", faults, want, said)
		}
	}
}

func TestAWarningThatTwoEntriesOfOneLineShareIsGivenOnce(t *testing.T) {
	_, said := loadByLocation(t, "carriers: [{id: mobile, mpcs: [a, b], routing_fix: {uncertainty_m: 200}}]\n"+
		"tandems: [{id: t1, routes_by: location, max_uncertainty_m: 9}, "+
		"{id: t2, routes_by: location, max_uncertainty_m: 9}]")
	if strings.Count(said, "every position of mobile") != 1 {
		t.Errorf("check says %q", said)
	}
}
