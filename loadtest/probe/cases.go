package probe

import (
	"context"
	"errors"
	"net/http"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/infra/httpask"
	"github.com/e911twin/e911twin/proto/mlp"
	"github.com/e911twin/e911twin/proto/nanp"
)

type checkFunc func(*prober, context.Context) outcome

// cases run in order. If the first gets no response, the rest are not tested.
var cases = []struct {
	id, clause, title string
	run               checkFunc
}{
	{"http", "7.0 e", "answers in HTTP/1.1 with status 200", (*prober).speaksHTTP},
	{"non_persistent", "7.0 f", "closes the connection after its answer", (*prober).closes},
	{"heartbeat", "7.4.2", "answers a heartbeat with UNKNOWN SUBSCRIBER", (*prober).answersHeartbeat},
	{"two_hosts", "7.4", "answers heartbeats from both ALI hosts at once", (*prober).answersBothHosts},
	{"position", "7.3.1", "locates the test call within 30 s", (*prober).locates},
	{"msid", "7.3.1.1.1", "repeats the request's msid and its type", validation(mlp.ErrMSID)},
	{"elements", "7.3.1.1.1", "gives every element and attribute of msid and pd", validation(mlp.ErrElement)},
	{"latitude", "7.3.1.1.1", "writes X as DD MM SS.sss and N or S", validation(mlp.ErrLatitude)},
	{"longitude", "7.3.1.1.1", "writes Y as DDD MM SS.sss and E or W", validation(mlp.ErrLongitude)},
	{"unknown_call", "7.3.2.1", "answers an unknown call with an error and its resid", (*prober).refusesUnknownCall},
	{"password", "7.2.1", "refuses a wrong password", (*prober).refusesWrongPassword},
	{"broken_request", "7.3.2", "answers broken XML in error format 2", (*prober).refusesBrokenXML},
	{"still_up", "7.4", "still answers a heartbeat", (*prober).stillUp},
	{"form", "7.1", "writes its answers as the specification does", (*prober).form},
}

func (p *prober) speaksHTTP(ctx context.Context) outcome {
	p.first = p.ask(ctx, p.heartbeat())
	switch r := p.first.response; {
	case p.first.unanswered != nil:
		return Fail.because("%v", p.first.unanswered)
	case r.Protocol != "HTTP/1.1" || r.Status != http.StatusOK:
		return Fail.because("got %s %d", r.Protocol, r.Status)
	}
	return passed
}

func (p *prober) closes(context.Context) outcome {
	if !p.first.response.Closes {
		return Warn.because("the answer has no Connection: close")
	}
	return passed
}

func (p *prober) answersHeartbeat(context.Context) outcome {
	result := healthy(p.first)
	a := p.first.answer
	if result.verdict == Pass && (a.Kind != mlp.PositionError || a.MSID != 0 || a.ESRD != 0) {
		return Warn.because("got %s; the specification has format 1, with ten zeros for msid and esrd", describe(a))
	}
	return result
}

func healthy(e exchange) outcome {
	switch {
	case e.err != nil:
		return Fail.because("%v", e.err)
	case e.answer.Result == mlp.UnauthorizedApplication:
		return Fail.because("got %s: check the client id and password", describe(e.answer))
	case !e.answer.Healthy():
		return Fail.because("got %s", describe(e.answer))
	}
	return passed
}

func (p *prober) answersBothHosts(ctx context.Context) outcome {
	other := make(chan exchange)
	go func() { other <- p.send(ctx, p.heartbeat(), whole) }()
	for _, e := range []exchange{p.send(ctx, p.heartbeat(), whole), <-other} {
		if result := healthy(p.note(e)); result.verdict != Pass {
			return result
		}
	}
	return passed
}

func (p *prober) stillUp(ctx context.Context) outcome { return healthy(p.ask(ctx, p.heartbeat())) }

var positionRules = []error{mlp.ErrMSID, mlp.ErrElement, mlp.ErrLatitude, mlp.ErrLongitude}

// gavePosition reports whether an answer has the form of 7.3.1, valid or not.
func (e exchange) gavePosition() bool {
	return e.answer.Kind == mlp.Located ||
		slices.ContainsFunc(positionRules, func(rule error) bool { return errors.Is(e.err, rule) })
}

