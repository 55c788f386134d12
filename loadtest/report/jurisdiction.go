package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/textfmt"
)

// Jurisdiction is what routing got wrong, in a scenario with boundaries.
type Jurisdiction struct {
	// Judged counts the calls that rang and whose callers were in some area. NotJudged counts the others that rang.
	Judged    uint64 `json:"judged"`
	NotJudged uint64 `json:"not_judged"`
	// These three divide NotJudged by its reasons.
	InNoArea          uint64 `json:"in_no_area,omitzero"`
	OutsideNoPosition uint64 `json:"outside_no_position,omitzero"`
	NoPlace           uint64 `json:"no_place,omitzero"`
	// Corrected counts the wrong calls that the right PSAP then answered, MeanDelayS after the first answer.
	Corrected  uint64  `json:"corrected"`
	MeanDelayS float64 `json:"mean_delay_s"`
	// Erlangs is the traffic that wrong calls put on trunks into the wrong PSAPs.
	Erlangs float64 `json:"erlangs"`
	// Sectors has those with wrong calls, the most first.
	Sectors []WrongSector `json:"sectors"`
	// Sample has up to lifecycle.MostWrongCallers of the wrong calls, chosen at random and in random order.
	Sample []WrongCaller `json:"sample,omitempty"`
}

// WrongSector is a sector whose calls reached the wrong PSAP.
type WrongSector struct {
	ESRD   string      `json:"esrd"`
	ESN    network.ESN `json:"esn"`
	PSAP   string      `json:"psap"`
	Judged uint64      `json:"judged"`
	Wrong  uint64      `json:"wrong_jurisdiction"`
	// Better is nil if no other PSAP has clearly more of the sector's ground.
	Better *BetterRoute `json:"better,omitempty"`
}

// BetterRoute is the PSAP that has most of a sector's ground.
type BetterRoute struct {
	// ESN is the PSAP's first, or zero if it has none.
	ESN  network.ESN `json:"esn,omitempty"`
	PSAP string      `json:"psap"`
	// WrongShare is the share of the sector's judged calls that would still be wrong.
	WrongShare float64 `json:"wrong_share"`
}

func (b builder) jurisdiction() *Jurisdiction {
	if b.net.Boundaries == nil {
		return nil
	}
	j := &Jurisdiction{Sectors: []WrongSector{}, Sample: b.wrongCallers()}
	all := b.tally.Unplaced
	for id, counted := range b.tally.Jurisdictions {
		all.Merge(counted)
		if counted.Wrong == 0 {
			continue
		}
		sector := &b.net.Sectors[id]
		zone := &b.net.Zones[sector.Zone]
		j.Sectors = append(j.Sectors, WrongSector{
			ESRD: sector.ESRD.String(), ESN: zone.ESN, PSAP: b.net.Nodes[zone.PSAP].ID,
			Judged: counted.Judged, Wrong: counted.Wrong, Better: b.betterRoute(network.SectorID(id)),
		})
	}
	slices.SortStableFunc(j.Sectors, func(a, b WrongSector) int { return cmp.Compare(b.Wrong, a.Wrong) })
	j.Judged = all.Judged
	j.NotJudged = b.tally.Counts.Delivered - all.Judged
	j.InNoArea = b.tally.Unjudged.NoArea
	j.OutsideNoPosition = b.tally.Unjudged.Outside
	j.NoPlace = b.tally.Unjudged.NoPlace
	j.Corrected = all.Corrected
	j.MeanDelayS = round(all.Delay.Seconds() / float64(max(1, all.Corrected)))
	if all.TrunkTime > 0 {
		j.Erlangs = round(all.TrunkTime.Seconds() / b.tally.Observed().Seconds())
	}
	return j
}

// betterRoute goes by the sector's ground and not by its calls, so that chance in a short run recommends nothing.
func (b builder) betterRoute(id network.SectorID) *BetterRoute {
	const points, leastGain = 2048, 0.02
	shares := b.net.GroundShares(id, points)
	own := b.net.Zones[b.net.Sectors[id].Zone].PSAP
	best := slices.MaxFunc(b.net.Boundaries.PSAPs, func(x, y network.NodeID) int {
		return cmp.Compare(shares[x], shares[y])
	})
	if shares[best] < shares[own]+leastGain {
		return nil
	}
	better := &BetterRoute{PSAP: b.net.Nodes[best].ID, WrongShare: round(1 - shares[best]/(1-shares[0]))}
	first := slices.IndexFunc(b.net.Zones, func(zone network.Zone) bool { return zone.PSAP == best })
	if first >= 0 {
		better.ESN = b.net.Zones[first].ESN
	}
	return better
}

