package sizing

import (
	"fmt"
	"strings"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/textfmt"
)

// Exposure is a home tandem's group to a PSAP whose loss would block calls, although the mate's group is sized to carry
// them all. Sizing covers the loss of a tandem, and not that of one group.
type Exposure struct {
	Group  string `json:"trunk_group"`
	Trunks int    `json:"trunks"`
	PSAP   string `json:"psap"`
	Home   string `json:"home_tandem"`
	Mate   string `json:"mate"`
	// NoRoute are the switches whose callers would have no route to the PSAP.
	NoRoute []string `json:"no_route,omitempty"`
	// DetourTrunks lead from the home tandem to the mate. It is null if they are no fewer than the group's, or if no
	// call would need them.
	DetourTrunks *int `json:"detour_trunks"`
}

func (s *sizer) exposures(sized *scenario.File) (exposures []Exposure) {
	trunksOf := func(id network.GroupID) int { return sized.TrunkGroups[id-1].Trunks }
	for _, found := range s.net.HomeGroups() {
		group := &s.net.Groups[found.Group]
		home := &s.net.Nodes[group.From]
		e := Exposure{
			Group: group.ID, Trunks: trunksOf(found.Group), PSAP: s.net.Nodes[group.To].ID,
			Home: home.ID, Mate: s.net.Nodes[home.Mate].ID,
		}
		for _, id := range found.Stranded {
			e.NoRoute = append(e.NoRoute, s.net.Nodes[id].ID)
		}
		detour := 0
		for _, id := range s.net.Hunt(found.Detour) {
			detour += trunksOf(id)
		}
		if found.IsDirect && detour < e.Trunks {
			e.DetourTrunks = &detour
		}
		if e.NoRoute != nil || e.DetourTrunks != nil {
			exposures = append(exposures, e)
		}
	}
	return exposures
}

func (e *Exposure) sentence() string {
	var harms []string
	if e.NoRoute != nil {
		harms = append(harms, fmt.Sprintf("%s's callers on %s have no route, because %s hands them to their home "+
			"tandem %s, which never sends a call back", e.PSAP, listed(e.NoRoute), e.Mate, e.Home))
	}
	if e.DetourTrunks != nil {
		harms = append(harms, fmt.Sprintf("the calls that come straight to %s have %s to %s in place of %s",
			e.Home, textfmt.Plural(*e.DetourTrunks, "trunk"), e.Mate, textfmt.Count(e.Trunks)))
	}
	return fmt.Sprintf("With %s alone down, %s.", e.Group, strings.Join(harms, "; and "))
}

// ExposureHeadline says in a sentence which groups the sized network most depends on. It is empty if none was found.
func (r *Result) ExposureHeadline() string {
	var ids []string
	for _, e := range r.Exposures {
		ids = append(ids, e.Group)
	}
	if ids == nil {
		return ""
	}
	return "The sizes cover the loss of a tandem, but not of a single group, above all " + listed(ids) + "."
}

// ExposureNotes follow that headline with the reasons and the remedies.
func (r *Result) ExposureNotes() []string {
	const mostExplained = 3
	if len(r.Exposures) == 0 {
		return nil
	}
	notes := []string{r.ExposureHeadline()}
	for _, e := range r.Exposures[:min(len(r.Exposures), mostExplained)] {
		notes = append(notes, e.sentence())
	}
	return append(notes, "A second group from the home tandem, or an alternate PSAP, gives those calls another way. "+
		"'e911twin drill sweep' measures the loss of each group.")
}
