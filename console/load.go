package console

import (
	"context"
	"math"
	"net/http"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/draw"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/traffic"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

const (
	// maxCallsPerSecond, in real time, and maxOpenCalls keep a load within what one Temporal server can follow.
	maxCallsPerSecond = 20
	maxOpenCalls      = 3000
	// defaultTalk is the talk time for a scenario with no traffic of its own.
	defaultTalk = 2 * clock.Minute
)

// load is steady Poisson traffic, spread as in the scenario's busy hour.
type load struct {
	CallsPerHour float64 `json:"calls_per_hour"`
	stop         context.CancelFunc
}

// busyHour returns the scenario's sources held at their busy-hour rate, and their total calls an hour.
func busyHour(net *network.Network) (sources []network.Source, calls float64) {
	var all traffic.Load
	for i := range net.Sources {
		all.Add(&net.Sources[i])
	}
	hour := all.BusyHour()
	for _, from := range net.Sources {
		var own traffic.Load
		own.Add(&from)
		if own.Calls[hour] == 0 {
			continue
		}
		source := network.Source{
			Switch:  from.Switch,
			Sectors: from.Sectors,
			Weights: from.Weights,
			Talk:    from.Talk,
			Growth:  1,
		}
		if from.Log != nil || from.Days != nil {
			source.Talk = draw.Exponential(clock.FromSeconds(3600 * own.Erlangs[hour] / own.Calls[hour]))
		}
		source.CallsPerHour[0] = own.Calls[hour]
		sources = append(sources, source)
		calls += own.Calls[hour]
	}
	return sources, calls
}

// steadyStream returns an endless stream of callers. In a scenario with no traffic, every sector has the same share.
func steadyStream(net *network.Network, seed uint64, callsPerHour float64) *traffic.Stream {
	sources, calls := busyHour(net)
	if calls == 0 {
		for id, node := range net.Nodes {
			if sectors := float64(len(node.Sectors)); sectors > 0 {
				sources = append(sources, network.Source{
					Switch:       network.NodeID(id),
					Sectors:      node.Sectors,
					Talk:         draw.Exponential(defaultTalk),
					Growth:       1,
					CallsPerHour: [24]float64{sectors},
				})
				calls += sectors
			}
		}
	}
	for i := range sources {
		rate := sources[i].CallsPerHour[0] * callsPerHour / calls
		for hour := range sources[i].CallsPerHour {
			sources[i].CallsPerHour[hour] = rate
		}
	}
	steady := *net
	steady.Sources = sources
	steady.Scripts = nil
	return traffic.NewStream(&steady, seed, traffic.Segment{End: clock.Never, Calls: math.MaxUint64, FirstCall: 1})
}

func (c *Console) startLoad(w http.ResponseWriter, r *http.Request) error {
	asked, err := readJSON[load](w, r)
	if err != nil {
		return err
	}
	s, err := c.current()
	if err != nil {
		return err
	}
	if most := math.Floor(maxCallsPerSecond * 3600 / s.Speed); asked.CallsPerHour < 1 || asked.CallsPerHour > most {
		return badRequest("calls_per_hour must be from 1 to %s at this speed; the simulator takes more",
			textfmt.Count(int(most)))
	}
	ctx, stop := context.WithCancel(context.Background())
	started := &load{asked.CallsPerHour, stop}
	c.mu.Lock()
	if s.load != nil {
		s.load.stop()
	}
	s.load = started
	seed := s.Seed + c.calls.last
	c.mu.Unlock()
	c.note(s, "Load set to %s an hour", textfmt.Plural(int(math.Round(asked.CallsPerHour)), "call"))
	go c.offer(ctx, s, started, steadyStream(c.net, seed, asked.CallsPerHour))
	return reply(w, http.StatusOK, started)
}

func (c *Console) offer(ctx context.Context, s *sessionState, l *load, stream *traffic.Stream) {
	defer l.stop()
	start := max(0, s.Now())
	for caller := (lifecycle.Caller{}); stream.Next(&caller) && s.Until(ctx, start+caller.Dialled); {
		if len(s.Open()) >= maxOpenCalls {
			c.endLoad(s, l, "Load stopped, for "+textfmt.Count(maxOpenCalls)+" calls are in progress")
			return
		}
		caller.Dialled += start
		c.dial(s, caller, false)
	}
}

// endLoad stops the given load if it is still the current one. Given nil, it stops the current load.
func (c *Console) endLoad(s *sessionState, l *load, why string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if s.load != nil && (l == nil || l == s.load) {
		s.load.stop()
		s.load = nil
		s.log(s.Now(), "%s", why)
	}
}

func (c *Console) stopLoad(w http.ResponseWriter, _ *http.Request) error {
	s, err := c.current()
	if err != nil {
		return err
	}
	c.endLoad(s, nil, "Load stopped")
	w.WriteHeader(http.StatusNoContent)
	return nil
}
