package scenario_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/model/scenario"
)

// saveSizes gives each group ten more trunks, and each pool and shift one more for each place down its list.
func saveSizes(t *testing.T, files map[string]string, out string) (read func(name string) string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, text := range files {
		if err := os.MkdirAll(filepath.Dir(name), 0o755); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(name, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	file, problems := scenario.Load("in/a.yaml")
	if err := problems.Err(); err != nil {
		t.Fatal(err)
	}
	for i := range file.TrunkGroups {
		file.TrunkGroups[i].Trunks += 10
	}
	for i := range file.ESRKPools {
		file.ESRKPools[i].Keys += i + 1
	}
	for i, psap := range file.PSAPs {
		if psap.Positions != nil {
			*psap.Positions += i + 1
		}
		for j := range psap.Shifts {
			psap.Shifts[j].Positions += i + 1
		}
	}
	if _, err := scenario.SaveSizes(file, out, nil); err != nil {
		t.Fatal(err)
	}
	return func(name string) string {
		data, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		return string(data)
	}
}

// In each case, «old→new» marks what changes.
func TestSavingSizesChangesNothingElse(t *testing.T) {
	for name, marked := range map[string]string{
		"comments and layout": `# trunks: 4 today
version: 1
trunk_groups:
  - {id: Montréal, from: é, to: t, trunks: «4→14»}   # trunks: 4
  - id: b
    from: m
    "trunks" :   # ordered in May
      «'7'→17»
    to: t
esrk_pools: [{id: p, switch: m, esn: 1, first: 416-211-0000, keys: «5→6»}, {id: q, switch: m, esn: 1, first: 416-211-0100, keys: «5→7»}]
psaps:
- {id: x, positions: «3→4»}
- id: y
  shifts:
    - {from: "07:00", positions: «5→7»} # days
    - from: "19:00"
      positions: «2→4»`,
		"aliases and merges": `version: 1
trunk_groups:
  - &like {id: a, from: m, to: t, trunks: &n «4→14»}
  - {id: b, from: m, to: t, trunks: «*n→14»}
  - {«→trunks: 14, »id: c, <<: *like}
  - <<: *like
    «→trunks: 14
    »id: d
psaps:
  - {id: x, shifts: &days [{from: "07:00", positions: «5→6»}]}
  - {id: y, shifts: «*days→[{from: "07:00", positions: 7}]»}
`,
		"wrapped values": "version: 1\ntraffic:\n- {switch: m, log: «my\n    calls.csv→\"in/my calls.csv\"»} # May\n" +
			"trunk_groups:\n- {id: a\n    b, from: m, to: t,\n  trunks: «4→14»}\n",
		"loose YAML":    "version: 1\ntrunk_groups:\n  - {id:a, from:m, to:t, trunks:«4→14»}# as ordered\n",
		"Windows lines": "version: 1\r\ntrunk_groups:\r\n  - {id: a, from: m, to: t, trunks: «4→14»}\r\n",
		"paths": `version: 1
traffic:
  - {switch: m, log: «my calls.csv→"in/my calls.csv"», where: x}
  - {switch: m, log: «'..\b.csv'→"b.csv"»}
  - {switch: m, log: /data/c.csv}
`,
	} {
		t.Run(name, func(t *testing.T) {
			var before, after string
			for i, part := range strings.Split(strings.ReplaceAll(marked, "»", "«"), "«") {
				old := part
				changed := part
				if i%2 == 1 {
					old, changed, _ = strings.Cut(part, "→")
				}
				before += old
				after += changed
			}
			if got := saveSizes(t, map[string]string{"in/a.yaml": before}, "out.yaml")("out.yaml"); got != after {
				t.Errorf("got\n%s\nwant\n%s", got, after)
			}
		})
	}
}

func TestATableWithNewSizesIsWrittenAnew(t *testing.T) {
	const groups = "Circuits in May\nID;From;To;Trunks;Note\na;m;t;4;=1+1\n\nb;m;t;1 200;\n"
	read := saveSizes(t, map[string]string{
		"in/a.yaml":      "version: 1\ntrunk_groups: groups.csv # from the inventory\nsectors: sectors.csv\n",
		"in/groups.csv":  groups,
		"in/sectors.csv": "esrd,switch,esn\n416-511-0001,m,47\n",
	}, "out.yaml")
	for name, want := range map[string]string{
		"out.yaml": "version: 1\ntrunk_groups: \"out-trunk_groups.csv\" # from the inventory\n" +
			"sectors: \"in/sectors.csv\"\n",
		"out-trunk_groups.csv": "ID,From,To,Trunks,Note\na,m,t,14,'=1+1\nb,m,t,1210,\n",
		"in/groups.csv":        groups,
	} {
		if got := read(name); got != want {
			t.Errorf("%s is\n%s\nwant\n%s", name, got, want)
		}
	}
}

func TestAListFromABaseIsWrittenOut(t *testing.T) {
	const base = "version: 1\ntrunk_groups:\n  - {id: a b, from: m, to: t, trunks: 4, npds: [416, 905]}\n"
	read := saveSizes(t, map[string]string{"in/a.yaml": "version: 1\nextends: base.yaml", "in/base.yaml": base},
		"in/a.yaml")
	const want = "version: 1\nextends: base.yaml\ntrunk_groups: [\n" +
		"  {id: \"a b\", from: m, to: t, trunks: 14, npds: [416, 905]}]\n"
	if got := read("in/a.yaml"); got != want || read("in/base.yaml") != base {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}
