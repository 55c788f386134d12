package mlp

import (
	"fmt"
	"strconv"
	"time"

	"github.com/e911twin/e911twin/proto/nanp"
)

const (
	timeLayout      = "20060102150405"
	referenceSystem = "www.epsg.org#4326"
)

// AnswerKind is one of the three forms of an answer.
type AnswerKind uint8

// The forms of 7.3.1 and 7.3.2.
const (
	Located       AnswerKind = iota + 1
	PositionError            // error format 1: the request was processed, and there is no fix
	RequestError             // error format 2: the request was not processed
)

// Answer is an ELIA. A RequestError has only a Result and a Detail.
type Answer struct {
	Kind     AnswerKind
	MSIDType MSIDType
	MSID     nanp.Number
	ESRD     nanp.Number
	ESRK     nanp.Number
	Time     time.Time // to the second; zero in an answer whose time could not be read
	Position Position  // if Located
	Result   Result    // unless Located
	Detail   string    // add_info, unless Located
}

// Locate answers the request with a position.
func (r Request) Locate(p Position, at time.Time) Answer {
	return Answer{
		Kind:     Located,
		MSIDType: r.MSIDType.orDefault(),
		MSID:     r.MSID,
		ESRD:     r.ESRD,
		ESRK:     r.ESRK,
		Time:     at,
		Position: p,
	}
}

// Fail answers the request in error format 1. With UnknownSubscriber it is the answer to a heartbeat.
func (r Request) Fail(result Result, at time.Time) Answer {
	a := r.Locate(Position{}, at)
	a.Kind = PositionError
	a.Result = result
	return a
}

// Refuse is an answer in error format 2. The detail may be empty.
func Refuse(result Result, detail string) Answer {
	return Answer{Kind: RequestError, Result: result, Detail: detail}
}

// Healthy reports whether an answer to a heartbeat shows a working MPC (7.4.2).
func (a Answer) Healthy() bool { return a.Kind != Located && a.Result == UnknownSubscriber }

func (a Answer) validate() error {
	switch {
	case a.Kind < Located || a.Kind > RequestError:
		return fmt.Errorf("%d is not a kind of answer", a.Kind)
	case a.Result < 0:
		return fmt.Errorf("%d is not a result", a.Result)
	case a.Time.UTC().Year() < 0 || a.Time.UTC().Year() > 9999:
		return fmt.Errorf("the year of %v is not four digits", a.Time)
	case a.Kind == Located:
		if err := a.Position.Validate(); err != nil {
			return err
		}
	}
	return a.MSIDType.validate()
}

// Marshal writes the answer, with its time in UTC.
func (a Answer) Marshal() ([]byte, error) {
	if err := a.validate(); err != nil {
		return nil, err
	}
	var d document
	d.Lines(`<?xml version="1.0"?>`, `<!DOCTYPE svc_result SYSTEM "MLP_SVC_RESULT_320.DTD">`,
		`<svc_result ver="3.2.0">`, `<eme_lia ver="3.2.0">`)
	if a.Kind == RequestError {
		d.result(a)
	} else {
		d.Lines(`<eme_pos>`)
		d.msid(a.MSIDType, a.MSID)
		d.outcome(a)
		d.keys(a.ESRD, a.ESRK)
		d.Lines(`</eme_pos>`)
	}
	d.Lines(`</eme_lia>`, `</svc_result>`)
	return d.Bytes(), nil
}

func (d *document) outcome(a Answer) {
	stamp := `<time utc_off="0000">` + a.Time.UTC().Format(timeLayout) + `</time>`
	if a.Kind == PositionError {
		d.Lines(`<poserr>`)
		d.result(a)
		d.Lines(stamp, `</poserr>`)
		return
	}
	d.Lines(`<pd>`, stamp, `<shape>`, `<CircularArea srsName="`+referenceSystem+`">`, `<coord>`)
	d.Optional("X", latitude.format(a.Position.Latitude))
	d.Optional("Y", longitude.format(a.Position.Longitude))
	d.Lines(`</coord>`)
	d.Optional("radius", strconv.Itoa(a.Position.RadiusMetres))
	d.Lines(`</CircularArea>`, `</shape>`)
	d.Optional("lev_conf", strconv.Itoa(a.Position.ConfidencePercent))
	d.Lines(`</pd>`)
}

func (d *document) result(a Answer) {
	d.Line(`<result resid="%s">%s</result>`, strconv.Itoa(int(a.Result)), a.Result.String())
	d.Optional("add_info", fmt.Sprintf("%.1000s", a.Detail))
}
