package tandem

import (
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/services/alifeed"
)

const searchOverdue = alifeed.UpdateDue + 1

// search is the tandem's work on one RouteByLocation. It first waits for a position, and then asks the ECRFs in turn.
type search struct {
	request  event.Message
	settings *event.Location
	deadline clock.Time
	timer    event.TimerID

	// awaited has the references that may still bring a position.
	awaited []event.Reference
	// cause is why the call would fall back if the wait ended now.
	cause    event.Cause
	position event.Position
	// asked counts the ecrfs that have been asked.
	ecrfs []network.NodeID
	asked int
}

func (t *Tandem) startSearch(m *event.Message) {
	if t.searches == nil || m.Extra.Location == nil {
		return
	}
	t.dropSearch(m.Circuit)
	s := &search{request: *m, settings: m.Extra.Location, cause: event.LocationServerFailed}
	t.searches[m.Circuit] = s
	s.ecrfs = s.settings.ECRFs
	if len(s.ecrfs) == 0 {
		s.ecrfs = t.world.Net.ECRFs
	}
	s.deadline = t.world.Now + s.settings.Wait
	s.awaited = slices.Clone(s.settings.References)
	if len(s.awaited) == 0 {
		// Without a reference, no better position can follow the one that came by value.
		s.deadline = t.world.Now
	}
	if len(s.awaited) > 0 && t.world.LocatesOutside(m.Bid.Handset.Sector, s.awaited) {
		t.setTimer(s, t.world.Outlast(s.settings.Wait))
	} else {
		t.setTimer(s, t.world.TimeoutThrough(s.deadline))
	}
	if s.settings.Position.IsKnown() {
		t.consider(s, s.settings.Position)
	}
	for _, reference := range s.awaited {
		if reference.Server == 0 {
			t.dereference(s, reference)
			continue
		}
		// A deadline of zero would mean that there is none.
		t.register(m, reference.Server).SetLocation(event.Location{Deadline: max(s.deadline, 1)})
	}
}

func (t *Tandem) setTimer(s *search, span clock.Time) {
	t.world.Cancel(&s.timer)
	s.timer = t.world.After(span, event.Timer{Owner: s.request.To, Kind: searchOverdue, Ref: s.request.Circuit.Ref()})
}

func (t *Tandem) register(about *event.Message, server network.NodeID) *event.Message {
	register := t.world.Pass(event.Register, about, server)
	register.PANI = about.PANI
	register.Callback = about.Callback
	register.Bid.Handset = about.Bid.Handset
	register.Position = about.Position
	return register
}

// registerForPSAP makes the references work that an INVITE is about to carry. Most calls are registered already, but
// not those that had no position to wait for, nor at a server that has started again since.
func (t *Tandem) registerForPSAP(circuit network.Circuit, seize *event.Message) {
	group := &t.world.Net.Groups[circuit.Group]
	if !group.Signalling.IsSIP() || group.ByValue || t.world.Net.Nodes[group.To].Role != network.RolePSAP {
		return
	}
	location := seize.Location()
	for _, reference := range location.References {
		register := t.register(seize, reference.Server)
		if len(location.CallerReferences) > 0 {
			register.SetLocation(event.Location{CallerReferences: location.CallerReferences})
		}
	}
}

func (t *Tandem) dereference(s *search, reference event.Reference) {
	to := reference.Server
	if to == 0 {
		to = s.request.To
	}
	t.world.Pass(event.Dereference, &s.request, to).SetLocation(event.Location{
		Purpose:    event.ForRouting,
		References: []event.Reference{reference},
		// A wait of zero would mean that there is no limit.
		Wait: max(s.settings.Wait, 1),
	})
}

