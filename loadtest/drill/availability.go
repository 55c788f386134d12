package drill

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

// Availability weighs a sweep's cases by the scenario's failure rates. Parts fail and are repaired independently of
// each other and of the time of day; whatever fails together belongs in a facility.
type Availability struct {
	// Outlook is the whole network's.
	Outlook
	PSAPs []PSAPOutlook `json:"psaps"`
	// Parts are those with a rate, the one most worth fixing first.
	Parts []PartShare `json:"parts"`
	// Depth is the most parts that were down together, and LeftOut the share of the time in which more are.
	Depth   int     `json:"depth"`
	LeftOut float64 `json:"left_out"`
	// Unrated parts have no rate, and LeftUp parts were left out of the sweep. Both are taken never to fail.
	Unrated []string `json:"unrated"`
	LeftUp  []string `json:"left_up"`
	// NothingDownCalls is the length of the run that gave the losses with nothing down.
	NothingDownCalls uint64 `json:"nothing_down_calls"`
	// Caveats say why the runs may not stand for a year.
	Caveats []string `json:"caveats"`
}

// Outlook is what some callers may expect of a year. Each bound takes the worst of the time that was left out.
type Outlook struct {
	CallsPerYear float64 `json:"calls_per_year"`
	// Availability is the share of the time in which all these callers have a route.
	Availability        float64 `json:"availability"`
	AvailabilityAtLeast float64 `json:"availability_at_least"`
	Yearly
	AtMost Yearly `json:"at_most"`
	// NothingDown is the part of Yearly that the network would have even if no part ever failed.
	NothingDown Yearly `json:"with_nothing_down"`
}

// Yearly is the harm to expect in a year.
type Yearly struct {
	LostCalls      float64 `json:"lost_calls_per_year"`
	DegradedCalls  float64 `json:"degraded_calls_per_year"`
	NoRouteMinutes float64 `json:"no_route_minutes_per_year"`
}

func (y *Yearly) add(weight float64, more Yearly) {
	y.LostCalls += weight * more.LostCalls
	y.DegradedCalls += weight * more.DegradedCalls
	y.NoRouteMinutes += weight * more.NoRouteMinutes
}

// atLeastZero removes what sampling noise, or a part whose loss happens to help, puts below zero.
func (y Yearly) atLeastZero() Yearly {
	return Yearly{max(0, y.LostCalls), max(0, y.DegradedCalls), max(0, y.NoRouteMinutes)}
}

// PSAPOutlook is for the callers in one PSAP's area, wherever their calls ring.
type PSAPOutlook struct {
	ID string `json:"id"`
	Outlook
}

// PartShare is the harm that one part's failures add.
type PartShare struct {
	Part
	PerYear float64 `json:"per_year"`
	RepairS float64 `json:"repair_s"`
	// Unavailability is the share of the time that it is down.
	Unavailability float64 `json:"unavailability"`
	Yearly
	// These are its shares of the calls that all failures add to those lost, and to those degraded.
	LostShare     float64 `json:"lost_share"`
	DegradedShare float64 `json:"degraded_share"`
}

var minutesPerYear = 60 * network.FailureYear.Hours()

// weigher has what is needed to turn cases into a year's figures.
type weigher struct {
	net *network.Network
	// callsPerYear is indexed by the id of each PSAP.
	callsPerYear []float64
	// cases have only rated parts down, and are keyed by their ids joined with commas. chances go with ordered.
	cases   map[string]*Case
	ordered []*Case
	chances []float64
	leftOut float64
}

// weigh takes the swept parts, every case up to the depth, and a longer run with nothing down.
func weigh(net *network.Network, parts []Part, depth int, cases []Case, nothingDown *Case) *Availability {
	a := &Availability{
		Depth: depth, NothingDownCalls: nothingDown.Calls.Offered, Caveats: caveats(net, nothingDown),
		PSAPs: []PSAPOutlook{}, Parts: []PartShare{}, Unrated: []string{}, LeftUp: []string{},
	}
	for _, part := range net.Parts() {
		switch rate, rated := net.FailureRates[part.ID]; {
		case !rated:
			a.Unrated = append(a.Unrated, part.ID)
		case !slices.Contains(parts, Part(part)) && rate.PerYear > 0:
			a.LeftUp = append(a.LeftUp, part.ID)
		default:
			a.Parts = append(a.Parts, PartShare{
				Part: Part(part), PerYear: rate.PerYear, RepairS: rate.Repair.Seconds(),
				Unavailability: rate.Unavailability(),
			})
		}
	}
	w := newWeigher(net, a.Parts, depth, cases)
	a.LeftOut = w.leftOut
	var allCalls float64
	for _, id := range net.NodesOf(network.RolePSAP) {
		if calls := w.callsPerYear[id]; calls > 0 {
			allCalls += calls
			harm := func(c *Case) Yearly { return w.harmAt(id, c) }
			a.PSAPs = append(a.PSAPs, PSAPOutlook{net.Nodes[id].ID, w.outlook(calls, nothingDown, harm)})
		}
	}
	a.Outlook = w.outlook(allCalls, nothingDown, w.harm)
	w.rank(a.Parts)
	return a
}

