package console

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strconv"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/provenance"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/provision"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

// The limits of a run, which shares its machine with the live network.
const (
	maxScenarioBytes = 4 << 20
	maxRunCalls      = 50_000_000
	maxRunTrunks     = 200_000
	maxRunElements   = 2_000
	maxCallsPerHour  = 500_000
	maxProblemsTold  = 100
)

// runRequest is a validated request for a run.
type runRequest struct {
	kind     runKind
	net      *network.Network
	warnings []scenario.Problem
	length   traffic.Length
	plan     *traffic.Plan
	seed     uint64
	origin   provenance.Origin
	size     sizeSettings
	// sheets is nil unless the network came from uploaded spreadsheets.
	sheets *spreadsheets
}

// readRunRequest parses and validates a request for a run. Unless it returns an error, the caller must discard the
// request's spreadsheets.
func (c *Console) readRunRequest(r *http.Request, data []byte) (*runRequest, error) {
	o := &runRequest{net: c.net, origin: c.origin}
	if err := o.read(r, data); err != nil {
		o.sheets.discard()
		return nil, err
	}
	return o, nil
}

func (o *runRequest) read(r *http.Request, data []byte) (err error) {
	if err := o.readSettings(r.URL.Query()); err != nil {
		return err
	}
	if err := o.readUpload(r, data); err != nil {
		return err
	}
	o.origin.Command = o.command()
	o.plan, err = traffic.NewPlan(o.net, o.length)
	if err != nil {
		return badRequest("%v", err)
	}
	return o.checkLimits()
}

// readUpload builds the uploaded network. If nothing was uploaded, the run uses the network that is up.
func (o *runRequest) readUpload(r *http.Request, data []byte) error {
	if boundary := formBoundary(r); boundary != "" {
		return o.importSpreadsheets(data, boundary)
	}
	if len(data) == 0 && !r.URL.Query().Has("name") {
		return nil
	}
	name, err := fileName(r)
	if err != nil {
		return err
	}
	return o.build(r.Context(), name, data)
}

func (o *runRequest) readSettings(query url.Values) (err error) {
	if err := o.size.checkKeys(query); err != nil {
		return err
	}
	o.kind = runKind(cmp.Or(query.Get("kind"), string(simulation)))
	if o.kind != simulation && o.kind != sizingRun {
		return badRequest("kind must be %s or %s", simulation, sizingRun)
	}
	if err := o.size.read(query, o.kind); err != nil {
		return err
	}
	if o.seed, err = strconv.ParseUint(cmp.Or(query.Get("seed"), "1"), 10, 64); err != nil {
		return badRequest("seed must be a whole number")
	}
	calls := query.Get("calls")
	duration := query.Get("duration")
	switch {
	case calls != "" && duration != "":
		return badRequest("give calls or duration, and not both")
	case calls != "":
		if o.length.Calls, err = strconv.ParseUint(calls, 10, 64); err != nil || o.length.Calls == 0 {
			return badRequest("calls must be a whole number, and at least 1")
		}
	case duration != "":
		if o.length.Duration, err = clock.Parse(duration); err != nil || o.length.Duration == 0 {
			return badRequest("duration must be a time such as 90m or 30d")
		}
	}
	return nil
}

// build compiles an uploaded scenario, which may not name any file, address or URL.
func (o *runRequest) build(ctx context.Context, name string, data []byte) error {
	loaded, err := provision.LoadUpload(ctx, name, data)
	if wrong, is := errors.AsType[*scenario.Problems](err); is {
		return &userError{
			status:   http.StatusUnprocessableEntity,
			Message:  name + " has " + textfmt.Plural(len(wrong.Errors), "error"),
			Problems: wrong.Errors[:min(len(wrong.Errors), maxProblemsTold)],
		}
	} else if err != nil {
		return err
	}
	warnings := loaded.Problems.Warnings
	o.net = loaded.Net
	o.origin = provenance.New("", o.net.Scenario)
	o.warnings = warnings[:min(len(warnings), maxProblemsTold)]
	return nil
}

func (o *runRequest) checkLimits() error {
	trunks := 0
	for i := range o.net.Groups {
		trunks += int(o.net.Groups[i].Trunks)
	}
	perHour := slices.Max(o.plan.Shape.Endless.Calls[:])
	for _, limit := range []struct {
		what      string
		has, most float64
	}{
		{"calls", o.plan.ExpectedCalls(), maxRunCalls},
		{"calls in its warm-up", perHour * o.plan.WarmUp.Hours(), maxRunCalls / 10},
		{"calls in its busy hour", perHour, maxCallsPerHour},
		{"trunks", float64(trunks), maxRunTrunks},
		{"elements", float64(len(o.net.Nodes) - 1), maxRunElements},
	} {
		if limit.has > limit.most {
			return badRequest("the run would have %s %s, and the console's limit is %s; the command line takes more",
				textfmt.Count(int64(limit.has)), limit.what, textfmt.Count(int64(limit.most)))
		}
	}
	return nil
}

// command returns the command line that gives the same result.
func (o *runRequest) command() string {
	subject := textfmt.ShellWord(o.net.Scenario.File)
	if o.sheets != nil {
		subject = o.sheets.arguments()
	}
	command := fmt.Sprintf("e911twin %s %s --seed %d", o.kind, subject, o.seed)
	for _, flag := range o.size.flags {
		command += " " + flag
	}
	if o.length.Calls > 0 {
		command += fmt.Sprint(" --calls ", o.length.Calls)
	} else if o.length.Duration > 0 {
		command += fmt.Sprint(" --duration ", o.length.Duration)
	}
	return command
}