func (p *prober) locates(ctx context.Context) outcome {
	if p.Callback == 0 {
		return Skip.because("no test call was given")
	}
	p.call = p.ask(ctx, mlp.NewRequest(p.Client, p.MSIDType, p.Callback, p.ESRD))
	switch a := p.call.answer; {
	case p.call.err != nil && p.call.gavePosition():
		return Fail.because("the answer fails validation, so the PSAP would be shown an ALI error")
	case p.call.err != nil:
		return Fail.because("%v", p.call.err)
	case a.Kind != mlp.Located:
		return Fail.because("got %s", describe(a))
	case a.ESRD != p.ESRD:
		return Warn.because("got %s, but with the ESRD %q", describe(a), a.ESRD)
	default:
		return Pass.because("got %s", describe(a))
	}
}

func validation(rule error) checkFunc {
	return func(p *prober, _ context.Context) outcome {
		var found mlp.Violations
		errors.As(p.call.err, &found)
		var details []string
		for _, v := range found {
			if errors.Is(v, rule) {
				details = append(details, v.Detail)
			}
		}
		switch {
		case details != nil:
			return Fail.because("%s", strings.Join(details, "; "))
		case !p.call.gavePosition():
			return outcome{verdict: Skip}
		case errors.Is(p.call.err, mlp.ErrElement):
			return Skip.because("cannot pass until every element is there")
		}
		return passed
	}
}

func (p *prober) refusesUnknownCall(ctx context.Context) outcome {
	// Area code 555 is not assigned, so these numbers belong to no one.
	e := p.ask(ctx, mlp.NewRequest(p.Client, p.MSIDType, nanp.New(555, 555, 199), nanp.New(555, 511, 0)))
	switch {
	case e.err != nil:
		return Fail.because("%v", e.err)
	case e.answer.Kind == mlp.Located:
		return Fail.because("got %s for a call that does not exist", describe(e.answer))
	case e.answer.Result == mlp.UnauthorizedApplication:
		return Skip.because("the client was not admitted")
	}
	return Pass.because("got %s", describe(e.answer))
}

var validOnly = Skip.because("only valid requests are sent")

func (p *prober) refusesWrongPassword(ctx context.Context) outcome {
	switch {
	case p.ValidOnly:
		return validOnly
	case p.Client.Password == "":
		return Skip.because("no password was given")
	case !p.first.answer.Healthy():
		return Skip.because("the right password was not shown to work")
	}
	r := p.heartbeat()
	r.Client.Password = "not-the-password"
	if p.Client.Password == r.Client.Password {
		r.Client.Password += "-2"
	}
	e := p.ask(ctx, r)
	if e.err == nil && (e.answer.Healthy() || e.answer.Kind == mlp.Located) {
		return Fail.because("got %s, as if the password were right", describe(e.answer))
	}
	return refusal(e)
}

func (p *prober) refusesBrokenXML(ctx context.Context) outcome {
	if p.ValidOnly {
		return validOnly
	}
	return refusal(p.note(p.send(ctx, p.heartbeat(), func(body []byte) []byte { return body[:len(body)/2] })))
}

// refusal judges the answer to a request that cannot be processed. Format 2 is only "typically" used for it,
// so turning the request away by other means is a warning; an answer that an ALI cannot read is a failure.
func refusal(e exchange) outcome {
	switch {
	case e.unanswered != nil || errors.Is(e.err, httpask.ErrStatus):
		return Warn.because("%v", e.err)
	case e.err != nil:
		return Fail.because("%v", e.err)
	case e.answer.Kind == mlp.Located:
		return Fail.because("got %s", describe(e.answer))
	case e.answer.Kind != mlp.RequestError:
		return Warn.because("got %s", describe(e.answer))
	}
	return Pass.because("got %s", describe(e.answer))
}

func (p *prober) form(context.Context) outcome {
	slices.Sort(p.remarks)
	switch {
	case p.readable == 0:
		return Skip.because("no answer was valid")
	case len(p.remarks) > 0:
		return Warn.because("%s", strings.Join(slices.Compact(p.remarks), "; "))
	}
	return passed
}
