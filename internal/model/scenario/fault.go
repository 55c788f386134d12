package scenario

import (
	"fmt"
	"slices"
	"strings"
)

// Fault is one thing that goes wrong for a while. It has one of the keys from down to stale_boundaries.
type Fault struct {
	Place
	Down        ID   `key:"down" doc:"An element, trunk group or facility that fails."`
	Hung        ID   `key:"hung" doc:"An element that takes requests and never answers. No alarm tells its neighbours."`
	Slow        ID   `key:"slow" doc:"An element that takes delay longer over every message."`
	Cut         ID   `key:"cut" doc:"A trunk group that loses some or all of its trunks."`
	Link        []ID `key:"link" doc:"Two elements whose messages, both ways, suffer loss, delay or duplicate."`
	Partition   []ID `key:"partition" doc:"Two elements between which no message passes."`
	POI         ID   `key:"poi" doc:"An ALI host that loses its point of interconnection, and so its links to every MPC."`
	SS7         ID   `key:"ss7" json:",omitzero" doc:"A switch or tandem that loses its SS7 links. Its ISUP groups take no new calls, and its MF groups work."`
	Stale       ID   `key:"stale" doc:"A tandem or ALI host that takes no update of its records."`
	Emptied     ID   `key:"emptied" doc:"A tandem or ALI host that finds no record."`
	Errors      ID   `key:"errors" doc:"An MPC, or a carrier for all of its own, that answers SYSTEM FAILURE."`
	Malformed   ID   `key:"malformed" doc:"An MPC, or a carrier, whose answers are not well-formed XML."`
	Evacuate    ID   `key:"evacuate" doc:"A PSAP whose new calls go to its alternate. Those that it has are finished."`
	Switchover  ID   `key:"switchover" doc:"An ALI host that an operator makes the active one."`
	Surge       ID   `key:"surge" doc:"A switch whose traffic is multiplied by factor."`
	RedialStorm ID   `key:"redial_storm" doc:"A switch on which handsets dial again and again, whatever became of the last call."`

	StaleBoundaries ID `key:"stale_boundaries" json:",omitzero" doc:"An ECRF that answers from the older areas in file."`

	At  Span  `key:"at" doc:"When, from the start of the run. Default: 0s."`
	For *Span `key:"for" doc:"For how long. Default: to the end."`

	Trunks    *int     `key:"trunks" range:"1,100000" doc:"With cut: how many. Cuts that overlap take different trunks. Default: all."`
	Delay     *Span    `key:"delay" doc:"With slow or link: the time added."`
	Loss      *Share   `key:"loss" doc:"With link: the share of messages lost."`
	Duplicate *Share   `key:"duplicate" doc:"With link: the share of messages that arrive twice."`
	Share     *Share   `key:"share" doc:"With errors or malformed: the share of answers. Default: all."`
	Factor    *float64 `key:"factor" range:"1,1000" doc:"With surge: such as 5 for five times the calls."`
	Handsets  *int     `key:"handsets" range:"1,100000" doc:"With redial_storm: how many. Each redials at most 255 times."`
	Every     *Span    `key:"every" doc:"With redial_storm: the pause before each redial. Default: 5s."`
	Talk      *Span    `key:"talk" doc:"With redial_storm: how long each call keeps a call taker. Default: 10s."`
	File      Path     `key:"file" json:",omitzero" doc:"With stale_boundaries: a GeoJSON file, with the same property as the ECRF's own."`
}

// FaultKind is the key that says what a fault is.
type FaultKind string

// The kinds of fault. Each has a field in Fault and a row in Fault.kinds.
const (
	FaultDown        FaultKind = "down"
	FaultHung        FaultKind = "hung"
	FaultSlow        FaultKind = "slow"
	FaultCut         FaultKind = "cut"
	FaultLink        FaultKind = "link"
	FaultPartition   FaultKind = "partition"
	FaultPOI         FaultKind = "poi"
	FaultSS7         FaultKind = "ss7"
	FaultStale       FaultKind = "stale"
	FaultEmptied     FaultKind = "emptied"
	FaultErrors      FaultKind = "errors"
	FaultMalformed   FaultKind = "malformed"
	FaultEvacuate    FaultKind = "evacuate"
	FaultSwitchover  FaultKind = "switchover"
	FaultSurge       FaultKind = "surge"
	FaultRedialStorm FaultKind = "redial_storm"

	FaultStaleBoundaries FaultKind = "stale_boundaries"
)

// Kind is the fault's kind and what it names. Both are empty for a fault that has no kind.
func (f *Fault) Kind() (FaultKind, []ID) {
	row := f.row()
	return row.key, row.names
}

// Phrase is a format that describes the fault in a report. Its arguments are the first and last ids that it names.
func (f *Fault) Phrase() string { return f.row().phrase }

// IsTraffic reports whether the fault adds calls, and so cannot be injected into a running network.
func (f *Fault) IsTraffic() bool { return f.row().key.subject() == subjectTraffic }

// InjectableFaultKinds lists the kinds of fault that can be injected into a running network.
func InjectableFaultKinds() []string {
	var names []string
	for _, kind := range new(Fault).kinds() {
		if kind.key.subject() != subjectTraffic {
			names = append(names, string(kind.key))
		}
	}
	return names
}

// HasTwoEnds reports whether a fault of this kind names two elements.
func (k FaultKind) HasTwoEnds() bool { return k.subject() == subjectTwoElements }

// faultSubject is what a kind of fault applies to.
type faultSubject uint8

const (
	subjectOnePart faultSubject = iota
	subjectTwoElements
	subjectTraffic
)

