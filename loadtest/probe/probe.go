// Package probe plays an ALI against a carrier's MPC and holds the answers to BID-0028 version 4, section 7.
package probe

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/e911twin/e911twin/internal/infra/mlphttp"
	"github.com/e911twin/e911twin/proto/mlp"
	"github.com/e911twin/e911twin/proto/nanp"
)

// Settings is what the carrier has agreed with the ALI's operator.
type Settings struct {
	Client   mlp.Client
	MSIDType mlp.MSIDType
	// Callback and ESRD name a test call that the MPC can locate. Without them no position is checked.
	Callback, ESRD nanp.Number
	// ValidOnly sends nothing that a working ALI would not: no wrong password and no broken XML.
	ValidOnly bool
}

// MPC runs the checks with at most eight requests. The error is for bad settings or an ended context.
func MPC(ctx context.Context, client *mlphttp.Client, s Settings) (Report, error) {
	if (s.Callback == 0) != (s.ESRD == 0) {
		return Report{}, errors.New("a test call needs both a callback number and an ESRD")
	}
	p := prober{Settings: s, client: client}
	if _, err := p.heartbeat().Marshal(); err != nil {
		return Report{}, err
	}
	report := Report{URL: client.URL()}
	for _, c := range cases {
		result := outcome{Skip, ""}
		if len(report.Checks) == 0 || p.first.unanswered == nil {
			result = c.run(&p, ctx)
		}
		report.add(Check{c.id, c.clause, c.title, result.verdict, result.detail})
	}
	return report, ctx.Err()
}

type outcome struct {
	verdict Verdict
	detail  string
}

func (v Verdict) because(format string, args ...any) outcome {
	return outcome{v, fmt.Sprintf(format, args...)}
}

var passed = outcome{verdict: Pass}

// prober holds the exchanges that more than one check looks at.
type prober struct {
	Settings
	client      *mlphttp.Client
	first, call exchange
	remarks     []string
	readable    int
}

type exchange struct {
	response   mlphttp.Response
	answer     mlp.Answer
	unanswered error // no HTTP response came
	err        error // that, or it is not a valid answer
}

func (p *prober) heartbeat() mlp.Request { return mlp.NewHeartbeat(p.Client, p.MSIDType) }

func (p *prober) ask(ctx context.Context, r mlp.Request) exchange {
	return p.note(p.send(ctx, r, whole))
}

func whole(body []byte) []byte { return body }

// send is safe for concurrent use.
func (p *prober) send(ctx context.Context, r mlp.Request, alter func([]byte) []byte) (e exchange) {
	body, err := r.Marshal()
	if err == nil {
		ctx, cancel := context.WithTimeout(ctx, mlphttp.Wait(r))
		defer cancel()
		e.response, err = p.client.Post(ctx, alter(body), nil)
	}
	if errors.Is(err, context.DeadlineExceeded) {
		err = fmt.Errorf("no answer within the request's %d s", r.Timer/time.Second)
	}
	if err != nil {
		return exchange{unanswered: err, err: err}
	}
	e.answer, e.err = e.response.Answer(r)
	return e
}

func (p *prober) note(e exchange) exchange {
	if e.err == nil {
		p.readable++
		p.remarks = append(p.remarks, mlp.Remarks(e.response.Body)...)
	}
	return e
}

func describe(a mlp.Answer) string {
	if a.Kind == mlp.Located {
		return fmt.Sprintf("the position %.6f, %.6f within %d m at %d%%",
			a.Position.Latitude, a.Position.Longitude, a.Position.RadiusMetres, a.Position.ConfidencePercent)
	}
	return fmt.Sprintf("result %d (%v) in error format %d", int(a.Result), a.Result, a.Kind-mlp.Located)
}
