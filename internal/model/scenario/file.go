// Package scenario reads a scenario file into plain values that remember where they were written.
//
// The struct tags are the format: key names a key and may add "required"; range bounds a number; doc is the
// key's line in the reference.
package scenario

import (
	"github.com/e911twin/e911twin/proto/isup"
)

// File is a scenario as its author wrote it.
type File struct {
	Place
	Version        int           `key:"version,required" range:"1,1" doc:"The format's version."`
	Name           string        `key:"name" doc:"Shown in results. Default: the file's name."`
	Extends        Path          `key:"extends" doc:"Another scenario, from which this one takes every top-level key that it does not give itself."`
	Profile        Profile       `key:"profile" doc:"Whose rules apply. bell: P.001, active and standby ALI, Phase II pushed. bellsouth: P.01, ALI hosts alternate, Phase II on a rebid."`
	Timing         Timing        `key:"timing" doc:"With ideal, signalling and look-ups take no time, so results can be held against theory."`
	GradeOfService *Share        `key:"grade_of_service" doc:"The share of calls that a trunk group may block. Default: the profile's."`
	Start          TimeOfDay     `key:"start" doc:"The clock time at which a run starts, for shifts and profiles. A log starts at midnight."`
	Duration       *Span         `key:"duration" doc:"The length of a run when the command line gives none."`
	Tandems        []Tandem      `key:"tandems" doc:"Selective routers."`
	ALIHosts       []ALIHost     `key:"ali_hosts" doc:"Location database hosts. The first starts as the active one."`
	ALI            ALI           `key:"ali" doc:"Timers of the ALI hosts and their links."`
	SIP            SIPTimers     `key:"sip" json:",omitzero" doc:"Timers of SIP trunk groups and of calls to outside equipment."`
	Carriers       []Carrier     `key:"carriers" doc:"The companies that own switches and records. Default: those that the switches name."`
	Switches       []Switch      `key:"switches" doc:"Mobile switches and end offices."`
	PSAPs          []PSAP        `key:"psaps" doc:"Answering points, primary and secondary."`
	ESNs           []ESN         `key:"esns" doc:"Emergency service zones. A PSAP that a switch serves gets one if it has none."`
	Boundaries     *Boundaries   `key:"boundaries" json:",omitzero" doc:"The PSAPs' areas, against which each call's route is judged."`
	Sectors        []Sector      `key:"sectors" doc:"Cell sectors."`
	Lines          []Line        `key:"lines" doc:"Wireline telephones."`
	ESRKPools      []ESRKPool    `key:"esrk_pools" doc:"Routing keys for switches in wireline compatibility mode."`
	TrunkGroups    []TrunkGroup  `key:"trunk_groups" doc:"One-way trunk groups."`
	MSAG           []MSAGEntry   `key:"msag" doc:"The master street address guide."`
	ServiceClasses []string      `key:"service_classes" doc:"Wireline classes to accept in Canadian records besides RES, BUS and FEX."`
	Facilities     []Facility    `key:"facilities" doc:"Cables and sites that several things ride on."`
	Records        []RecordFile  `key:"records" doc:"Carriers' record files for the data system to load."`
	UpdateDelay    *Time         `key:"update_delay" doc:"How long new records take to reach each tandem and ALI host. Default: 5s to 15s, or none under ideal timing."`
	Callers        Callers       `key:"callers" doc:"How callers and their handsets behave."`
	Traffic        []Traffic     `key:"traffic" doc:"The load on each switch."`
	Calls          []Call        `key:"calls" doc:"Scripted calls."`
	Faults         []Fault       `key:"faults" doc:"What fails, and when."`
	FailureRates   []FailureRate `key:"failure_rates" json:",omitzero" doc:"How often parts fail, by which drill sweep and compare weigh their cases. There are no defaults."`
	Expect         []Condition   `key:"expect" doc:"Conditions that set the exit status, such as grade_of_service or answer_time p90 <= 15s."`

	ECRFs           []ECRF           `key:"ecrfs" json:",omitzero" doc:"What a tandem that routes by location asks for a position's PSAP, in the order asked. Default: ecrf1 and ecrf2, if any tandem does."`
	LocationServers []LocationServer `key:"location_servers" json:",omitzero" doc:"What such a tandem, and its PSAPs on SIP, ask for a caller's position. Default: lis1 and lis2, if any tandem routes by location."`

	// Later is set only in the network of a cutover.
	Later *Later `json:",omitzero"`

	named    []namedFile
	sources  []Source
	warnings []Problem
	replaced []replacedList
}

