package sim

import (
	"fmt"
	"math/rand/v2"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/proto/nanp"
)

// A random network has traffic and faults for busySpell, and then silence until its probe calls.
const (
	busySpell  = 3 * clock.Minute
	firstProbe = 2 * clock.Hour
	probeGap   = 30 * clock.Minute
)

// inventor makes a small, crowded network out of every feature.
type inventor struct {
	*rand.Rand
	file scenario.File
	// olderAreas is a file of stale boundaries, in a network that routes by location.
	olderAreas scenario.Path
}

func (g *inventor) oneIn(n int) bool          { return g.IntN(n) == 0 }
func (g *inventor) between(low, high int) int { return low + g.IntN(high-low+1) }
func (g *inventor) share() scenario.Share     { return scenario.Share(g.between(1, 10)) / 10 }

func oneOf[T any](g *inventor, choices ...T) T { return choices[g.IntN(len(choices))] }

// size is now and then none.
func (g *inventor) size() int { return min(g.between(0, 40), g.between(1, 14)) }

// seconds are whole, so that many events fall on one instant.
func (g *inventor) seconds(low, high int) scenario.Span {
	return scenario.Span(clock.Time(g.between(low, high)) * clock.Second)
}

func (g *inventor) time(most int) *scenario.Time {
	if g.oneIn(2) {
		return &scenario.Time{Constant: g.seconds(0, most)}
	}
	return &scenario.Time{Uniform: []scenario.Span{0, g.seconds(1, 2*most)}}
}

func named(kind string, i int) scenario.ID { return scenario.ID(fmt.Sprint(kind, i+1)) }

func (g *inventor) anyPSAP() scenario.ID { return named("psap", g.IntN(len(g.file.PSAPs))) }
func (g *inventor) anyESN() int          { return oneOf(g, g.file.ESNs...).ESN }

func inventNetwork(seed uint64) *inventor {
	g := &inventor{Rand: rand.New(rand.NewPCG(seed, 911))}
	f := &g.file
	f.Version = 1
	f.Start = scenario.TimeOfDay(clock.Hour - busySpell)
	f.Profile = oneOf(g, scenario.Bell, scenario.Bell, scenario.BellSouth)
	f.Timing = oneOf(g, scenario.Realistic, scenario.Ideal)
	for i := range g.between(1, 3) {
		f.Tandems = append(f.Tandems, scenario.Tandem{ID: named("t", i)})
		if i == 1 && !g.oneIn(6) {
			f.Tandems[i].Mate = "t1"
		}
	}
	for i := range oneOf(g, 0, 1, 2, 2, 2, 3) {
		f.ALIHosts = append(f.ALIHosts, scenario.ALIHost{ID: named("ali", i)})
	}
	if g.oneIn(3) {
		f.ALI = scenario.ALI{
			Heartbeat:        new(g.seconds(1, 9)),
			MissedHeartbeats: new(g.between(1, 4)),
			BidTimeout:       new(g.seconds(1, 5)),
			BidTries:         new(g.between(1, 5)),
			Switchover:       oneOf(g, scenario.Automatic, scenario.Manual),
		}
	}
	g.addPSAPs()
	for i := range g.between(1, 3) {
		agency := func() scenario.ID { return oneOf(g, "", g.anyPSAP(), g.anyPSAP()) }
		f.ESNs = append(f.ESNs, scenario.ESN{
			ESN:       i + 1,
			PSAP:      g.anyPSAP(),
			Police:    agency(),
			Fire:      agency(),
			Ambulance: agency(),
			Tandem:    oneOf(g, f.Tandems...).ID,
		})
	}
	for i := range g.between(1, 2) {
		g.addSwitch(i)
	}
	g.addTandemGroups()
	g.addCallers()
	return g
}

func (g *inventor) addPSAPs() {
	g.file.PSAPs = make([]scenario.PSAP, g.between(1, 4))
	for i := range g.file.PSAPs {
		p := &g.file.PSAPs[i]
		other := func() scenario.ID {
			id := g.anyPSAP()
			if id != p.ID {
				return id
			}
			return ""
		}
		p.ID = named("psap", i)
		p.AnswerTime = *g.time(5)
		p.Alternate = other()
		if g.oneIn(3) {
			// The first shift is that of the probe calls.
			p.Shifts = []scenario.Shift{{From: scenario.TimeOfDay(2 * clock.Hour), Positions: g.between(1, 3)}}
			for minute := range clock.Time(3) {
				p.Shifts = append(p.Shifts, scenario.Shift{
					From:      g.file.Start + scenario.TimeOfDay(minute*clock.Minute),
					Positions: g.between(0, 3),
				})
			}
		} else {
			p.Positions = new(g.size())
		}
		if g.oneIn(3) {
			p.WrapUp = *g.time(8)
		}
		if g.oneIn(2) {
			p.Rebid = &scenario.Rebid{
				Share: new(g.share()),
				After: g.seconds(0, 10),
				Every: oneOf(g, nil, new(g.seconds(2, 10))),
			}
		}
		if g.oneIn(3) {
			p.CallControl = &scenario.CallControl{Hold: *g.time(10), Ringback: g.share(), Talk: *g.time(10)}
		}
		if g.oneIn(3) {
			// Both take as long, since otherwise the loss of a number with its ALI host would move other calls.
			busy := scenario.Time{Constant: g.seconds(0, 20)}
			p.Callback = &scenario.Callback{Share: new(g.share()), Talk: busy, Failed: busy}
		}
		for range g.between(0, 2) {
			transfer := scenario.Transfer{
				Share:      new(g.share() / 2),
				After:      oneOf(g, nil, g.time(8)),
				Talk:       oneOf(g, nil, g.time(20)),
				Conference: *g.time(8),
			}
			transfer.Fixed = other()
			if transfer.Fixed == "" || g.oneIn(2) {
				transfer.Fixed = ""
				transfer.Selective = new(scenario.Agency(g.IntN(3)))
			}
			p.Transfers = append(p.Transfers, transfer)
		}
	}
}

