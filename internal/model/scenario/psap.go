package scenario

import (
	"errors"

	"github.com/e911twin/e911twin/proto/display"
)

// PSAP is an answering point.
type PSAP struct {
	Place
	ID          ID              `key:"id,required" doc:"Unique among all elements, carriers and groups."`
	Name        string          `key:"name" doc:"As displays show it. Default: the id."`
	County      string          `key:"county" json:"-" doc:"As the no-record-found report names it."`
	Positions   *int            `key:"positions" range:"0,100000" doc:"Call takers on duty all day. With 0 the PSAP is closed. Default: one for every trunk, so that no call waits."`
	Shifts      []Shift         `key:"shifts" doc:"Call takers by time of day, in place of positions."`
	AnswerTime  Time            `key:"answer_time" doc:"How long a free position rings before it answers. Default: none."`
	WrapUp      Time            `key:"wrap_up" doc:"How long a position stays busy after a call. Default: none."`
	Alternate   ID              `key:"alternate" doc:"The PSAP that takes its calls when its trunks are busy or it is closed."`
	Display     *display.Format `key:"display" doc:"The layout of its screens: ontario-cad, ontario-printer or bellsouth. Default: the profile's."`
	CAD         *CAD            `key:"cad" doc:"A port that spills its displays to your own dispatch system."`
	SIP         *SIPEquipment   `key:"sip" json:",omitzero" doc:"Outside equipment that takes its calls in a live network. The simulator still uses its positions."`
	Rebid       *Rebid          `key:"rebid" doc:"When its call takers ask for a fresh position."`
	CallControl *CallControl    `key:"call_control" doc:"What its call takers do when a caller hangs up first. It is refused on wireless calls."`
	Callback    *Callback       `key:"callback" json:",omitzero" doc:"How it calls back those whose calls were abandoned or cut off. Default: it does not."`
	Transfers   []Transfer      `key:"transfers" doc:"Where it sends the calls that it has answered."`
}

// Shift lasts until the next one starts.
type Shift struct {
	Place
	From      TimeOfDay `key:"from,required" doc:"When it starts each day. It lasts until the next shift starts."`
	Positions int       `key:"positions,required" range:"0,100000" doc:"Call takers on duty. With none the PSAP is closed."`
}

// Rebid is a call taker's habit of asking for a fresh position.
type Rebid struct {
	Place
	Share *Share `key:"share" doc:"The share of answered calls that are rebid. Default: all."`
	After Span   `key:"after,required" doc:"The time from answer to the first rebid."`
	Every *Span  `key:"every" doc:"The time between further rebids, at least 1s. Default: there are none."`
}

// CallControl is a call taker's use of a wireline call's held line (ATID-0004, section 3.2).
type CallControl struct {
	Place
	Hold     Time  `key:"hold" doc:"How long the line is kept after the caller hangs up. Default: not at all."`
	Ringback Share `key:"ringback" doc:"The share of held lines that are rung back at the end of the hold."`
	Talk     Time  `key:"talk" doc:"From ringback to forced disconnect."`
}

// Callback is a PSAP's call to a caller who was lost.
type Callback struct {
	Place
	Share  *Share `key:"share" doc:"The share of such callers who are called back. Default: all."`
	Talk   Time   `key:"talk,required" doc:"How long a position is busy with a callback that someone answers."`
	Failed Time   `key:"failed" doc:"How long it is busy if there is no number, or one that cannot be dialled. Default: not at all."`
}

// Transfer sends an answered call on.
type Transfer struct {
	Place
	Selective  *Agency `key:"selective" doc:"The agency, found by the caller's ESN."`
	Fixed      ID      `key:"fixed" doc:"One PSAP, whatever the ESN."`
	Share      *Share  `key:"share" doc:"The share of answered calls. Default: all."`
	After      *Time   `key:"after" doc:"How long the first call taker talks. Default: the call's talk time."`
	Talk       *Time   `key:"talk" doc:"How long the next call taker talks. Default: the call's talk time."`
	Conference Time    `key:"conference" doc:"How long the first call taker stays on once the next has answered. Default: not at all."`
}

func (t *Transfer) validate() error {
	if (t.Selective == nil) == (t.Fixed == "") {
		return errors.New("a transfer needs one of selective (police, fire or ambulance) and fixed (a PSAP's id)")
	}
	return nil
}
