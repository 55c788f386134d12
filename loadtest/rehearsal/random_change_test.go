package rehearsal

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/workflows/cutover"
)

// inventedNetwork is a sound network. Two of them share some ids by chance, with other properties behind them.
type inventedNetwork struct {
	*rand.Rand
	tandems, psaps, switches []string
	// Each of these is an entry without its closing brace, so that a mistake can be added to it.
	groups, sectors []string
	rest            string
}

func (n *inventedNetwork) oneOf(choices ...string) string { return choices[n.IntN(len(choices))] }

func (n *inventedNetwork) someOf(count int, choices ...string) []string {
	n.Shuffle(len(choices), func(i, j int) { choices[i], choices[j] = choices[j], choices[i] })
	return choices[:count]
}

func inventNetwork(random *rand.Rand) *inventedNetwork {
	n := &inventedNetwork{Rand: random}
	n.tandems = n.someOf(2, "t1", "t2", "t3", "t4")
	n.psaps = n.someOf(1+n.IntN(3), "p1", "p2", "p3", "p4")
	n.switches = n.someOf(1+n.IntN(2), "s1", "s2", "s3")
	hosts := n.someOf(2, "a1", "a2", "a3")
	n.rest = fmt.Sprintf("version: 1\ntandems: [{id: %s, mate: %s}, {id: %[2]s}]\nali_hosts: [{id: %s}, {id: %s}]\n",
		n.tandems[0], n.tandems[1], hosts[0], hosts[1])
	n.rest += "carriers: [{id: c, lsp_id: CCC, mpcs: [" + strings.Join(n.someOf(2, "m1", "m2", "m3"), ", ") + "]}]\n"
	n.inventPSAPs()
	esns := n.someOf(1+n.IntN(3), "101", "102", "103", "104")
	n.rest += "esns:\n"
	for _, esn := range esns {
		n.rest += fmt.Sprintf("  - {esn: %s, psap: %s, fire: %s, tandem: %s}\n", esn, n.oneOf(n.psaps...),
			n.oneOf(n.psaps...), n.oneOf(n.tandems...))
	}
	n.inventSwitches(esns)
	return n
}

func (n *inventedNetwork) addGroup(from, to, more string) {
	n.groups = append(n.groups,
		fmt.Sprintf("{id: %s-%s, from: %[1]s, to: %[2]s, trunks: %d, %s", from, to, 12+n.IntN(2), more))
}

func (n *inventedNetwork) inventPSAPs() {
	n.rest += "psaps:\n"
	for _, psap := range n.psaps {
		n.rest += fmt.Sprintf("  - {id: %s, positions: %d, ", psap, 8+n.IntN(2))
		n.rest += "answer_time: 3s, transfers: [{selective: fire, share: 20%}]}\n"
		for _, tandem := range n.tandems {
			n.addGroup(tandem, psap, "signalling: "+n.oneOf("MF20", "MF20", "SIP"))
		}
	}
	for i, tandem := range n.tandems {
		if n.IntN(2) == 0 {
			n.addGroup(tandem, n.tandems[1-i], "signalling: "+n.oneOf("WRLS_STD", "SIP"))
		}
	}
}

func (n *inventedNetwork) inventSwitches(esns []string) {
	switches := "switches:\n"
	traffic := "traffic:\n"
	for _, id := range n.switches {
		tandems := n.someOf(2, slices.Clone(n.tandems)...)
		switches += fmt.Sprintf("  - {id: %s, carrier: c, routes: [%[1]s-%s, %[1]s-%[3]s]}\n", id, tandems[0],
			tandems[1])
		traffic += fmt.Sprintf("  - {switch: %s, calls_per_hour: 30, talk: {exponential: 90s}}\n", id)
		for _, tandem := range tandems {
			n.addGroup(id, tandem,
				"signalling: "+n.oneOf("WRLS_STD", "WRLS_CLD", "SIP", "CAMA")+", default_esn: "+n.oneOf(esns...))
		}
	}
	n.rest += switches + traffic
	for i, line := range n.someOf(2+n.IntN(4), "1", "2", "3", "4", "5", "6") {
		n.sectors = append(n.sectors, fmt.Sprintf(
			"{esrd: 613-511-100%s, switch: %s, esn: %s, class: %s, address: %s King St, lat: 44.2, lon: -76.5",
			line, n.switches[i%len(n.switches)], n.oneOf(esns...), n.oneOf("CEL", "WL2"), n.oneOf("10", "10", "12")))
	}
}