func (g *inventor) addSwitch(index int) {
	f := &g.file
	id := named("msc", index)
	carrier := scenario.Carrier{ID: named("carrier", index), FixTime: g.time(20), FixFailure: g.share() / 4}
	for node := range oneOf(g, 0, 1, 2, 2) {
		carrier.MPCs = append(carrier.MPCs, named(string(carrier.ID)+"-mpc", node))
	}
	f.Carriers = append(f.Carriers, carrier)
	for i := range g.between(1, 3) {
		number := scenario.Number{Number: nanp.New(oneOf(g, 416, 905), 511, 100*index+i)}
		provisioned := new(!g.oneIn(10))
		if g.oneIn(5) {
			f.Lines = append(f.Lines, scenario.Line{
				Number:      number,
				Switch:      id,
				ESN:         g.anyESN(),
				Provisioned: provisioned,
			})
		} else {
			class := oneOf(g, scenario.CEL, scenario.WL2, scenario.WL2)
			f.Sectors = append(f.Sectors, scenario.Sector{
				ESRD:        number,
				Switch:      id,
				ESN:         g.anyESN(),
				Class:       class,
				Lat:         new(43.7),
				Lon:         new(-79.4),
				Provisioned: provisioned,
			})
		}
		f.Calls = append(f.Calls, scenario.Call{
			At:     scenario.Span(firstProbe + clock.Time(len(f.Calls))*probeGap),
			Sector: number,
			Talk:   g.seconds(40, 60),
		})
	}
	if g.oneIn(3) {
		first := scenario.Number{Number: nanp.New(416, 211, 100*index)}
		f.ESRKPools = append(f.ESRKPools, scenario.ESRKPool{
			ID:     named("pool", index),
			Switch: id,
			ESN:    g.anyESN(),
			First:  first,
			Keys:   g.between(0, 5),
		})
	}
	origin := scenario.Switch{ID: id, Carrier: carrier.ID}
	backup := false
	for i := range g.between(1, 3) {
		group := g.addGroup(id, oneOf(g, f.Tandems...).ID,
			scenario.WirelessStandard, scenario.WirelessCalled, scenario.E911Standard, scenario.CAMA,
			scenario.FeatureGroupC, scenario.FeatureGroupD, scenario.LineSideTrunk)
		backup = backup || i > 0 && g.oneIn(4)
		group.Backup = backup
		group.Continuity = g.oneIn(5)
		if g.oneIn(15) {
			group.Dedicated = new(false)
			group.Category = new(10)
		}
		origin.Routes = append(origin.Routes, group.ID)
	}
	f.Switches = append(f.Switches, origin)
	profile := make([]float64, 24)
	profile[0] = 1
	f.Traffic = append(f.Traffic, scenario.Traffic{
		Switch:       id,
		CallsPerHour: new(float64(g.between(100, 600))),
		Talk:         g.time(30),
		Profile:      profile,
	})
	if g.oneIn(5) {
		f.Traffic = append(f.Traffic, scenario.Traffic{
			Switch: id,
			Talk:   g.time(20),
			Burst:  &scenario.Burst{Callers: g.between(2, 12), Over: g.seconds(0, 5), At: new(g.seconds(0, 150))},
		})
	}
}

func (g *inventor) addGroup(from, to scenario.ID, signalling ...scenario.Signalling) *scenario.TrunkGroup {
	groups := &g.file.TrunkGroups
	group := scenario.TrunkGroup{ID: named(string(from+"-"+to+"."), len(*groups)), From: from, To: to, Trunks: g.size()}
	if !g.oneIn(12) {
		group.DefaultESN = g.anyESN()
	}
	if g.oneIn(2) {
		group.Signalling = new(oneOf(g, signalling...))
	}
	if g.oneIn(4) {
		group.Signalling = new(scenario.SIP)
	}
	*groups = append(*groups, group)
	return &(*groups)[len(*groups)-1]
}

func (g *inventor) addTandemGroups() {
	for _, from := range g.file.Tandems {
		for _, to := range g.file.Tandems {
			if from.ID != to.ID && !g.oneIn(4) {
				g.addGroup(from.ID, to.ID, scenario.WirelessStandard, scenario.E911Standard, scenario.FeatureGroupD)
			}
		}
		for _, to := range g.file.PSAPs {
			for range oneOf(g, 0, 1, 1, 1, 1, 1, 1, 2) {
				g.addGroup(from.ID, to.ID, scenario.EightDigit, scenario.TenDigit, scenario.TwentyDigit)
			}
		}
	}
}

func (g *inventor) addCallers() {
	callers := &g.file.Callers
	if g.oneIn(2) {
		callers.Patience = g.time(40)
	}
	if g.oneIn(2) {
		callers.Redial = &scenario.Redial{Share: new(g.share()), After: g.time(10), Limit: new(g.between(1, 3))}
	}
	if g.oneIn(2) {
		callers.Unsubscribed = g.share() / 5
		callers.MissingESRD = g.share() / 5
		callers.MissingCallback = g.share() / 5
		callers.Moving = g.share()
	}
}
