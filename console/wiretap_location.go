package console

import (
	"errors"

	"github.com/e911twin/e911twin/internal/infra/httpserve"
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/services/shell"
)

// pseudonym stands for the random one in each HELD response, which no event carries.
const pseudonym = "PSEUDONYM"

// location renders a message of LoST or HELD. It returns "" for any other, and for an outside server's answer, of which
// only the outcome is known here.
func (t *wiretap) location(at clock.Time, m *event.Message) string {
	switch {
	case m.Kind == event.FindService:
		t.findService = new(*m)
		return locationText(shell.LoSTRequest(m))
	case m.Kind == event.Mapping && t.findService != nil && t.net.Nodes[m.From].URL == "":
		wall := t.call.sessionState.Wall()
		return locationText(shell.LoSTAnswer(t.net, t.findService, m, wall.Instant(0), wall.Instant(at)))
	case m.Kind == event.Dereference:
		return locationText(shell.HELDRequest(m))
	case m.Kind == event.Dereferenced && t.net.Nodes[m.From].Role == network.RoleLocationServer:
		return locationText(shell.HELDAnswer(t.net, m, pseudonym))
	default:
		return ""
	}
}

func locationText(document []byte, err error) string {
	if errors.Is(err, httpserve.ErrDown) {
		return noAnswer
	}
	return documentText(document, err)
}