// JurisdictionSummary says in sentences how many calls reached the wrong PSAP, and at what cost. The result must have
// a Jurisdiction.
func (r *Result) JurisdictionSummary() []string {
	j := r.Jurisdiction
	wrong := r.Calls.WrongJurisdiction
	sentences := []string{"No call could be judged against the boundaries."}
	if j.Judged > 0 {
		sentences[0] = fmt.Sprintf("Of %s from within the boundaries, %s (%s) reached a PSAP whose area the caller "+
			"was not in.", textfmt.Plural(j.Judged, "judged call"), textfmt.Count(wrong),
			textfmt.Percent(float64(wrong)/float64(j.Judged)))
	}
	if j.Corrected > 0 {
		sentences = append(sentences, fmt.Sprintf("The right PSAP answered %s after a transfer, %s later on average.",
			textfmt.Count(j.Corrected), textfmt.Seconds(j.MeanDelayS)))
	}
	if wrong > j.Corrected {
		sentences = append(sentences, fmt.Sprintf("The right PSAP never answered %s: the call ended first, or its "+
			"transfer failed or went elsewhere.", textfmt.Count(wrong-j.Corrected)))
	}
	if wrong > 0 {
		sentences = append(sentences, fmt.Sprintf("These calls put %s erlangs on the trunks into the wrong PSAPs.",
			textfmt.Figure(j.Erlangs)))
	}
	if r.Routing != nil && slices.ContainsFunc(j.Sectors, func(s WrongSector) bool { return s.Better != nil }) {
		sentences = append(sentences, "A better ESN helps only the calls that go by their sector, and the share that "+
			"it leaves wrong is of those.")
	}
	if j.NotJudged > 0 {
		sentences = append(sentences, j.notJudgedSentence())
	}
	return sentences
}

func (j *Jurisdiction) notJudgedSentence() string {
	var reasons []string
	add := func(calls uint64, reason string) {
		if calls > 0 {
			reasons = append(reasons, textfmt.Plural(calls, "call")+reason)
		}
	}
	add(j.InNoArea, " from outside every area")
	add(j.OutsideNoPosition, " from outside equipment, with no position that the network could use")
	add(j.NoPlace, " from lines or from sectors with no position")
	// A stored result may have the count and no reasons.
	add(j.NotJudged-j.InNoArea-j.OutsideNoPosition-j.NoPlace, " from outside every area, or with no position")
	return "Not judged: " + strings.Join(reasons, "; ") + "."
}

// JurisdictionAlignment has an l or an r for each column of Jurisdiction.Rows.
const JurisdictionAlignment = "llrrl"

// Rows is a heading, and then a row for each of the worst sectors.
func (j *Jurisdiction) Rows(most int) [][]string {
	rows := [][]string{{"Sector", "ESN today", "Wrong PSAP", "Share", "Better ESN"}}
	for _, s := range j.Sectors[:min(most, len(j.Sectors))] {
		better := "none"
		if s.Better != nil {
			esn := "a new one"
			if s.Better.ESN != 0 {
				esn = fmt.Sprint(s.Better.ESN)
			}
			better = fmt.Sprintf("%s (%s), leaving %.0f%% wrong", esn, s.Better.PSAP, 100*s.Better.WrongShare)
		}
		rows = append(rows, []string{
			s.ESRD, fmt.Sprintf("%v (%s)", s.ESN, s.PSAP), textfmt.Count(s.Wrong),
			textfmt.Percent(float64(s.Wrong) / float64(s.Judged)), better,
		})
	}
	return rows
}

func (r *Result) jurisdictionText() (text string) {
	const mostSectors = 10
	if r.Jurisdiction == nil {
		return ""
	}
	for _, sentence := range r.JurisdictionSummary() {
		text += sentence + "\n"
	}
	sectors := len(r.Jurisdiction.Sectors)
	if sectors > 0 {
		text += "\n" + textfmt.Table(JurisdictionAlignment, r.Jurisdiction.Rows(mostSectors))
	}
	if sectors > mostSectors {
		text += fmt.Sprintf("--json lists all %s sectors.\n", textfmt.Count(sectors))
	}
	return text
}
