package sizing

import (
	"fmt"
	"math"
	"strings"

	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/erlang"
)

// reasons walks from the table's answer to the size needed, and names each step that changed it.
func (s *sizer) reasons(r *route, g *Group) []Reason {
	reasons := []Reason{}
	add := func(code, format string, args ...any) {
		reasons = append(reasons, Reason{code, fmt.Sprintf(format, args...)})
	}
	heaviest := r.heaviest
	trunks := g.Table
	step := func(to int) (changed bool) {
		changed = to != trunks
		trunks = to
		return changed
	}
	if lost := heaviest.run.lostNear(r.first.From); lost != 0 && step(tableTrunks(heaviest.talkErlangs, s.Target)) {
		add("tandem_lost", "With %s lost it takes %s erlangs of talk, against %s on a normal day.",
			s.net.Nodes[lost].ID, textfmt.Figure(heaviest.talkErlangs), textfmt.Figure(g.TableErlangs))
	}
	if heaviest.erlangs > 0 && step(tableTrunks(heaviest.erlangs, s.Target)) {
		add("holding_time", "Calls hold it for %s erlangs, against %s of talk: set-up, ringing, waiting, transfers "+
			"and hang-ups count.",
			textfmt.Figure(heaviest.erlangs), textfmt.Figure(heaviest.talkErlangs))
	}
	if step(r.fewest(callers{}, s.Target)) {
		add("overflow", "It takes overflow, which comes in runs (peakedness %.2f).", g.Peakedness)
	}
	waiting := r.callers
	waiting.redial = 0
	before := trunks
	if step(r.fewest(waiting, s.Target)) {
		add("queueing", "Calls wait for a position just when it is fullest, so by formula %s would block %s in 1,000.",
			textfmt.Plural(before, "trunk"), perThousand(r.allowingFor(waiting, 1, before)))
	}
	before = trunks
	if step(r.formulaTrunks) {
		add("redials", "Blocked callers redial before it has emptied, so by formula %s would block %s in 1,000.",
			textfmt.Plural(before, "trunk"), perThousand(r.formula(1, before)))
	}
	if step(max(trunks, r.least())) {
		add("minimum", "The carriers' minimum is %d trunks a group.", leastTrunks)
	}
	if formula := trunks; r.trunks < formula {
		add("simulation", "The run shows that %d do: they block %s in 1,000.", r.trunks,
			intervalText(r.decisive.atBusiest(r.trunks).Share(r.decisive.run.judge.Doubt)))
	} else if step(r.trunks) {
		reasons = append(reasons, s.raised(r, formula))
	}
	if g.Table == r.trunks {
		reasons = reasons[:0]
	}
	if len(g.SharedWith) > 0 {
		add("shared", "With %s it makes one route of %s.", strings.Join(g.SharedWith, " and "),
			textfmt.Plural(r.trunks, "trunk"))
	}
	return reasons
}

// raised says what simulation found of the formula's size.
func (s *sizer) raised(r *route, trunks int) Reason {
	e := r.decisive
	shape := &s.plan.Shape
	all := e.route.All.At(trunks)
	predicted := 0.0
	for hour, curve := range e.curves() {
		erlangs := s.erlangs(e.run, r.owner, hour, usageOf(&curve))
		blocking := erlang.B(erlangs, trunks)
		if r.spills != nil {
			blocking = r.formula(1, trunks)
		} else if erlangs > 0 && r.heaviest.erlangs > 0 {
			blocking = r.formula(erlangs/r.heaviest.erlangs, trunks)
		}
		predicted += curve.Offered.N * blocking
	}
	var code string
	text := fmt.Sprintf("On %s, %s of %s calls are blocked where the formula predicts %s",
		textfmt.Plural(trunks, "trunk"),
		textfmt.Count(uint64(all.X)), textfmt.Count(uint64(all.N)), textfmt.Count(uint64(math.Round(predicted))))
	redials := s.net.Callers.Redial.Share > 0
	switch {
	case !r.byFormula && all.X <= predicted+2*math.Sqrt(predicted):
		code = "few_calls"
		text += ", but the calls are too few to be sure of the target."
	case !r.byFormula && (shape.Replays || shape.SampledDays > 0 || shape.LargestBurst > 0):
		code = "bursts"
		text += ": calls come in bursts."
	case s.queues && redials:
		code = "queueing"
		text += ": it only estimates what redials and waiting calls add."
	case s.queues:
		code = "queueing"
		text += ": it only estimates what waiting calls add."
	case redials:
		code = "redials"
		text += ": it only estimates what redials add."
	default:
		code = "simulation"
		text += "."
	}
	return Reason{code, text + s.oneFewer(r, trunks)}
}

// oneFewer says what rules out one trunk fewer, where the share of all calls blocked does not show it.
func (s *sizer) oneFewer(r *route, formula int) string {
	fewer := r.point(r.decisive, r.trunks-1)
	busy := r.decisive.atBusiest(r.trunks - 1)
	switch {
	case fewer.Blocking.Estimate >= s.Target:
		return ""
	case busy.Ratio() >= s.Target:
		on := fmt.Sprint(fewer.Trunks)
		if fewer.Trunks == formula {
			on = "those"
		}
		return fmt.Sprintf(" On %s the busy hour blocks %s of %s calls.", on, textfmt.Count(uint64(busy.X)),
			textfmt.Count(uint64(busy.N)))
	case fewer.Blocking.High < s.Target && fewer.BusyHour != nil:
		return fmt.Sprintf(" On %d the busy hour's 95%% interval still reaches %s in 1,000.", fewer.Trunks,
			textfmt.Figure(1000*fewer.BusyHour.High))
	default:
		return fmt.Sprintf(" On %d the 95%% interval still reaches %s in 1,000.", fewer.Trunks,
			textfmt.Figure(1000*fewer.Blocking.High))
	}
}
