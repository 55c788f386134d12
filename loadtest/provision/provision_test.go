package provision_test

import (
	"bytes"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/loadtest/provision"
	"github.com/e911twin/e911twin/proto/fixedwidth"
	"github.com/e911twin/e911twin/proto/nanp"
	"github.com/e911twin/e911twin/proto/soir"
	"github.com/e911twin/e911twin/services/datasystem"
	"github.com/e911twin/e911twin/services/datasystem/desk"
)

const county = `version: 1
profile: bellsouth
tandems: [{id: t1}]
ali_hosts: [{id: ali1}]
carriers:
  - {id: abc, nena_id: ABC, exchanges: [704-511], mpcs: [mpc1], esrd_blocks: [{from: 704-511-0000, to: 704-511-0009}]}
  - {id: xyz, esrd_blocks: [{from: 704-511-0100, to: 704-511-0199}]}
switches: [{id: msc1, carrier: abc, routes: [msc1-t1]}, {id: office, carrier: abc, routes: [office-t1]}]
psaps: [{id: city, positions: 9}]
esns: [{esn: 1, psap: city}, {esn: 2, psap: city}]
msag: [{low: 1, high: 99, street: ELM AV, community: CHARLOTTE, state: NC, esn: 1}]
trunk_groups:
  - {id: msc1-t1, from: msc1, to: t1, trunks: 9, default_esn: 1}
  - {id: office-t1, from: office, to: t1, trunks: 9, default_esn: 1}
  - {id: t1-city, from: t1, to: city, trunks: 9}
sectors: [{esrd: 704-511-0001, switch: msc1, esn: 1, address: 1 Elm Av}]
`

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func apply(
	t *testing.T, text string, database datasystem.Store,
) (_ *network.Network, _ *datasystem.System, warnings string) {
	t.Helper()
	net, problems, err := network.Build(scenario.Parse("county.yaml", []byte(text)))
	if err != nil {
		t.Fatal(err)
	}
	return net, must(provision.Apply(t.Context(), net, problems, database)), fmt.Sprint(problems.Warnings)
}

// file loads one SOIR record, dated a day after the last.
func file(t *testing.T, system *datasystem.System, function string, line int, address string) {
	t.Helper()
	layout := system.Config().Layout()
	cycle := must(system.NextSequence(t.Context(), "abc", layout))
	composer := must(system.NewComposer(t.Context(), layout, must(system.Config().Company("abc")),
		time.Date(2026, 1, cycle, 0, 0, 0, 0, time.UTC)))
	var text bytes.Buffer
	w := must(desk.NewCover(composer, cycle).NewWriter(&text))
	site := datasystem.Site{
		Number:  nanp.New(704, 511, line),
		Address: address,
		Fields:  map[fixedwidth.Key]string{soir.Function: function},
	}
	if w.Write(must(composer.Compose(site))) != nil || w.Close() != nil {
		t.Fatal("the file was not written")
	}
	if result := must(system.Load(t.Context(),
		datasystem.Upload{Body: bytes.NewReader(text.Bytes())})); !result.Accepted {
		t.Fatal(result.Faults)
	}
}

func TestRejectedLinesAndKeysHaveNoRecord(t *testing.T) {
	net, _, warnings := apply(t, county+`lines:
  - {number: 704-511-0500, switch: office, esn: 1, address: 5 Elm Av}
  - {number: 704-511-0501, switch: office, esn: 1, address: 500 Elm Av}
esrk_pools: [{id: keys, switch: msc1, esn: 1, first: 704-511-0098, keys: 5}]
`, nil)
	for line, want := range map[int]bool{1: true, 500: true, 501: false, 99: true, 100: false} {
		if got := net.Directory.Lookup(nanp.New(704, 511, line)) != nil; got != want {
			t.Errorf("%d has a record: %v", line, got)
		}
	}
	for _, want := range []string{
		"county.yaml:19: the data system rejects 704-511-0501",
		"county.yaml:20: the data system rejects 3 of the 5 keys",
	} {
		if !strings.Contains(warnings, want) {
			t.Errorf("%q is not in %s", want, warnings)
		}
	}
}

func TestARunTakesTheDatabaseAsItsScenarioWouldLeaveIt(t *testing.T) {
	database := datasystem.NewMemory()
	_, system, _ := apply(t, county, database)
	file(t, system, "D", 1, "1 Elm Av")
	file(t, system, "I", 2, "2 Elm Av")
	net, _, warnings := apply(t, strings.Replace(county, "state: NC, esn: 1", "state: NC, esn: 2", 1), database)
	if record := net.Directory.Lookup(nanp.New(704, 511, 2)); net.Zones[record.Zone].ESN != 2 ||
		!strings.Contains(warnings, "1 moved to another ESN") {
		t.Errorf("after an edit to the MSAG: %+v, %s", record, warnings)
	}
	net, _, _ = apply(t, county, database)
	if net.Directory.Lookup(nanp.New(704, 511, 1)) != nil {
		t.Error("the deleted sector has its record again")
	}
}

func TestAFollowerSendsEachChangeOnce(t *testing.T) {
	database := datasystem.NewMemory()
	net, system, _ := apply(t, county, database)
	file(t, system, "I", 2, "2 Elm Av")
	follower := must(provision.Follow(t.Context(), net, database))
	describe := func(revisions []*network.Revision) (text string) {
		for _, revision := range revisions {
			for _, record := range revision.Put {
				text += fmt.Sprintf("+%d %s ", record.Number.Line(), record.Address)
			}
			for _, number := range revision.Removed {
				text += fmt.Sprintf("-%d ", number.Line())
			}
		}
		return text
	}
	expect := func(want string) {
		t.Helper()
		got := "nothing published"
		if err := follower.CatchUp(t.Context(), func(revisions []*network.Revision) {
			got = describe(revisions)
		}); err !=
			nil || got != want {
			t.Errorf("got %q, %v; want %q", got, err, want)
		}
	}
	expect("")
	file(t, system, "I", 3, "3 Oak St")
	expect("")
	must(system.UpdateGuide(t.Context(), datasystem.GuideUpdate{
		Add: []datasystem.Range{{Low: 1, High: 9, Street: "OAK ST", Community: "CHARLOTTE", ESN: 2}},
	}))
	file(t, system, "C", 2, "4 Elm Av")
	expect("+2 4 ELM AV +3 3 OAK ST ")
	file(t, system, "D", 1, "1 Elm Av")
	file(t, system, "D", 2, "4 Elm Av")
	expect("-1 -2 ")
	expect("")
	if got := describe(must(follower.Opening(t.Context()))); got != "+3 3 OAK ST -1 " {
		t.Errorf("a fresh network gets %q", got)
	}
}