func (n *inventedNetwork) String() string {
	list := func(entries []string) string { return "  - " + strings.Join(entries, "}\n  - ") + "}\n" }
	return n.rest + "sectors:\n" + list(n.sectors) + "trunk_groups:\n" + list(n.groups)
}

// plant spoils the network in one way, and returns the subject that a finding must have.
func (n *inventedNetwork) plant() (subject string) {
	idOf := func(entry string) string { return strings.TrimSuffix(strings.Fields(entry)[1], ",") }
	switch n.IntN(4) {
	case 0:
		sector := &n.sectors[n.IntN(len(n.sectors))]
		*sector += ", provisioned: false"
		return idOf(*sector)
	case 1:
		// The switches' groups come last.
		group := &n.groups[len(n.groups)-1-n.IntN(2*len(n.switches))]
		head, _, _ := strings.Cut(*group, "signalling: ")
		_, esn, _ := strings.Cut(*group, "default_esn: ")
		*group = head + "signalling: WRLS_CLD, sends: BELL, default_esn: " + esn
		return idOf(*group)
	case 2:
		subject = n.oneOf(n.psaps...)
	default:
		subject = n.oneOf(n.tandems...) + "-" + n.oneOf(n.psaps...)
	}
	n.rest += "faults: [{down: " + subject + "}]\n"
	return subject
}

func TestRandomChangesAreGoAndRandomMistakesAreFound(t *testing.T) {
	const times = "baseline: 5m\nlead: 3m\nwatch: 5m\nsoak: 10m\n"
	spanning := 0
	// The first two have a switch and its records that can be moved only together, and a call just after the move.
	seeds := []uint64{630, 916}
	for seed := range uint64(60) {
		seeds = append(seeds, seed)
	}
	for _, seed := range seeds {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			random := rand.New(rand.NewPCG(seed, 0))
			before := inventNetwork(random)
			after := inventNetwork(random)
			t.Cleanup(func() {
				if t.Failed() {
					t.Logf("before:\n%v\nafter:\n%v", before, after)
				}
			})
			plan := load(t, writeChange(t, before.String(), after.String(), times))
			clean := shown(t, must(Simulate(t.Context(), plan, seed)))
			expectGo(t, clean)
			spanning += clean.Calls.Spanning
			if t.Failed() {
				return
			}
			subject := after.plant()
			result := rehearseChange(t, before.String(), after.String(), times)
			expect(t, "verdict with a mistake", result.Verdict, cutover.NoGo)
			if !slices.ContainsFunc(result.Findings, func(f cutover.Finding) bool { return f.Subject == subject }) {
				t.Errorf("no finding names %s: %v", subject, named(result))
			}
		})
	}
	if spanning < 30 {
		t.Errorf("only %d calls were in progress at their move: too few to show that they survive", spanning)
	}
}

func TestMovingEveryPSAPToSIPIsGo(t *testing.T) {
	after := inventNetwork(rand.New(rand.NewPCG(1, 0))).String()
	after = strings.ReplaceAll(after, "MF20", "SIP")
	before := regexp.MustCompile(`(to: p\d, trunks: \d+, signalling: )SIP`).ReplaceAllString(after, "${1}MF20")
	if before == after {
		t.Fatal("no PSAP's group changes")
	}
	expectGo(t, rehearseChange(t, before, after, "baseline: 5m\nlead: 3m\nwatch: 5m\nsoak: 10m\n"))
}
