package bus

import (
	"fmt"
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/proto/callevent"
)

var purposes = []callevent.Purpose{
	event.AtOnce:      callevent.Purpose_PURPOSE_UNSPECIFIED,
	event.ForRouting:  callevent.Purpose_PURPOSE_ROUTING,
	event.ForDispatch: callevent.Purpose_PURPOSE_DISPATCH,
}

func encodePosition(p event.Position) *callevent.Position {
	if !p.IsKnown() {
		return nil
	}
	return &callevent.Position{Lat: p.Lat, Lon: p.Lon, RadiusM: p.RadiusM, ConfidencePct: p.ConfidencePct}
}

func decodePosition(p *callevent.Position) event.Position {
	if p == nil {
		return event.Position{}
	}
	return event.Position{Lat: p.Lat, Lon: p.Lon, RadiusM: p.RadiusM, ConfidencePct: p.ConfidencePct}
}

// encodeLocation leaves out the outline, which never leaves an ECRF's process.
func encodeLocation(net *network.Network, l *event.Location) *callevent.Location {
	if l == nil {
		return nil
	}
	location := &callevent.Location{
		Position:        encodePosition(l.Position),
		WaitUs:          int64(l.Wait),
		EcrfTimeoutUs:   int64(l.ECRFTimeout),
		MaxUncertaintyM: l.MaxUncertaintyM,
		DeadlineUs:      int64(l.Deadline),
		Purpose:         purposes[l.Purpose],
		Renewable:       l.Renewable,
	}
	for _, r := range l.CallerReferences {
		location.CallerReferences = append(location.CallerReferences, r.URI)
	}
	for _, id := range l.ECRFs {
		location.Ecrfs = append(location.Ecrfs, nodeName(net, id))
	}
	for _, r := range l.References {
		reference := &callevent.Reference{Server: nodeName(net, r.Server), Uri: r.URI}
		location.References = append(location.References, reference)
	}
	return location
}

func (d *decoder) location(l *callevent.Location) *event.Location {
	if l == nil {
		return nil
	}
	purpose := slices.Index(purposes, l.Purpose)
	d.require(purpose >= 0, "purpose", l.Purpose.String())
	location := &event.Location{
		Position:        decodePosition(l.Position),
		Wait:            clock.Time(l.WaitUs),
		ECRFTimeout:     clock.Time(l.EcrfTimeoutUs),
		MaxUncertaintyM: l.MaxUncertaintyM,
		Deadline:        clock.Time(l.DeadlineUs),
		Purpose:         event.Purpose(max(0, purpose)),
		Renewable:       l.Renewable,
	}
	for _, uri := range l.CallerReferences {
		location.CallerReferences = append(location.CallerReferences, event.Reference{URI: uri})
	}
	for _, name := range l.Ecrfs {
		location.ECRFs = append(location.ECRFs, d.node(name))
	}
	for _, r := range l.References {
		location.References = append(location.References, event.Reference{Server: d.node(r.Server), URI: r.Uri})
	}
	return location
}

// staleBoundaries reads the file that a fault names, since it may be larger than NATS can carry. The end of the fault
// needs only the name.
func (d *decoder) staleBoundaries(e *callevent.Event, ecrf network.NodeID) *network.Boundaries {
	file := e.Fault.Boundaries
	switch {
	case file == "":
		return nil
	case e.Kind != callevent.Kind_KIND_FAIL:
		return &network.Boundaries{File: file}
	}
	boundaries, err := d.net.ReadStaleBoundaries(ecrf, file)
	if err != nil && d.err == nil {
		d.err = fmt.Errorf("the stale boundaries %s: %w", file, err)
	}
	return boundaries
}