// Tandem is a selective router.
type Tandem struct {
	Place
	ID        ID              `key:"id,required" doc:"Unique among all elements, carriers and groups."`
	Mate      ID              `key:"mate" doc:"The other tandem of the pair."`
	PointCode *isup.PointCode `key:"point_code" doc:"Its SS7 address, such as 245-16-2. Default: one is made up."`

	PSAPDisconnect *Span `key:"psap_disconnect" json:",omitzero" doc:"How long it keeps a wireline call whose caller has hung up, if the PSAP does not release it first. Default: 10m."`

	RoutesBy        RoutesBy `key:"routes_by" json:",omitzero" doc:"With location, it routes on the caller's position where the call has one. That needs boundaries or an outside ECRF."`
	LocationWait    *Span    `key:"location_wait" json:",omitzero" doc:"How long it waits for a position, at most 15s. Default: 5s."`
	MaxUncertaintyM *float64 `key:"max_uncertainty_m" json:",omitzero" range:"0,1000000" doc:"The largest uncertainty, in metres, of a position that it routes on. Default: the radius of the caller's sector, or 10 km with no sector."`
	ECRFTimeout     *Span    `key:"ecrf_timeout" json:",omitzero" doc:"How long it waits for one ECRF before it asks the next, from 100ms to 5s. Default: 1s."`
}

// ALIHost is one host of the location database.
type ALIHost struct {
	Place
	ID      ID      `key:"id,required" doc:"Unique among all elements, carriers and groups."`
	Listen  Address `key:"listen" doc:"Where it takes bids in a live network. Default: a free port on loopback."`
	Address Address `key:"address" json:",omitzero" doc:"An outside host that the PSAPs of a live network bid in place of this one."`
}

// ALI holds the timers that ALI hosts and PSAPs share.
type ALI struct {
	Place
	Heartbeat        *Span      `key:"heartbeat" doc:"The interval between the hosts' heartbeats. Default: 2s."`
	MissedHeartbeats *int       `key:"missed_heartbeats" range:"1,100" doc:"A host is taken for failed after this many. Default: 3."`
	Switchover       Switchover `key:"switchover" doc:"With manual, a standby becomes active only by a switchover among the faults."`
	BidTimeout       *Span      `key:"bid_timeout" doc:"How long a PSAP waits before it bids again. Default: 3s."`
	BidTries         *int       `key:"bid_tries" range:"1,100" doc:"Bids before the PSAP shows that ALI is unavailable. Default: 5."`
}

