// Package isupdecode explains ISUP messages from hex or from a capture.
package isupdecode

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/e911twin/e911twin/proto/isup"
	"github.com/e911twin/e911twin/proto/nanp"
)

// Settings holds what the three trunk options are tried with, and how much is listed.
type Settings struct {
	Shared     bool // the group is not dedicated to 9-1-1
	RequireOLI bool
	Limit      int // messages to list, or 0 for all; the counts always cover every one
}

// Report is the messages and their counts. Total is the sum of Types, Other and Malformed.
type Report struct {
	Messages  []Message      `json:"messages"`
	Total     int            `json:"total"`
	Types     map[string]int `json:"types"`
	Options   map[string]int `json:"options"` // IAMs, by the options that they match
	Other     int            `json:"other"`   // not ISUP, or of a type that is not read
	Malformed int            `json:"malformed"`
	// ITU counts the messages among Other that are ITU ISUP.
	ITU int `json:"itu,omitempty"`
	// Retransmissions are SCTP chunks that repeat an earlier one. They are no part of Total.
	Retransmissions int `json:"retransmissions,omitempty"`

	// Fault is the first malformed packet of a capture, and why it could not be read to its end.
	Fault error `json:"-"`
}

// Message is one message. One that could not be read has only its number, time and error.
type Message struct {
	// Number is that of the frame, in a capture.
	Number int    `json:"number"`
	Time   string `json:"time,omitempty"`
	Error  string `json:"error,omitempty"`
	*Header
	Cause      *isup.Cause `json:"cause,omitempty"`
	Continuity *bool       `json:"continuity,omitempty"`
	IAM        *IAM        `json:"iam,omitempty"`
}

// Header is what every message has.
type Header struct {
	Type        isup.MessageType `json:"type"`
	Origin      isup.PointCode   `json:"origin"`
	Destination isup.PointCode   `json:"destination"`
	Circuit     isup.Circuit     `json:"circuit"`
}

// IAM is a call's digits and what comes of them.
type IAM struct {
	Called      nanp.Number      `json:"called"`
	Calling     nanp.Number      `json:"calling,omitempty"`
	Charge      nanp.Number      `json:"charge,omitempty"`
	Generic     nanp.Number      `json:"generic_digits,omitempty"`
	GenericType *isup.DigitsType `json:"generic_digits_type,omitempty"`
	Category    isup.Category    `json:"category"`
	OLI         *isup.OLI        `json:"oli,omitempty"`
	Options     []string         `json:"options"`
	Trunks      []Trunk          `json:"trunks"`
}

// Outcome is what a tandem does with a call.
type Outcome string

// The outcomes. A routed call is still default routed if its pANI is not in the tandem's database.
const (
	Routed        Outcome = "routed"
	DefaultRouted Outcome = "default_routed"
	Refused       Outcome = "refused"
)

// Trunk is what a group with one trunk option makes of an IAM.
type Trunk struct {
	Option   isup.TrunkOption `json:"option"`
	Outcome  Outcome          `json:"outcome"`
	PANI     nanp.Number      `json:"pani,omitempty"`
	Callback nanp.Number      `json:"callback,omitempty"`
	Cause    isup.Cause       `json:"cause,omitempty"`
	Reason   string           `json:"reason,omitempty"`
}

// Read decodes a capture or hex, whichever r holds. All hex must be readable; a capture is read as far as it can be.
func Read(ctx context.Context, r io.Reader, s Settings) (Report, error) {
	report := Report{Messages: []Message{}, Types: map[string]int{}, Options: map[string]int{}}
	buffered := bufio.NewReader(r)
	if start, _ := buffered.Peek(4); isup.IsCapture(start) {
		err := report.addCapture(ctx, buffered, s)
		return report, err
	}
	messages, err := readHex(buffered)
	for _, m := range messages {
		if err := report.add(isup.Packet{Data: m.data}, s); err != nil {
			return Report{}, fmt.Errorf(
				"the message on line %d: %w (want ANSI ISUP, from MTP3's service information octet on)", m.line, err)
		}
	}
	return report, err
}