// continueSearch takes an answer from a location server or an ECRF, unless the search has moved on.
func (t *Tandem) continueSearch(m *event.Message) {
	s := t.searches[m.Circuit]
	if s == nil || s.request.Call != m.Call || s.request.Step != m.Step {
		return
	}
	if m.Kind == event.Mapping {
		t.mapped(s, m)
		return
	}
	i := slices.IndexFunc(s.awaited, func(r event.Reference) bool { return r.Server == m.From || r.Server == 0 })
	switch {
	case i < 0:
	case m.Kind == event.Registered && m.Cause == event.NoCause:
		s.blame(event.LocationTimeout)
		t.dereference(s, s.awaited[i])
	case m.Shown == event.PhaseII:
		t.consider(s, m.Position)
	default:
		t.referenceFailed(s, i, m.Cause)
	}
}

// blame keeps the cause that says most. One server's failure is not the reason if the other answered.
func (s *search) blame(cause event.Cause) {
	if cause != event.LocationServerFailed && cause != event.NoCause && s.cause != event.TooCoarse {
		s.cause = cause
	}
}

func (t *Tandem) referenceFailed(s *search, index int, cause event.Cause) {
	s.blame(cause)
	s.awaited = slices.Delete(s.awaited, index, index+1)
	if len(s.awaited) > 0 || s.cause == event.TooCoarse {
		return
	}
	if s.cause == event.LocationTimeout && cause == event.LocationServerFailed && t.world.Now < s.deadline {
		// The servers failed while the tandem waited.
		s.cause = cause
	}
	t.report(s, s.cause)
}

// consider asks an ECRF about a position that is good enough. After one that is not, the tandem waits out its time,
// since it cannot know that no better one will come.
func (t *Tandem) consider(s *search, position event.Position) {
	s.position = position
	if float64(position.RadiusM) > s.settings.MaxUncertaintyM {
		s.cause = event.TooCoarse
		t.setTimer(s, max(0, s.deadline-t.world.Now))
		return
	}
	s.awaited = nil
	t.askNextECRF(s)
}

func (t *Tandem) askNextECRF(s *search) {
	if s.asked == len(s.ecrfs) {
		t.report(s, event.ECRFFailed)
		return
	}
	ecrf := s.ecrfs[s.asked]
	s.asked++
	query := t.world.Pass(event.FindService, &s.request, ecrf)
	query.Position = s.position
	if t.world.AnyOutside(ecrf) {
		query.SetLocation(event.Location{ECRFTimeout: s.settings.ECRFTimeout})
		t.setTimer(s, t.world.Outlast(s.settings.ECRFTimeout))
	} else {
		t.setTimer(s, t.world.TimeoutThrough(t.world.Now+s.settings.ECRFTimeout))
	}
}

// mapped takes the answer of the ECRF that was asked last. That a position is in no area is an answer, so the other
// ECRF is not asked.
func (t *Tandem) mapped(s *search, m *event.Message) {
	switch {
	case s.asked == 0 || m.From != s.ecrfs[s.asked-1]:
	case m.Cause == event.ECRFFailed:
		t.askNextECRF(s)
	default:
		routed := t.report(s, m.Cause)
		routed.Host = m.From
		routed.Extra.Subject = m.Extra.Subject
	}
}

func (t *Tandem) searchOverdue(s *search) {
	s.timer = 0
	if s.asked > 0 {
		t.askNextECRF(s)
	} else {
		t.report(s, s.cause)
	}
}

// report ends a search.
func (t *Tandem) report(s *search, cause event.Cause) *event.Message {
	t.dropSearch(s.request.Circuit)
	routed := t.world.Report(event.LocationRouted, &s.request)
	routed.Cause = cause
	routed.Position = s.position
	routed.Extra = &event.Extra{}
	return routed
}

func (t *Tandem) dropSearch(circuit network.Circuit) {
	if s := t.searches[circuit]; s != nil {
		t.world.Cancel(&s.timer)
		delete(t.searches, circuit)
	}
}

// callLeft ends the search for a caller who has hung up or been cut off.
func (t *Tandem) callLeft(circuit network.Circuit) {
	t.dropSearch(circuit)
	t.hybridLink.Unbind(circuit)
}