// Carrier is a company that owns switches and records.
type Carrier struct {
	Place
	ID             ID          `key:"id,required" doc:"Unique among all elements, carriers and groups."`
	Name           string      `key:"name" doc:"As the PSAP sees it. Default: the id."`
	LSPID          string      `key:"lsp_id" doc:"Its local service provider id in records."`
	CompanyCode    string      `key:"company_code" doc:"The two letters that start its record files' names."`
	NENAID         string      `key:"nena_id" doc:"Its company id in SOIR records."`
	Exchanges      []Exchange  `key:"exchanges" doc:"The NPA-NXX codes in which it may hold records."`
	ESRDBlocks     []ESRDBlock `key:"esrd_blocks" doc:"The ESRDs assigned to it."`
	PSALIBlocks    []ESRDBlock `key:"ps_ali_blocks" doc:"Numbers whose PBX customers keep their own records, so that no SOIR may change them."`
	ReturnURL      URL         `key:"return_url" doc:"Where the data system service posts its return files."`
	MPCs           []ID        `key:"mpcs" doc:"The ids of its location nodes."`
	MLP            MLP         `key:"mlp" doc:"How the ALI hosts ask them."`
	RealTimeUpdate *bool       `key:"realtime_update" json:",omitzero" doc:"With false, it does not send the ALI hosts the callback number of a call whose trunk has room for the pANI alone. Default: true."`
	FixTime        *Time       `key:"fix_time" doc:"How long a position takes. Default: lognormal with mean 12s and sd 6s, or none under ideal timing."`
	FixFailure     Share       `key:"fix_failure" doc:"The share of fixes that end in POSITION METHOD FAILURE."`
	Positioning    Positioning `key:"positioning" doc:"handset is within 50 m for 67% of fixes and 150 m for 90%; network, 100 m and 300 m."`
	RoutingFix     *RoutingFix `key:"routing_fix" json:",omitzero" doc:"The position that it gives a tandem that routes by location."`
}

// RecordFile is a carrier's file of records.
type RecordFile struct {
	Place
	File Path  `key:"file,required" doc:"The file, in any layout that the data system reads."`
	At   *Span `key:"at" doc:"When it is loaded. Default: it is in place before the first call."`
}

// ESRDBlock is a range of ESRDs, ends included.
type ESRDBlock struct {
	Place
	From Number `key:"from,required" doc:"The first ESRD."`
	To   Number `key:"to,required" doc:"The last ESRD."`
}

// Switch originates calls.
type Switch struct {
	Place
	ID        ID              `key:"id,required" doc:"Unique among all elements, carriers and groups."`
	Carrier   ID              `key:"carrier" doc:"Its owner. Default: a carrier of its own, with the switch's id."`
	Routes    []ID            `key:"routes,required" doc:"Its trunk groups, in hunting order."`
	PointCode *isup.PointCode `key:"point_code" doc:"Its SS7 address, such as 245-16-1. Default: one is made up."`
	Serves    []Served        `key:"serves" json:",omitzero" doc:"The PSAPs that get its calls, in place of sectors. Default, in a scenario with no sectors or lines: equal shares for those that its tandems reach."`
	SIP       *SIPListener    `key:"sip" json:",omitzero" doc:"A port on which outside equipment sends calls into it, in a live network."`
}

// Served is the part of a switch's calls that is for one PSAP.
type Served struct {
	Place
	PSAP   ID       `key:"psap,required" doc:"The PSAP."`
	Weight *float64 `key:"weight" range:"0,1e9" doc:"Its part of the switch's traffic, relative to the others. Default: 1."`
	Tandem ID       `key:"tandem" doc:"The home tandem of these calls. Default: that of the PSAP's first ESN, or else the near end of its first trunk group."`
}

// ESN is an emergency service zone.
type ESN struct {
	Place
	ESN              int    `key:"esn,required" range:"1,99999" doc:"The zone's number."`
	PSAP             ID     `key:"psap,required" doc:"Its primary PSAP."`
	Police           ID     `key:"police" doc:"Where a selective transfer to police goes."`
	Fire             ID     `key:"fire" doc:"Where a selective transfer to fire goes."`
	Ambulance        ID     `key:"ambulance" doc:"Where a selective transfer to ambulance goes."`
	Tandem           ID     `key:"tandem" doc:"Its home tandem. Default: the first."`
	NPA              int    `key:"npa" range:"200,999" doc:"The area code of its ESRDs."`
	Municipality     string `key:"municipality" doc:"Shown with its calls."`
	MunicipalityCode string `key:"municipality_code" doc:"Gives the zone its entry in the wireless street guide."`
}

