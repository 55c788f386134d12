// Package calculator answers one question with the teletraffic formulas: whichever quantity is
// left out is solved for. Its messages name the flags of the erlang command.
package calculator

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/e911twin/e911twin/loadtest/erlang"
)

// Offer is traffic as the user gave it. A nil value or a zero time is unknown.
type Offer struct {
	Erlangs, CCS, CallsPerHour *float64
	Talk                       time.Duration
}

// erlangs returns the offered traffic, or nil if that is the unknown.
func (o Offer) erlangs() (*float64, error) {
	var given []float64
	if o.Erlangs != nil {
		given = append(given, *o.Erlangs)
	}
	if o.CCS != nil {
		given = append(given, *o.CCS/erlang.CCSPerErlang)
	}
	if o.CallsPerHour != nil && o.Talk > 0 {
		given = append(given, erlang.Load(*o.CallsPerHour, o.Talk))
	}
	switch {
	case len(given) == 0:
		return nil, nil
	case len(given) > 1:
		return nil, errors.New("give the traffic one way: --traffic, --ccs, or --calls with --talk")
	case given[0] > erlang.Max:
		return nil, fmt.Errorf("%v erlangs is more than the limit of %d", given[0], erlang.Max)
	}
	return &given[0], nil
}

// Traffic is one load in every unit that the question allows.
type Traffic struct {
	Erlangs      float64  `json:"erlangs"`
	CCS          float64  `json:"ccs"`
	CallsPerHour *float64 `json:"calls_per_hour,omitempty"`
	TalkSeconds  *float64 `json:"talk_s,omitempty"`
}

func (o Offer) at(erlangs float64) Traffic {
	t := Traffic{Erlangs: erlangs, CCS: erlangs * erlang.CCSPerErlang, CallsPerHour: o.CallsPerHour}
	switch {
	case o.Talk > 0:
		t.TalkSeconds = new(o.Talk.Seconds())
		if o.CallsPerHour == nil {
			t.CallsPerHour = new(erlangs * 3600 / o.Talk.Seconds())
		}
	case o.CallsPerHour != nil && *o.CallsPerHour > 1e-9:
		t.TalkSeconds = new(erlangs * 3600 / *o.CallsPerHour)
	}
	return t
}

func (t Traffic) String() string {
	text := fmt.Sprintf("%s erlangs, %s CCS", figure(t.Erlangs), figure(t.CCS))
	if t.CallsPerHour != nil && t.TalkSeconds != nil {
		text += fmt.Sprintf(", %s calls an hour of %s s", figure(*t.CallsPerHour), figure(*t.TalkSeconds))
	}
	return text
}

const trafficFlags = "the traffic (--traffic, --ccs, or --calls with --talk)"

// quantity is one of a question's inputs. Exactly one must be left out, to be solved for.
type quantity struct {
	name, flags string
	known       bool
}

func unknownOf(quantities ...quantity) (string, error) {
	var all, missing []string
	var unknown string
	for _, q := range quantities {
		all = append(all, q.flags)
		if !q.known {
			unknown = q.name
			missing = append(missing, q.flags)
		}
	}
	switch len(missing) {
	case 1:
		return unknown, nil
	case 0:
		return "", fmt.Errorf("nothing is left to solve for; leave out one of: %s", strings.Join(all, "; "))
	}
	return "", fmt.Errorf("only one unknown can be solved for, and these are missing: %s", strings.Join(missing, "; "))
}
