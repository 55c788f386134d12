package sizing_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/e911twin/e911twin/internal/input/inventory"
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/loadtest/erlang"
	"github.com/e911twin/e911twin/loadtest/sim"
	"github.com/e911twin/e911twin/loadtest/sizing"
	"github.com/e911twin/e911twin/loadtest/study"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

var roundTrips = flag.Uint64("round-trips", 2, "how many random networks to export and import")

// A network's own inventory and usage must give the order that the network itself does.
func TestAnExportedNetworkImportsToTheSameOrder(t *testing.T) {
	testenv.Slow(t, "it sizes each network twice")
	for seed := range *roundTrips {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			random := rand.New(rand.NewPCG(seed, 0))
			text := plannedNetwork(random)
			original, _, err := network.Build(scenario.Parse("original.yaml", []byte(text)))
			stopOn(t, err)
			imported, err := inventory.Read(exportSpreadsheets(t, original, random))
			stopOn(t, err)
			twin, err := imported.Build()
			stopOn(t, err)

			options := study.Options{Seed: 1, Length: traffic.Length{Calls: 100_000}}
			report, err := sizing.CheckImport(t.Context(), imported, twin, options)
			stopOn(t, err)
			for _, note := range report.MisfitNotes() {
				t.Error(note)
			}
			want := orderFor(t, original, options)
			for id, trunks := range orderFor(t, twin, options) {
				if trunks < want[id]-1 || trunks > want[id]+1 {
					t.Errorf("%s: the import needs %d trunks, and the original %d", id, trunks, want[id])
				}
			}
			if t.Failed() {
				t.Logf("original:\n%s\nimported:\n%s", text, imported.Scenario("imported.yaml", nil))
			}
		})
	}
}