// Sector is one face of a cell site.
type Sector struct {
	Place
	ESRD        Number   `key:"esrd,required" doc:"Its ten routing digits."`
	Switch      ID       `key:"switch,required" doc:"The switch that serves it."`
	ESN         int      `key:"esn,required" range:"1,99999" doc:"The zone that should get its calls."`
	Class       Class    `key:"class" doc:"CEL gives Phase I alone; WL2 adds Phase II."`
	Address     string   `key:"address" doc:"The cell site, as the PSAP sees it."`
	Name        string   `key:"name" json:",omitzero" doc:"The name on the screen. Default: the carrier's."`
	Location    string   `key:"location" json:",omitzero" doc:"More about the address, such as the sector's bearing."`
	Community   string   `key:"community" json:",omitzero" doc:"The community or service municipality on the screen. Default: the zone's municipality."`
	State       string   `key:"state" json:",omitzero" doc:"The state or province on the screen."`
	Map         string   `key:"map" json:",omitzero" doc:"Its number on the PSAP's coverage map, which is shown in the name field."`
	Lat         *float64 `key:"lat" range:"-90,90" doc:"The site's latitude in degrees, which class WL2 needs."`
	Lon         *float64 `key:"lon" range:"-180,180" doc:"The site's longitude in degrees, negative to the west."`
	Azimuth     *float64 `key:"azimuth" range:"0,360" doc:"Where the 120° sector faces, in degrees from north. Default: all round."`
	RadiusM     *float64 `key:"radius_m" range:"1,100000" doc:"How far it reaches, in metres. Default: 1500."`
	Weight      *float64 `key:"weight" range:"0,1e9" doc:"Its part of the switch's traffic, relative to the other sectors. Default: 1."`
	Provisioned *bool    `key:"provisioned" doc:"With false, the databases have no record of it."`
}

// Line is a wireline telephone.
type Line struct {
	Place
	Number      Number   `key:"number,required" doc:"Its ten digits, sent as the ANI."`
	Switch      ID       `key:"switch,required" doc:"The end office that serves it."`
	ESN         int      `key:"esn,required" range:"1,99999" doc:"The zone that should get its calls."`
	Address     string   `key:"address" doc:"The subscriber and address, as the PSAP sees them."`
	Name        string   `key:"name" json:",omitzero" doc:"The subscriber, if address does not say. Default: the carrier's name."`
	Class       string   `key:"class" json:",omitzero" doc:"The class of service on the screen, such as BUS. Default: RES."`
	Location    string   `key:"location" json:",omitzero" doc:"More about the address, such as APARTMENT 305."`
	Community   string   `key:"community" json:",omitzero" doc:"The community or service municipality on the screen. Default: the zone's municipality."`
	State       string   `key:"state" json:",omitzero" doc:"The state or province on the screen."`
	Weight      *float64 `key:"weight" range:"0,1e9" doc:"Its part of the switch's traffic, relative to the others. Default: 1."`
	Provisioned *bool    `key:"provisioned" doc:"With false, the databases have no record of it."`
}

// MSAGEntry is a range of addresses on one street.
type MSAGEntry struct {
	Place
	Low              int    `key:"low,required" range:"0,99999999" doc:"The lowest house number."`
	High             int    `key:"high,required" range:"0,99999999" doc:"The highest house number."`
	Side             Side   `key:"side" doc:"Which house numbers of the range it covers."`
	Prefix           string `key:"prefix" doc:"The direction before the street's name."`
	Street           string `key:"street,required" doc:"The street with its suffix."`
	Community        string `key:"community,required" doc:"The community or municipality."`
	State            string `key:"state" doc:"The state or province."`
	MunicipalityCode string `key:"municipality_code" doc:"The municipality's code in Canadian records."`
	ESN              int    `key:"esn,required" range:"1,99999" doc:"The zone of these addresses."`
}
