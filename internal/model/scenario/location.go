package scenario

import "slices"

// RoutesBy is what a tandem chooses a call's PSAP by.
type RoutesBy uint8

// The ways of routing.
const (
	ByESRD RoutesBy = iota
	ByLocation
)

func (RoutesBy) words() []string  { return []string{"esrd", "location"} }
func (r RoutesBy) String() string { return r.words()[r] }

// Conveyance is how a SIP group carries a caller's position (RFC 6442, section 3).
type Conveyance uint8

// The ways to carry a position.
const (
	ByReference Conveyance = iota
	ByValue
)

func (Conveyance) words() []string  { return []string{"reference", "value"} }
func (c Conveyance) String() string { return c.words()[c] }

// RoutingFix is the position that a carrier gives for routing.
type RoutingFix struct {
	Place
	Available    *bool    `key:"available" doc:"With false, its calls have no position for routing. They go by their sectors, and do not wait. Default: true."`
	Time         *Time    `key:"time" doc:"How long after dialling it is ready. Default: the carrier's fix_time if that is given, or else lognormal with mean 3s and sd 1.5s, or none under ideal timing."`
	UncertaintyM *float64 `key:"uncertainty_m" range:"0,100000" doc:"The radius that holds 90% of callers, in metres. With 0 it is exact. Default: it varies from call to call, as positioning says."`
}

// ECRF is an emergency call routing function, which maps a position to a PSAP.
type ECRF struct {
	Place
	ID       ID      `key:"id,required" doc:"Unique among all elements, carriers and groups."`
	Listen   Address `key:"listen" doc:"Where it takes LoST in a live network. Default: a free port on loopback."`
	URL      URL     `key:"url" doc:"An outside ECRF that the tandems of a live network ask in place of this one."`
	File     Path    `key:"file" doc:"A GeoJSON file of the areas that it has been given. Default: the scenario's boundaries."`
	Property string  `key:"property" doc:"The property in that file that is a PSAP's id. Default: that of the scenario's boundaries."`
}

// LocationServer gets positions from the carriers' MPCs, and gives them to whoever holds a call's reference.
type LocationServer struct {
	Place
	ID            ID      `key:"id,required" doc:"Unique among all elements, carriers and groups."`
	Listen        Address `key:"listen" doc:"Where it takes HELD in a live network. Default: a free port on loopback."`
	ReferenceLife *Span   `key:"reference_life" doc:"How long a reference works, from 1s to 24h. Default: 1h."`
}

// RoutesByLocation reports whether any tandem does, now or after a cutover.
func (f *File) RoutesByLocation() bool {
	does := func(t Tandem) bool { return t.RoutesBy == ByLocation }
	return slices.ContainsFunc(f.Tandems, does) || f.Later != nil && slices.ContainsFunc(f.Later.Tandems, does)
}

// AllECRFs are those listed, or else the pair that routing by location implies.
func (f *File) AllECRFs() []ECRF {
	if len(f.ECRFs) > 0 || !f.RoutesByLocation() {
		return f.ECRFs
	}
	at := f.Key("tandems")
	return []ECRF{{Place: at, ID: "ecrf1"}, {Place: at, ID: "ecrf2"}}
}

// AllLocationServers are those listed, or else the pair that routing by location implies.
func (f *File) AllLocationServers() []LocationServer {
	if len(f.LocationServers) > 0 || !f.RoutesByLocation() {
		return f.LocationServers
	}
	at := f.Key("tandems")
	return []LocationServer{{Place: at, ID: "lis1"}, {Place: at, ID: "lis2"}}
}
