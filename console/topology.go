package console

import (
	"maps"
	"net/http"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/proto/nanp"
)

const maxSectorsListed = 50

// topology is what does not change while the network is up.
type topology struct {
	Scenario    string       `json:"scenario"`
	Profile     string       `json:"profile"`
	Elements    []element    `json:"elements"`
	TrunkGroups []trunkGroup `json:"trunk_groups"`
	Facilities  []string     `json:"facilities"`
	Sectors     int          `json:"sectors"`
	// Areas counts those of the boundaries. StaleFiles are the files that a stale_boundaries fault may name.
	Areas      int      `json:"areas"`
	StaleFiles []string `json:"stale_files,omitempty"`
	// BusyHourCalls is the scenario's own traffic at its heaviest.
	BusyHourCalls float64 `json:"busy_hour_calls"`
}

type element struct {
	ID      string `json:"id"`
	Role    string `json:"role"`
	Name    string `json:"name,omitempty"`
	Mate    string `json:"mate,omitempty"`
	Carrier string `json:"carrier,omitempty"`
	// PlacedSectors counts a PSAP's sectors that can be drawn on the map.
	PlacedSectors int `json:"placed_sectors,omitempty"`
	// RoutesByLocation is set for a tandem that does. Outside is set for an ECRF or an MPC that is not the twin's.
	RoutesByLocation bool `json:"routes_by_location,omitempty"`
	Outside          bool `json:"outside,omitempty"`
}

type trunkGroup struct {
	ID   string `json:"id"`
	From string `json:"from"`
	// To is empty for a pool of ESRKs.
	To         string `json:"to,omitempty"`
	Trunks     int32  `json:"trunks"`
	Signalling string `json:"signalling"`
}

func (c *Console) getNetwork(w http.ResponseWriter, _ *http.Request) error {
	net := c.net
	t := topology{
		Scenario:    net.Name,
		Profile:     net.Profile.String(),
		TrunkGroups: []trunkGroup{},
		Facilities:  []string{},
		Sectors:     len(net.Sectors),
		StaleFiles:  slices.Sorted(maps.Keys(net.OtherBoundaryFiles())),
	}
	if net.Boundaries != nil {
		t.Areas = len(net.Boundaries.PSAPs)
	}
	placed := map[network.NodeID]int{}
	for i := range net.Sectors {
		if sector := &net.Sectors[i]; sector.Site.Placed && !sector.Wireline {
			placed[net.Zones[sector.Zone].PSAP]++
		}
	}
	_, t.BusyHourCalls = busyHour(net)
	for _, id := range net.Elements() {
		node := &net.Nodes[id]
		e := element{
			ID: node.ID, Role: node.Role.String(), Mate: c.idOf(node.Mate), PlacedSectors: placed[id],
			RoutesByLocation: node.ByLocation != nil, Outside: node.URL != "",
		}
		if node.PSAP != nil {
			e.Name = node.PSAP.Name
		} else if node.Role.OfCarrier() {
			e.Carrier = net.Carriers[node.Carrier].Name
		}
		t.Elements = append(t.Elements, e)
	}
	for _, group := range net.Groups[1:] {
		g := trunkGroup{
			ID:         group.ID,
			From:       c.idOf(group.From),
			To:         c.idOf(group.To),
			Trunks:     group.Trunks,
			Signalling: group.Signalling.String(),
		}
		if group.Pool != nil {
			g.To = ""
			g.Signalling = "ESRK"
		}
		t.TrunkGroups = append(t.TrunkGroups, g)
	}
	for _, facility := range net.Facilities {
		t.Facilities = append(t.Facilities, facility.ID)
	}
	return reply(w, http.StatusOK, t)
}

// idOf returns an element's id, or "" for the zero NodeID.
func (c *Console) idOf(id network.NodeID) string {
	if id == 0 {
		return ""
	}
	return c.net.Nodes[id].ID
}

// sector is a call's true origin, which may differ from what the databases say.
type sector struct {
	ESRD     nanp.Number `json:"esrd"`
	Switch   string      `json:"switch"`
	ESN      network.ESN `json:"esn"`
	PSAP     string      `json:"psap"`
	Address  string      `json:"address"`
	Wireline bool        `json:"wireline"`
	Phase2   bool        `json:"phase2"`
	Lat      float64     `json:"lat"`
	Lon      float64     `json:"lon"`
	Azimuth  float64     `json:"azimuth_deg"`
	Beam     float64     `json:"beam_deg"`
	RadiusM  float64     `json:"radius_m"`
}

func (c *Console) sector(id network.SectorID) sector {
	from := &c.net.Sectors[id]
	zone := &c.net.Zones[from.Zone]
	site := from.Site
	s := sector{
		ESRD:     from.ESRD,
		Switch:   c.idOf(from.Switch),
		ESN:      zone.ESN,
		PSAP:     c.idOf(zone.PSAP),
		Wireline: from.Wireline,
		Phase2:   from.Phase2,
		Lat:      site.Lat,
		Lon:      site.Lon,
		Azimuth:  site.AzimuthDeg,
		Beam:     site.BeamDeg,
		RadiusM:  site.RadiusM,
	}
	if record := c.net.Directory.Lookup(from.ESRD); record != nil {
		s.Address = record.Summary()
	}
	return s
}

func (c *Console) findSectors(w http.ResponseWriter, r *http.Request) error {
	found := struct {
		Sectors []sector `json:"sectors"`
		Total   int      `json:"total"`
	}{Sectors: []sector{}}
	wanted := strings.Fields(strings.ToLower(r.FormValue("q")))
sectors:
	for id := range c.net.Sectors {
		s := c.sector(network.SectorID(id))
		text := strings.ToLower(strings.Join([]string{s.ESRD.String(), s.ESRD.Digits(), s.Switch, s.PSAP, s.Address},
			" "))
		for _, word := range wanted {
			if !strings.Contains(text, word) {
				continue sectors
			}
		}
		found.Total++
		if found.Total <= maxSectorsListed {
			found.Sectors = append(found.Sectors, s)
		}
	}
	return reply(w, http.StatusOK, found)
}