func (k FaultKind) subject() faultSubject {
	switch k {
	case FaultLink, FaultPartition:
		return subjectTwoElements
	case FaultSurge, FaultRedialStorm:
		return subjectTraffic
	case FaultDown, FaultHung, FaultSlow, FaultCut, FaultPOI, FaultSS7, FaultStale, FaultEmptied, FaultErrors,
		FaultMalformed, FaultEvacuate, FaultSwitchover, FaultStaleBoundaries:
	}
	return subjectOnePart
}

func (f *Fault) row() faultKind {
	for _, kind := range f.kinds() {
		if kind.isGiven() {
			return kind
		}
	}
	return faultKind{}
}

// faultKind is one row of the table of kinds, with the ids that one fault gives for its key.
type faultKind struct {
	key    FaultKind
	names  []ID
	phrase string
	// needs and takes are the further keys that it must and may have.
	needs, takes string
}

func (k faultKind) isGiven() bool { return len(k.names) > 0 && k.names[0] != "" }

func (f *Fault) kinds() []faultKind {
	return []faultKind{
		{FaultDown, []ID{f.Down}, "%[1]s down", "", "for"},
		{FaultHung, []ID{f.Hung}, "%[1]s hung", "", "for"},
		{FaultSlow, []ID{f.Slow}, "%[1]s slow", "delay", "for"},
		{FaultCut, []ID{f.Cut}, "%[1]s cut", "", "trunks for"},
		{FaultLink, f.Link, "link from %[1]s to %[2]s impaired", "", "loss delay duplicate for"},
		{FaultPartition, f.Partition, "%[1]s cut off from %[2]s", "", "for"},
		{FaultPOI, []ID{f.POI}, "%[1]s without its point of interconnection", "", "for"},
		{FaultSS7, []ID{f.SS7}, "%[1]s without its SS7 links", "", "for"},
		{FaultStale, []ID{f.Stale}, "%[1]s with stale records", "", "for"},
		{FaultEmptied, []ID{f.Emptied}, "%[1]s with no records", "", "for"},
		{FaultErrors, []ID{f.Errors}, "%[1]s giving errors", "", "share for"},
		{FaultMalformed, []ID{f.Malformed}, "%[1]s giving malformed answers", "", "share for"},
		{FaultEvacuate, []ID{f.Evacuate}, "%[1]s evacuated", "", "for"},
		{FaultSwitchover, []ID{f.Switchover}, "switchover to %[1]s", "", ""},
		{FaultSurge, []ID{f.Surge}, "surge on %[1]s", "factor for", ""},
		{FaultRedialStorm, []ID{f.RedialStorm}, "redial storm on %[1]s", "handsets for", "every talk"},
		{FaultStaleBoundaries, []ID{f.StaleBoundaries}, "%[1]s with stale boundaries", "file", "for"},
	}
}

func (f *Fault) validate() error {
	var all []string
	var given []faultKind
	for _, kind := range f.kinds() {
		all = append(all, string(kind.key))
		if kind.isGiven() {
			given = append(given, kind)
		}
	}
	if len(given) != 1 {
		return fmt.Errorf("a fault needs exactly one of %s", strings.Join(all, ", "))
	}
	return f.validateKeys(given[0])
}

func (f *Fault) validateKeys(kind faultKind) error {
	needs := strings.Fields(kind.needs)
	takes := strings.Fields(kind.takes)
	for _, key := range []struct {
		name  string
		given bool
	}{
		{"for", f.For != nil},
		{"trunks", f.Trunks != nil},
		{"delay", f.Delay != nil},
		{"loss", f.Loss != nil},
		{"duplicate", f.Duplicate != nil},
		{"share", f.Share != nil},
		{"factor", f.Factor != nil},
		{"handsets", f.Handsets != nil},
		{"every", f.Every != nil},
		{"talk", f.Talk != nil},
		{"file", f.File != ""},
	} {
		needed := slices.Contains(needs, key.name)
		switch {
		case needed && !key.given:
			return fmt.Errorf("%s needs %s", kind.key, key.name)
		case key.given && !needed && !slices.Contains(takes, key.name):
			return fmt.Errorf("%s does not go with %s", key.name, kind.key)
		}
	}
	switch {
	case (f.Link != nil || f.Partition != nil) && (len(kind.names) != 2 || kind.names[0] == kind.names[1]):
		return fmt.Errorf("%s takes two elements, such as [ali1, ali2]", kind.key)
	case f.Link != nil && f.Loss == nil && f.Delay == nil && f.Duplicate == nil:
		return fmt.Errorf("link needs one or more of %s", strings.Join(takes[:3], ", "))
	}
	return nil
}

// Facility is a cable, a building or anything else whose loss takes several things with it.
type Facility struct {
	Place
	ID      ID             `key:"id,required" doc:"Unique among all elements, carriers and groups."`
	Carries []ID           `key:"carries" doc:"The elements, trunk groups and earlier facilities that fail with it."`
	Links   []FacilityLink `key:"links" doc:"The data links that ride on it."`
}

// FacilityLink is a data link between two elements.
type FacilityLink struct {
	Place
	From ID `key:"from,required" doc:"One end."`
	To   ID `key:"to,required" doc:"The other end."`
}

// FailureRate is how often a part fails, and for how long.
type FailureRate struct {
	Place
	Of      ID      `key:"of,required" doc:"An element, a trunk group or a facility; or a kind (msc, tandem, psap, ali, mpc, ecrf, lis, trunk_group, facility), for each such part with no rate of its own."`
	PerYear float64 `key:"per_year,required" range:"0,100000" doc:"Failures in a year of running."`
	Repair  Span    `key:"repair,required" doc:"The mean time to repair."`
}
