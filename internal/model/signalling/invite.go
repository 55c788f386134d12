package signalling

import (
	"cmp"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/proto/nanp"
	"github.com/e911twin/e911twin/proto/pidf"
	"github.com/e911twin/e911twin/proto/sipmsg"
)

// Invite is what the INVITE carries for a Setup, or for a call that is offered to outside equipment. If the call has
// neither a position nor a reference, its location is looked up by the pANI, as a gateway from ISUP or MF would have
// to do.
func Invite(net *network.Network, m *event.Message) sipmsg.Invite {
	invite := sipmsg.Invite{Callback: m.Callback, ESRD: m.PANI}
	carried := m.Location()
	for _, reference := range carried.References {
		invite.References = append(invite.References, cmp.Or(reference.URI, simulatedURI(reference.Server, m.Call)))
	}
	var location *pidf.Location
	if carried.Position.IsKnown() {
		location = LocationAt(carried.Position)
	} else if invite.References == nil {
		location = SiteOf(net, m.PANI, net.Directory.Lookup(m.PANI))
	}
	if location != nil {
		entity := "pres:" + cmp.Or(m.PANI.Digits(), "anonymous") + "@e911twin.invalid"
		invite.Location = &pidf.Document{Entity: entity, Locations: []pidf.Location{*location}}
	}
	return invite
}

// readLocation gives a Setup the position or the references in an INVITE that Invite wrote.
func readLocation(net *network.Network, invite sipmsg.Invite, m *event.Message) {
	var carried event.Location
	if !IsSite(invite.Location) {
		carried.Position = PositionIn(invite.Location)
	}
	for _, uri := range invite.References {
		reference := event.Reference{URI: uri}
		for _, server := range net.LocationServers {
			if strings.HasPrefix(uri, ReferenceURI(server, "")) {
				reference.Server = server
			}
		}
		if uri == simulatedURI(reference.Server, m.Call) {
			reference.URI = ""
		}
		carried.References = append(carried.References, reference)
	}
	if carried.Position.IsKnown() || carried.References != nil {
		m.SetLocation(carried)
	}
}

// ReferenceURI is a reference as it is written between the twin's own elements, with the server's made-up address.
func ReferenceURI(server network.NodeID, token string) string {
	return "http://" + addressOf(server).Addr().String() + "/" + token
}

// simulatedURI stands for a reference in a capture of the simulator, which has no secret to make a token with.
func simulatedURI(server network.NodeID, call event.CallID) string {
	return ReferenceURI(server, "simulated-call-"+call.String())
}

// LocationAt gives a position as a circle, or as a point if it is exact.
func LocationAt(position event.Position) *pidf.Location {
	shape := &pidf.Shape{
		Kind:         pidf.Circle,
		Centre:       pidf.Position{Latitude: position.Lat, Longitude: position.Lon},
		RadiusMetres: float64(position.RadiusM),
	}
	if position.RadiusM == 0 {
		shape.Kind = pidf.Point
	}
	location := &pidf.Location{Shape: shape}
	// RFC 7459 has no way to write certainty.
	if position.ConfidencePct < 100 {
		location.ConfidencePercent = float64(position.ConfidencePct)
	}
	return location
}

// The methods by which a site is found (RFC 4119, section 6.1).
const (
	cellMethod = "Cell"
	lineMethod = "Wiremap"
)

// IsSite reports whether a location object of the twin's has a cell site or a line, and not a caller's own position.
func IsSite(document *pidf.Document) bool {
	return document != nil && slices.ContainsFunc(document.Locations, func(location pidf.Location) bool {
		return location.Method == cellMethod || location.Method == lineMethod
	})
}

// SiteOf gives a sector as a circle around its tower, and any address in its record as civic text. The record may be
// nil. The result is nil for a number that is no sector's or line's, and for one that has neither.
func SiteOf(net *network.Network, pANI nanp.Number, record *network.Record) *pidf.Location {
	id, known := net.SectorOf(pANI)
	if !known {
		return nil
	}
	sector := &net.Sectors[id]
	location := pidf.Location{Method: cellMethod}
	if sector.Wireline {
		location.Method = lineMethod
	}
	if sector.Site.Placed {
		location.Shape = &pidf.Shape{
			Kind:         pidf.Circle,
			Centre:       pidf.Position{Latitude: sector.Site.Lat, Longitude: sector.Site.Lon},
			RadiusMetres: sector.Site.RadiusM,
		}
	}
	if record != nil && strings.TrimSpace(record.Address) != "" {
		location.Civic = pidf.Civic{
			pidf.Description: shortened(record.Address),
			pidf.City:        shortened(net.Zones[sector.Zone].Municipality),
		}
	}
	if location.Shape == nil && location.Civic == nil {
		return nil
	}
	return &location
}

// shortened keeps a scenario's text from making an INVITE too large to send.
func shortened(text string) string {
	const mostCharacters = 200
	runes := []rune(text)
	return string(runes[:min(len(runes), mostCharacters)])
}