func (r *Report) addCapture(ctx context.Context, file io.Reader, s Settings) error {
	capture, err := isup.NewCaptureReader(file)
	if err != nil {
		return err
	}
	for ctx.Err() == nil {
		packet, err := capture.Next()
		r.Retransmissions = capture.Retransmissions()
		switch {
		case errors.Is(err, io.EOF) && r.Total == 0 && capture.Frames() > 0:
			return fmt.Errorf("none of its %d frames has an SS7 message", capture.Frames())
		case errors.Is(err, io.EOF) && r.ITU > 0 && len(r.Types) == 0:
			r.Fault = errITU
			return nil
		case errors.Is(err, io.EOF):
			return nil
		case err != nil && r.Total == 0:
			return err
		case err != nil:
			r.Fault = errors.Join(r.Fault, fmt.Errorf("after packet %d: %w", capture.Frames(), err))
			return nil
		}
		err = r.add(packet, s)
		if r.Fault == nil && r.Malformed > 0 {
			r.Fault = fmt.Errorf("packet %d: %w", packet.Frame, err)
		}
	}
	return ctx.Err()
}

func (r *Report) add(packet isup.Packet, s Settings) error {
	r.Total++
	m, err := isup.Parse(packet.Data)
	switch {
	case err != nil && isITU(packet.Data):
		err = errITU
		r.ITU++
		r.Other++
	case errors.Is(err, isup.ErrNotISUP) || errors.Is(err, isup.ErrMessageType):
		r.Other++
	case err != nil:
		r.Malformed++
	default:
		r.Types[m.Type.String()]++
	}
	if m.Type == isup.IAM {
		r.Options[either(optionNames(m.Digits))]++
	}
	if s.Limit > 0 && r.Total > s.Limit {
		return err
	}
	listed := Message{Number: cmp.Or(packet.Frame, r.Total)}
	if !packet.Time.IsZero() {
		listed.Time = packet.Time.Format("2006-01-02T15:04:05.000000Z07:00")
	}
	if err != nil {
		listed.Error = err.Error()
	} else {
		listed.describe(m, s)
	}
	r.Messages = append(r.Messages, listed)
	return err
}

func (l *Message) describe(m isup.Message, s Settings) {
	l.Header = &Header{m.Type, m.Origin, m.Destination, m.Circuit}
	switch m.Type {
	case isup.IAM:
		l.IAM = explain(m.Digits, s)
		l.Continuity = &m.Continuity
	case isup.COT:
		l.Continuity = &m.Continuity
	case isup.REL:
		l.Cause = &m.Cause
	}
}

func explain(d isup.Digits, s Settings) *IAM {
	iam := &IAM{
		Called:   d.Called,
		Calling:  d.Calling,
		Charge:   d.Charge,
		Generic:  d.Generic,
		Category: d.Category,
		Options:  optionNames(d),
	}
	if d.Generic != 0 {
		iam.GenericType = &d.GenericType
	}
	if !d.NoOLI {
		iam.OLI = &d.OLI
	}
	for _, option := range []isup.TrunkOption{isup.WirelessStandard, isup.WirelessCalled, isup.E911Standard} {
		got := isup.Group{Option: option, Dedicated: !s.Shared, RequireOLI: s.RequireOLI}.Receive(d)
		outcome := Routed
		if got.Refused() {
			outcome = Refused
		} else if got.PANI == 0 {
			outcome = DefaultRouted
		}
		iam.Trunks = append(iam.Trunks, Trunk{option, outcome, got.PANI, got.Callback, got.Cause, got.Reason()})
	}
	return iam
}

func optionNames(d isup.Digits) []string {
	names := []string{}
	for _, o := range isup.Identify(d) {
		names = append(names, o.String())
	}
	return names
}

func either(names []string) string {
	if len(names) == 0 {
		return "none"
	}
	return strings.Join(names, " or ")
}
