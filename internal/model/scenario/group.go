package scenario

// TrunkGroup is a one-way group of trunks.
type TrunkGroup struct {
	Place
	ID         ID   `key:"id,required" doc:"Unique among all elements, carriers and groups."`
	From       ID   `key:"from,required" doc:"A switch or a tandem."`
	To         ID   `key:"to,required" doc:"A tandem or a PSAP. Groups from one tandem to one place are hunted in the order written."`
	Trunks     int  `key:"trunks,required" range:"0,100000" doc:"Its size."`
	DefaultESN int  `key:"default_esn" range:"1,99999" doc:"The zone for calls that arrive with no known ESRD."`
	ESCO       *int `key:"esco" range:"0,999" doc:"The XXX of NPA-911-0XXX, shown on ANI failure. Default: the group's place in the list."`
	Backup     bool `key:"backup" doc:"Hunted only while an earlier route is out of service, and held to no grade of service."`

	Signalling        *Signalling `key:"signalling" doc:"What the far end expects. Default: WRLS_STD into a tandem, or E911_STD from a switch with lines or ESRKs; MF20 into a PSAP."`
	Sends             *Sends      `key:"sends" doc:"What the near end sends: BELL, BELL-11, one of BellSouth's options such as A1 or ESRK-B2, or an MF format. Default: what is expected."`
	GenericDigitsType *int        `key:"generic_digits_type" range:"0,31" doc:"The type of the Generic Digits sent. Default: 13, the only one in which a tandem looks."`
	Category          *int        `key:"category" range:"0,255" doc:"The calling party's category sent. Default: 224, emergency."`
	OLI               *int        `key:"oli" range:"0,99" doc:"The originating line information sent. Default: the option's."`
	Dedicated         *bool       `key:"dedicated" doc:"With false, the tandem takes only calls of the emergency category."`
	RequireOLI        bool        `key:"require_oli" doc:"The tandem routes on an ESRD only if the OLI is wireless."`
	Continuity        bool        `key:"continuity" doc:"Each call makes a continuity check and sends COT."`
	FirstCircuit      *int        `key:"first_circuit" range:"0,16383" doc:"The circuit code of its first trunk. Default: the next free between its ends, from 1."`
	NPA               int         `key:"npa" range:"200,999" doc:"The one area code of a CAMA or FGC group. Default: that of the switch's first number."`
	NPDs              []int       `key:"npds" range:"200,999" doc:"The area codes that an MF8 group's digits 0 to 3 stand for. Default: the first four in the scenario."`
	Location          *Conveyance `key:"location" json:",omitzero" doc:"How a SIP group to or from a tandem that routes by location carries the caller's position."`
}

// ESRKPool is a range of routing keys that one switch hands out for one PSAP.
type ESRKPool struct {
	Place
	ID     ID     `key:"id,required" doc:"Unique among all elements, carriers and groups."`
	Switch ID     `key:"switch,required" doc:"The switch whose calls take the keys."`
	ESN    int    `key:"esn,required" range:"1,99999" doc:"The zone that the keys route to. The pool serves every sector of that zone's PSAP."`
	First  Number `key:"first,required" doc:"The first ESRK."`
	Keys   int    `key:"keys,required" range:"0,10000" doc:"How many there are."`
}
