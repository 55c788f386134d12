package ali

import (
	"slices"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
)

// locate asks each of the carrier's redundant nodes (BID-0028, section 7.2). The first position wins.
func (h *Host) locate(q *inquiry, identify bool) {
	mpcs := h.world.Net.Carriers[q.record.DataProvider].MPCs
	if h.world.NoSafeguards && len(mpcs) > 1 {
		mpcs = mpcs[:1]
	}
	q.locateStep = q.step
	q.locateFlaw = q.callerFlaw()
	q.silent = 1<<len(mpcs) - 1
	q.failure = event.MPCUnreachable
	q.failureDetail = nil
	if !identify && q.callback == 0 {
		// An MPC finds a handset by its number, so there is nothing to ask.
		h.endLocating(q, event.NoCallback)
		return
	}
	if len(mpcs) == 0 {
		h.endLocating(q, event.MPCUnreachable)
		return
	}
	isOutside := h.world.AnyOutside(mpcs...)
	patience := h.world.Allow(network.LocationTimer, isOutside)
	q.locateDue = h.world.Now + network.LocationTimer
	if isOutside {
		q.locateDue = h.world.Now + patience
	}
	q.locating = h.world.After(patience, h.timer(locationTimeout, q))
	for _, mpc := range mpcs {
		request := h.world.Send(event.Locate, h.self, mpc, q.call)
		request.Bid = q.bid
		request.Step = q.step
		request.Circuit = q.circuit
		request.PANI = q.pANI
		request.Callback = q.callback
		request.Bid.Identify = identify
	}
}

func (h *Host) located(m *event.Message) {
	q := h.inquiry(m.Circuit)
	if q.locating == 0 || q.call != m.Call || q.locateStep != m.Step ||
		m.Bid.Identify != (q.record.Class == scenario.RoutingKey) {
		return
	}
	if m.Cause == event.NoCause {
		h.world.Cancel(&q.locating)
		if !m.Bid.Identify {
			response := h.respond(q, q.locateStep, event.PhaseII)
			response.Position = m.Position
			response.Cause = q.locateFlaw
			if q.isOutside() {
				h.keepPosition(q, m.Position)
			}
			return
		}
		q.identified = true
		q.pANI = m.PANI
		q.callback = m.Callback
		h.world.Cancel(&q.lookup)
		h.lookUp(q)
		return
	}
	if h.world.Now >= q.locateDue {
		// A live engine may run the timer long, and the answer is then too late to count.
		q.failure = event.LocationTimeout
	} else if m.Cause != event.MPCUnreachable {
		q.failure = m.Cause
		q.failureDetail = m.Extra
	}
	if node := slices.Index(h.world.Net.Carriers[q.record.DataProvider].MPCs, m.From); node >= 0 {
		q.silent &^= 1 << node
	}
	if q.silent == 0 {
		h.endLocating(q, q.failure)
	}
}

func (h *Host) endLocating(q *inquiry, cause event.Cause) {
	h.world.Cancel(&q.locating)
	var response *event.Message
	if q.record.Class == scenario.RoutingKey {
		response = h.respond(q, q.step, event.CarrierOnly)
	} else {
		response = h.respond(q, q.locateStep, event.LocationError)
	}
	response.Cause = cause
	if cause == q.failure {
		response.Extra = q.failureDetail
	}
}
