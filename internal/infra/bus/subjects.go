package bus

import (
	"fmt"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/version"
)

// Subject is a NATS subject within one network. This file owns their names.
type Subject string

// full keeps apart the networks, and the releases, that share a server.
func (c *Conn) full(subject Subject) string {
	return "e911twin." + c.Net.Fingerprint + "-" + version.Tag() + "." + string(subject)
}

// Questions to whoever holds the network.
const (
	// CurrentSession is answered with the Session.
	CurrentSession Subject = "session"
	// GiveWay ends a session that is not measured.
	GiveWay Subject = "give-way"
	// InjectFault takes a fault as a scenario would have it.
	InjectFault Subject = "fault"
	// Processes takes a ProcessOrder, and is served by whoever started the services.
	Processes Subject = "processes"
)

// Begin gives an element its Session. Elements go by index, since an id may hold dots and spaces.
func Begin(id network.NodeID) Subject { return Subject(fmt.Sprintf("begin.%d", id)) }

// StatusOf is answered with an element's Status.
func StatusOf(id network.NodeID) Subject { return Subject(fmt.Sprintf("status.%d", id)) }

// FiguresOf is answered with an element's figures for metrics.
func FiguresOf(id network.NodeID) Subject { return Subject(fmt.Sprintf("figures.%d", id)) }

// RunID tells one session's events from those of the last.
type RunID string

func (r RunID) subject(name string) Subject { return Subject("run." + string(r) + "." + name) }

// Element takes the events for one element.
func (r RunID) Element(id network.NodeID) Subject { return r.subject(fmt.Sprintf("element.%d", id)) }

// Call takes the events for a call whose workflow is waiting for them in an activity.
func (r RunID) Call(id event.CallID) Subject { return r.subject(fmt.Sprintf("call.%d", uint64(id))) }

// Signals takes the events for any other call, which a worker passes to Temporal.
func (r RunID) Signals() Subject { return r.subject("signals") }

// AnyRun stands for every run in a subscription.
const AnyRun RunID = "*"

// unheard is a subject that the twin never subscribes to, so any subscriber to it must be using a wildcard.
var unheard = RunID("none").subject("unheard")

// Resend asks the elements for all that they have told one call.
func (r RunID) Resend() Subject { return r.subject("resend") }

// Trace gets a copy of the elements' events, and always their notices.
func (r RunID) Trace() Subject { return r.subject("trace") }

// Records takes finished calls' records.
func (r RunID) Records() Subject { return r.subject("records") }
