package console

import (
	"testing"

	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

func TestAnOutsideCallKeepsTheMessagesThatCameBeforeItWasDialled(t *testing.T) {
	var log callLog
	id := event.FirstAttempt(bus.FirstOutsideCall)
	log.hear(1, &event.Message{Call: id})
	log.hear(2, &event.Message{Call: event.FirstAttempt(bus.FirstOutsideCall + 1)})
	call := &trackedCall{Caller: lifecycle.Caller{ID: id, Outside: &lifecycle.Outside{}}}
	log.add(call)
	log.hear(3, &event.Message{Call: id})
	if len(call.messages) != 2 || call.messages[0].at != 1 || call.messages[1].at != 3 {
		t.Errorf("the call has the messages %+v", call.messages)
	}
}