func newWeigher(net *network.Network, parts []PartShare, depth int, cases []Case) *weigher {
	w := &weigher{net: net, callsPerYear: make([]float64, len(net.Nodes)), cases: map[string]*Case{}}
	for i := range net.Sources {
		var load traffic.Load
		load.Add(&net.Sources[i])
		calls := load.CallsPerDay() * network.FailureYear.Hours() / 24
		eachSectorShare(&net.Sources[i], func(id network.SectorID, share float64) {
			w.callsPerYear[net.Zones[net.Sectors[id].Zone].PSAP] += share * calls
		})
	}
	// exactly[k] is the chance that k parts are down. Summing what moves past the depth keeps a tiny chance exact.
	exactly := make([]float64, depth+1)
	exactly[0] = 1
	odds := map[string]float64{}
	for _, part := range parts {
		down := part.Unavailability
		odds[part.ID] = down / (1 - down)
		w.leftOut += exactly[depth] * down
		for k := depth; k > 0; k-- {
			exactly[k] = exactly[k]*(1-down) + exactly[k-1]*down
		}
		exactly[0] *= 1 - down
	}
	for i := range cases {
		chance := exactly[0]
		for _, id := range cases[i].Down {
			chance *= odds[id]
		}
		w.cases[strings.Join(cases[i].Down, ",")] = &cases[i]
		if chance > 0 {
			w.ordered = append(w.ordered, &cases[i])
			w.chances = append(w.chances, chance)
		}
	}
	return w
}

// harmAt is what one PSAP's callers would suffer if a case lasted all year.
func (w *weigher) harmAt(psap network.NodeID, c *Case) Yearly {
	var unrouted float64
	for _, n := range c.NoRoute {
		if n.PSAP == w.net.Nodes[psap].ID {
			unrouted = n.ShareOfDay
		}
	}
	calls := w.callsPerYear[psap]
	// The test calls speak for a PSAP so small that the run had none of its calls.
	harm := Yearly{LostCalls: calls * unrouted, NoRouteMinutes: minutesPerYear * unrouted}
	if seen := c.callers[psap]; seen.Offered > 0 {
		harm.LostCalls = calls * float64(seen.Lost) / float64(seen.Offered)
		harm.DegradedCalls = calls * float64(seen.Degraded) / float64(seen.Offered)
	}
	return harm
}

// harm is harmAt for the whole network.
func (w *weigher) harm(c *Case) (harm Yearly) {
	for id, calls := range w.callsPerYear {
		if calls > 0 {
			harm.add(1, w.harmAt(network.NodeID(id), c))
		}
	}
	harm.NoRouteMinutes = minutesPerYear * c.unrouted
	return harm
}

// outlook adds what each case does beyond the baseline, which had the same callers, to the run with nothing down.
func (w *weigher) outlook(calls float64, nothingDown *Case, harm func(*Case) Yearly) Outlook {
	o := Outlook{CallsPerYear: calls, NothingDown: harm(nothingDown)}
	baseline := harm(w.cases[""])
	var added Yearly
	for i, c := range w.ordered {
		added.add(w.chances[i], harm(c))
		added.add(-w.chances[i], baseline)
	}
	o.Yearly = o.NothingDown
	o.add(1, added)
	o.Yearly = o.atLeastZero()
	o.AtMost = o.Yearly
	o.AtMost.add(w.leftOut, Yearly{calls, calls, minutesPerYear})
	o.AtMost.add(-w.leftOut, o.NothingDown)
	o.Availability = 1 - o.NoRouteMinutes/minutesPerYear
	o.AvailabilityAtLeast = max(0, 1-o.AtMost.NoRouteMinutes/minutesPerYear)
	return o
}

// rank divides each case's harm among the parts that are down in it by their Shapley values: a part is charged with
// what it adds, averaged over the orders in which they could have failed. So a harmless part that happens to be down
// beside a single point of failure is charged nothing, and the two of a redundant pair are charged half each.
func (w *weigher) rank(parts []PartShare) {
	charged := map[string]*Yearly{}
	for i := range parts {
		charged[parts[i].ID] = &parts[i].Yearly
	}
	for i, c := range w.ordered {
		harms := make([]Yearly, 1<<len(c.Down))
		for subset := range harms {
			harms[subset] = w.harm(w.subcase(c, subset))
		}
		for place, id := range c.Down {
			for before := range harms {
				if before>>place&1 == 0 {
					weight := w.chances[i] * shareOfOrders(bits.OnesCount(uint(before)), len(c.Down))
					step := harms[before|1<<place]
					step.add(-1, harms[before])
					charged[id].add(weight, step)
				}
			}
		}
	}
	var all Yearly
	for i := range parts {
		parts[i].Yearly = parts[i].atLeastZero()
		all.add(1, parts[i].Yearly)
	}
	for i := range parts {
		parts[i].LostShare = parts[i].LostCalls / cmp.Or(all.LostCalls, 1)
		parts[i].DegradedShare = parts[i].DegradedCalls / cmp.Or(all.DegradedCalls, 1)
	}
	slices.SortStableFunc(parts, func(a, b PartShare) int {
		return cmp.Or(cmp.Compare(b.LostCalls, a.LostCalls), cmp.Compare(b.DegradedCalls, a.DegradedCalls),
			cmp.Compare(b.NoRouteMinutes, a.NoRouteMinutes))
	})
}

// subcase has down only those of a case's parts whose bits are set.
func (w *weigher) subcase(c *Case, subset int) *Case {
	var down []string
	for place, id := range c.Down {
		if subset>>place&1 == 1 {
			down = append(down, id)
		}
	}
	return w.cases[strings.Join(down, ",")]
}

// shareOfOrders is the share of the orders of n parts in which one of them comes straight after a given k others.
func shareOfOrders(k, n int) float64 {
	factorial := func(n int) float64 { return math.Gamma(float64(n + 1)) }
	return factorial(k) * factorial(n-k-1) / factorial(n)
}
