package signalling

import (
	"strings"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/proto/nanp"
	"github.com/e911twin/e911twin/proto/pidf"
	"github.com/e911twin/e911twin/proto/sipmsg"
)

// Invite is what an INVITE carries for a call with the given numbers. Its location is looked up by the pANI, as a
// gateway from ISUP or MF would have to do.
func Invite(net *network.Network, pANI, callback nanp.Number) sipmsg.Invite {
	return sipmsg.Invite{Callback: callback, ESRD: pANI, Location: siteOf(net, pANI)}
}

// siteOf gives a sector as a circle around its tower, and any address as civic text. It is nil for a number that is
// no sector's or line's, and for one that has neither.
func siteOf(net *network.Network, pANI nanp.Number) *pidf.Document {
	id, known := net.SectorOf(pANI)
	if !known {
		return nil
	}
	sector := &net.Sectors[id]
	location := pidf.Location{Method: "Cell"}
	if sector.Wireline {
		location.Method = "Wiremap"
	}
	if sector.Site.Placed {
		location.Shape = &pidf.Shape{
			Kind:         pidf.Circle,
			Centre:       pidf.Position{Latitude: sector.Site.Lat, Longitude: sector.Site.Lon},
			RadiusMetres: sector.Site.RadiusM,
		}
	}
	record := net.Directory.Lookup(pANI)
	if record != nil && strings.TrimSpace(record.Address) != "" {
		location.Civic = pidf.Civic{
			pidf.Description: shortened(record.Address),
			pidf.City:        shortened(net.Zones[sector.Zone].Municipality),
		}
	}
	if location.Shape == nil && location.Civic == nil {
		return nil
	}
	return &pidf.Document{Entity: "pres:" + pANI.Digits() + "@e911twin.invalid", Locations: []pidf.Location{location}}
}

// shortened keeps a scenario's text from making an INVITE too large to send.
func shortened(text string) string {
	const mostCharacters = 200
	runes := []rune(text)
	return string(runes[:min(len(runes), mostCharacters)])
}
