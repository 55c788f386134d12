package console

import (
	"cmp"
	"net/http"
	"slices"
	"strconv"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/proto/nanp"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

const (
	// A test call lasts long enough for a Phase II position, and after a transfer for a person to hand over.
	testTalk     = 45 * clock.Second
	attendedTalk = 2 * clock.Minute
	longestTalk  = clock.Hour
)

type callRequest struct {
	ESRD string `json:"esrd"`
	// Attended leaves the call for a person to answer.
	Attended bool     `json:"attended"`
	TalkS    *float64 `json:"talk_s"`
}

func (c *Console) placeCall(w http.ResponseWriter, r *http.Request) error {
	asked, err := readJSON[callRequest](w, r)
	if err != nil {
		return err
	}
	number, err := nanp.Parse(asked.ESRD)
	if err != nil {
		return badRequest("esrd: %v", err)
	}
	sector, found := c.net.SectorOf(number)
	if !found {
		return badRequest("no sector or line has the number %q", asked.ESRD)
	}
	s, err := c.current()
	if err != nil {
		return err
	}
	caller := lifecycle.Caller{Sector: sector, Attended: asked.Attended, Dialled: max(0, s.Now()), Talk: testTalk}
	switch {
	case asked.TalkS != nil && (*asked.TalkS < 0 || *asked.TalkS > longestTalk.Seconds()):
		return badRequest("talk_s must be from 0 to %v", longestTalk.Seconds())
	case asked.TalkS != nil:
		caller.Talk = clock.FromSeconds(*asked.TalkS)
	case asked.Attended:
		// A person works in real time, whatever the network's speed.
		caller.Talk = clock.FromSeconds(attendedTalk.Seconds() * s.Speed)
	}
	open := c.openCalls()
	if c.testsInProgress(open) >= maxCallsKept/2 {
		return refuse(http.StatusTooManyRequests, "%d test calls are in progress; end one first", maxCallsKept/2)
	}
	call := c.dial(s, caller, true)
	return reply(w, http.StatusCreated, c.summarize(&call, open))
}

func (c *Console) testsInProgress(open openCalls) (count int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, call := range c.calls.tests {
		if _, going := open.attempt(call); going {
			count++
		}
	}
	return count
}

func (c *Console) listCalls(w http.ResponseWriter, _ *http.Request) error {
	open := c.openCalls()
	calls := []callSummary{}
	c.mu.Lock()
	for _, call := range c.calls.byNumber {
		calls = append(calls, c.summarize(call, open))
	}
	c.mu.Unlock()
	slices.SortFunc(calls, func(a, b callSummary) int {
		return cmp.Or(b.Dialled.Compare(a.Dialled), cmp.Compare(b.Call, a.Call))
	})
	return reply(w, http.StatusOK, map[string][]callSummary{"calls": calls})
}

// callIn returns a copy of the call that a request names.
func (c *Console) callIn(r *http.Request) (*trackedCall, error) {
	number, _ := strconv.ParseUint(r.PathValue("call"), 10, 64) // No call has the number zero.
	c.mu.Lock()
	defer c.mu.Unlock()
	call := c.calls.byNumber[number]
	if call == nil {
		return nil, refuse(http.StatusNotFound, "call %s is not among the latest, which are all that the console keeps",
			r.PathValue("call"))
	}
	return new(*call), nil
}

func (c *Console) getCall(w http.ResponseWriter, r *http.Request) error {
	open := c.openCalls()
	call, err := c.callIn(r)
	if err != nil {
		return err
	}
	return reply(w, http.StatusOK, c.detail(call, open))
}

func (c *Console) actOnCall(w http.ResponseWriter, r *http.Request) error {
	asked, err := readJSON[struct {
		Action string `json:"action"`
	}](w, r)
	if err != nil {
		return err
	}
	open := c.openCalls()
	call, err := c.callIn(r)
	if err != nil {
		return err
	}
	attempt, going := open.attempt(call)
	if !going {
		return conflict("call %v has ended", call.ID)
	}
	action, err := c.chooseAction(call, asked.Action)
	if err != nil {
		return err
	}
	if !call.sessionState.Command(attempt.ID, action) {
		return conflict("call %v is not connected", call.ID)
	}
	if (action == event.HangUp || action == event.Ringback) && call.Attended && c.net.Sectors[call.Sector].Wireline {
		c.mu.Lock()
		defer c.mu.Unlock()
		if kept := c.calls.byNumber[call.ID.Number()]; kept != nil && kept.progress(c.net).stage != dialling {
			kept.onHook = action == event.HangUp
		}
	}
	if action == event.AnswerCall {
		c.markAttended(call.ID)
	}
	w.WriteHeader(http.StatusAccepted)
	return nil
}