func stopOn(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func orderFor(t *testing.T, net *network.Network, options study.Options) map[string]int {
	t.Helper()
	result, err := sizing.Size(t.Context(), net, sizing.Options{Options: options})
	stopOn(t, err)
	order := map[string]int{}
	for _, group := range result.TrunkGroups {
		order[group.ID] = group.Trunks
	}
	return order
}

// plannedNetwork has a pair of tandems, and switches that differ in their first choice, busy hour, talk time and
// PSAPs. Its groups block from 0.1% to 20% today, so that some overflow heavily.
func plannedNetwork(random *rand.Rand) string {
	var switches, psaps, groups, load strings.Builder
	addGroup := func(from, to string, erlangs float64) {
		blocking := []float64{0.001, 0.02, 0.2}[random.IntN(3)]
		trunks := 2
		for erlang.B(erlangs, trunks) > blocking {
			trunks++
		}
		fmt.Fprintf(&groups, "  - {id: %s-%s, from: %[1]s, to: %[2]s, trunks: %d}\n", from, to, trunks)
	}
	tandems := []string{"t1", "t2"}
	homes := make([]string, 2+random.IntN(3))
	for p := range homes {
		homes[p] = tandems[random.IntN(2)]
		fmt.Fprintf(&psaps, "  - {id: p%d, answer_time: 4s}\n", p)
	}
	received := make([]float64, len(homes))
	total := 0.0
	for s := range 2 + random.IntN(3) {
		id := fmt.Sprint("s", s)
		talk := 60 + random.IntN(120)
		erlangs := 1 + 6*random.Float64()
		total += erlangs
		first := random.IntN(2)
		fmt.Fprintf(&switches, "  - {id: %s, routes: [%[1]s-%s, %[1]s-%[3]s], serves: [", id, tandems[first],
			tandems[1-first])
		weights := make([]float64, len(homes))
		sum := 0.0
		for p := range weights {
			weights[p] = 0.05 + random.ExpFloat64()
			sum += weights[p]
		}
		for p, weight := range weights {
			received[p] += erlangs * weight / sum
			fmt.Fprintf(&switches, "{psap: p%d, tandem: %s, weight: %.3f}, ", p, homes[p], weight)
		}
		switches.WriteString("]}\n")
		addGroup(id, "t1", erlangs)
		addGroup(id, "t2", erlangs)
		fmt.Fprintf(&load, "  - {switch: %s, calls_per_hour: %.1f, talk: {exponential: %ds}, profile: [%s]}\n", id,
			erlangs*3600/float64(talk), talk, dayPeakingAt(10+random.IntN(10)))
	}
	for p, erlangs := range received {
		addGroup("t1", fmt.Sprint("p", p), erlangs)
		addGroup("t2", fmt.Sprint("p", p), erlangs)
	}
	addGroup("t1", "t2", total/2)
	addGroup("t2", "t1", total/2)
	return "version: 1\ntandems: [{id: t1, mate: t2}, {id: t2}]\nswitches:\n" + switches.String() +
		"psaps:\n" + psaps.String() + "trunk_groups:\n" + groups.String() + "traffic:\n" + load.String()
}

func dayPeakingAt(peak int) string {
	factors := make([]string, 24)
	for hour := range factors {
		factors[hour] = fmt.Sprintf("%.2f", max(0.2, 1-0.1*float64(max(hour-peak, peak-hour))))
	}
	return strings.Join(factors, ", ")
}

// exportSpreadsheets measures four weeks as a switch's registers would, and lists the groups in no useful order.
func exportSpreadsheets(t *testing.T, net *network.Network, random *rand.Rand) inventory.Files {
	t.Helper()
	const hours = 28 * 24
	type register struct {
		pegs, overflow int
		held           clock.Time
	}
	registers := make([][hours + 24]register, len(net.Groups))
	measure := func(record *lifecycle.Record) {
		for _, leg := range record.Legs {
			hour := leg.Seized / clock.Hour
			for id := leg.First; id != leg.Circuit.Group; id = net.Groups[id].Next {
				registers[id][hour].pegs++
				registers[id][hour].overflow++
			}
			registers[leg.Circuit.Group][hour].pegs++
			for ; hour*clock.Hour < leg.Released; hour++ {
				held := min(leg.Released, (hour+1)*clock.Hour) - max(leg.Seized, hour*clock.Hour)
				registers[leg.Circuit.Group][hour].held += held
			}
		}
	}
	plan, err := traffic.NewPlan(net, traffic.Length{Duration: hours * clock.Hour})
	stopOn(t, err)
	_, err = sim.Simulate(t.Context(), net, plan,
		sim.Options{Seed: random.Uint64(), Observer: tally.Observer{Record: measure}})
	stopOn(t, err)

	var trunks, usage strings.Builder
	trunks.WriteString("TGN,A-End,Z-End,Trunks In Service\n")
	usage.WriteString("TGN,Date,Hour,Peg Count,Overflow,Usage CCS\n")
	for _, i := range random.Perm(len(net.Groups) - 1) {
		group := &net.Groups[i+1]
		fmt.Fprintf(&trunks, "%s,%s,%s,%d\n", group.ID, net.Nodes[group.From].ID, net.Nodes[group.To].ID, group.Trunks)
		for hour, r := range registers[i+1][:hours] {
			start := time.Date(2025, time.June, 2, hour, 0, 0, 0, time.UTC)
			fmt.Fprintf(&usage, "%s,%s,%d,%d,%.1f\n", group.ID, start.Format("2006-01-02,15:04"), r.pegs, r.overflow,
				r.held.Seconds()/100)
		}
	}
	folder := t.TempDir()
	files := inventory.Files{
		Inventory: filepath.Join(folder, "inventory.csv"),
		Usage:     []string{filepath.Join(folder, "usage.csv")},
	}
	stopOn(t, os.WriteFile(files.Inventory, []byte(trunks.String()), 0o600))
	stopOn(t, os.WriteFile(files.Usage[0], []byte(usage.String()), 0o600))
	return files
}
