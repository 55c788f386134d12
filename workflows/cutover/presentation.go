package cutover

import (
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/proto/fixedwidth"
)

// Presentation is the text on a screen, apart from the address and the numbers (Ontario trial report, Schedule D,
// step 9). In what is intended, a field that the scenario does not give is empty, and is not compared.
type Presentation struct {
	// Carrier is the id of the carrier that owns the record.
	Carrier   string `json:"carrier,omitempty"`
	Name      string `json:"name,omitempty"`
	CompanyID string `json:"company_id,omitempty"`
	Class     string `json:"class,omitempty"`
	Location  string `json:"location,omitempty"`
	Community string `json:"community,omitempty"`
	State     string `json:"state,omitempty"`
	Map       string `json:"map,omitempty"`
}

// PresentationFields names the values of Presentation.Values.
var PresentationFields = []string{"owner", "name", "company_id", "class", "location", "community", "state", "map"}

// Values lists the fields in the order of PresentationFields.
func (p Presentation) Values() []string {
	return []string{p.Carrier, p.Name, p.CompanyID, p.Class, p.Location, p.Community, p.State, p.Map}
}

// intendedPresentation is what the scenario says that a sector's or a line's screen should show.
func intendedPresentation(net *network.Network, id network.SectorID) Presentation {
	sector := &net.Sectors[id]
	carrier := &net.Carriers[net.Nodes[sector.Switch].Carrier]
	p := Presentation{Carrier: carrier.ID, CompanyID: carrier.CompanyID}
	switch {
	case sector.Implied:
	case sector.Wireline:
		line := &net.Scenario.Lines[int(id)-len(net.Scenario.Sectors)]
		p.Name = line.Name
		p.Class = line.Class
		p.Location = line.Location
		p.Community = line.Community
		p.State = line.State
	default:
		site := &net.Scenario.Sectors[id]
		p.Name = site.Name
		p.Location = site.Location
		p.Community = site.Community
		p.State = site.State
		p.Map = site.Map
	}
	return p
}

func observedPresentation(net *network.Network, record *network.Record) Presentation {
	l := net.ListingOf(record)
	return Presentation{
		Carrier: net.Carriers[record.Carrier].ID, Name: l.Name, CompanyID: l.CompanyID, Class: l.Class,
		Location: l.Location, Community: l.Community, State: l.State, Map: l.MapNumber(),
	}
}

// firstDifference names the first intended field that the screen lacks, with both values. It is empty if there is none.
// A name field also holds the cell site and the map number, so those two need only be among its words.
func (p Presentation) firstDifference(shown Presentation) (field, got, want string) {
	if shown.Map == "" && hasWords(shown.Name, p.Map) {
		shown.Map = p.Map
	}
	if hasWords(shown.Name, p.Name) {
		shown.Name = p.Name
	}
	values := shown.Values()
	for i, intended := range p.Values() {
		if intended != "" && !slices.Equal(wordsOf(intended), wordsOf(values[i])) {
			return strings.ReplaceAll(PresentationFields[i], "_", " "), values[i], intended
		}
	}
	return "", "", ""
}

func wordsOf(text string) []string { return strings.Fields(fixedwidth.Fold(text)) }

func hasWords(text, words string) bool {
	return strings.Contains(" "+strings.Join(wordsOf(text), " ")+" ", " "+strings.Join(wordsOf(words), " ")+" ")
}
