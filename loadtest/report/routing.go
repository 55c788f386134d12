package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/tally"
)

// Routing is what routing by location did, in a scenario that has it. Calls.RoutedByLocation and Calls.FellBack go
// with it.
type Routing struct {
	// NoPosition counts the calls that could have had no position, and so went by their sectors without waiting.
	NoPosition uint64 `json:"no_position"`
	// Held counts the other calls, and MeanWaitS is how long they waited for a position and a mapping.
	Held      uint64  `json:"held"`
	MeanWaitS float64 `json:"mean_wait_s"`
	// Fallbacks has the causes, the commonest first.
	Fallbacks []Fallback `json:"fallbacks"`
	// Gained counts the calls that location sent to the caller's PSAP and the sector would not have, and Lost the
	// reverse. Wrong counts all that it sent to the wrong PSAP. They need boundaries.
	Gained uint64 `json:"gained"`
	Lost   uint64 `json:"lost"`
	Wrong  uint64 `json:"wrong_jurisdiction"`
	ECRFs  []ECRF `json:"ecrfs"`
	// Mismappings has the most calls first.
	Mismappings []Mismapping `json:"mismappings"`
}

// Fallback counts the calls that fell back for one cause.
type Fallback struct {
	Cause string `json:"cause"`
	// Reason is the cause in words.
	Reason string `json:"reason"`
	Calls  uint64 `json:"calls"`
}

// ECRF counts one ECRF's answers.
type ECRF struct {
	ID      string `json:"id"`
	Answers uint64 `json:"answers"`
	// Outside is set if the scenario gives its URL, which only a live run asks.
	Outside bool `json:"outside,omitempty"`
}

// Mismapping counts the calls for which an ECRF's answer was not what the scenario's boundaries give.
type Mismapping struct {
	ECRF string `json:"ecrf"`
	// Area is the PSAP whose area has the positions, and PSAP the ECRF's answer. Each is empty for none.
	Area  string `json:"area"`
	PSAP  string `json:"psap"`
	Calls uint64 `json:"calls"`
	// Lat and Lon are the position of the first of them.
	Lat float64 `json:"lat"`
	Lon float64 `json:"lon"`
}

var fallbackReasons = map[event.Cause]string{
	event.LocationTimeout:      "no position came in time",
	event.PositionDelayed:      "the location servers or MPCs were too slow with a position that was ready",
	event.PositionFailure:      "the carrier found no position",
	event.TooCoarse:            "the position was too uncertain",
	event.LocationServerFailed: "no location server answered",
	event.UnknownReference:     "the reference was unknown or had expired",
	event.ECRFFailed:           "no ECRF answered",
	event.NoArea:               "the position was in none of the ECRF's areas",
	event.UnknownPSAP:          "the ECRF gave a PSAP that the network does not have",
	event.UnusablePosition:     "the location from outside could not be read, or could not be a caller's",
	event.CivicOnly:            "the location from outside was an address with no position",
	event.NoRoute:              "no trunks lead to the PSAP that the ECRF gave",
	event.NoResponse:           "the tandem did not answer",
	event.MPCUnreachable:       "no MPC could be reached",
	event.NoCallback:           "the location server had no callback number",
}

func (b builder) routing() *Routing {
	sum := b.tally.Routing
	if sum == nil {
		return nil
	}
	r := &Routing{
		NoPosition: sum.NoPosition, Held: sum.Held, MeanWaitS: round(sum.Waited.Seconds() / float64(max(1, sum.Held))),
		Gained: sum.Gained, Lost: sum.Lost, Wrong: sum.Wrong, Fallbacks: []Fallback{}, Mismappings: []Mismapping{},
	}
	for cause := range event.Cause(event.Causes) {
		if calls := b.tally.Causes[tally.FellBack][cause]; calls > 0 {
			reason := cmp.Or(fallbackReasons[cause], "the MPC gave an error ("+cause.String()+")")
			r.Fallbacks = append(r.Fallbacks, Fallback{cause.String(), reason, calls})
		}
	}
	slices.SortStableFunc(r.Fallbacks, func(x, y Fallback) int { return cmp.Compare(y.Calls, x.Calls) })
	for i, id := range b.net.ECRFs {
		r.ECRFs = append(r.ECRFs, ECRF{b.net.Nodes[id].ID, sum.Answers[i], b.net.Nodes[id].URL != ""})
	}
	for _, m := range sum.Mismappings {
		r.Mismappings = append(r.Mismappings, b.mismapping(m))
	}
	slices.SortStableFunc(r.Mismappings, func(x, y Mismapping) int { return cmp.Compare(y.Calls, x.Calls) })
	return r
}

func (b builder) mismapping(from tally.Mismapping) Mismapping {
	m := Mismapping{
		ECRF: b.net.Nodes[from.ECRF].ID, Calls: from.Calls, Lat: round(from.At.Lat), Lon: round(from.At.Lon),
	}
	if from.Area != 0 {
		m.Area = b.net.Nodes[from.Area].ID
	}
	if from.PSAP != 0 {
		m.PSAP = b.net.Nodes[from.PSAP].ID
	}
	return m
}

// Sentence names the wrong boundary.
func (m Mismapping) Sentence() string {
	from := "the area of " + m.Area
	if m.Area == "" {
		from = "outside every area"
	}
	did := fmt.Sprintf("sent %s from %s to %s", textfmt.Plural(m.Calls, "call"), from, m.PSAP)
	if m.PSAP == "" {
		did = fmt.Sprintf("had no PSAP for %s from %s", textfmt.Plural(m.Calls, "call"), from)
	}
	return fmt.Sprintf("%s %s, as at lat %.5f, lon %.5f: its boundaries are not the scenario's.", m.ECRF, did, m.Lat,
		m.Lon)
}

// RoutingSummary says in sentences what routing by location did. The result must have a Routing.
func (r *Result) RoutingSummary() []string {
	routing := r.Routing
	sentences := []string{r.RoutingHeadline()}
	for _, f := range routing.Fallbacks {
		sentences = append(sentences, fmt.Sprintf("%s fell back because %s.", textfmt.Count(f.Calls), f.Reason))
	}
	if left := routing.Held - r.Calls.RoutedByLocation - r.Calls.FellBack; left > 0 {
		sentences = append(sentences, textfmt.Count(left)+" ended during the wait, by a hang-up or a fault.")
	}
	if routing.NoPosition > 0 {
		sentences = append(sentences, textfmt.Plural(routing.NoPosition, "call")+
			" could have no position, and did not wait for one.")
	}
	return append(sentences, r.RoutingRemarks()...)
}

// RoutingHeadline is the first sentence of RoutingSummary.
func (r *Result) RoutingHeadline() string {
	if r.Routing.Held == 0 {
		return "No call had a position to be routed by."
	}
	return fmt.Sprintf("Routing by location held %s for %s on average, and routed %s.",
		textfmt.Plural(r.Routing.Held, "call"), textfmt.Seconds(r.Routing.MeanWaitS),
		textfmt.Count(r.Calls.RoutedByLocation))
}

// RoutingRemarks are the last sentences of RoutingSummary, which say whether the routes were right.
func (r *Result) RoutingRemarks() (sentences []string) {
	const mostMismappings = 10
	routing := r.Routing
	if r.Jurisdiction != nil && r.Jurisdiction.Judged > 0 && r.Calls.RoutedByLocation > 0 {
		sentences = append(sentences, fmt.Sprintf("Location got %s right that the sector would have got wrong, and %s "+
			"wrong that it would have got right.", textfmt.Plural(routing.Gained, "call"), textfmt.Count(routing.Lost)))
	}
	for _, m := range routing.Mismappings[:min(len(routing.Mismappings), mostMismappings)] {
		sentences = append(sentences, m.Sentence())
	}
	if len(routing.Mismappings) > mostMismappings {
		sentences = append(sentences, fmt.Sprintf("--json lists all %d such differences.", len(routing.Mismappings)))
	}
	for _, ecrf := range routing.ECRFs {
		if ecrf.Outside && r.Engine == Simulator {
			sentences = append(sentences, fmt.Sprintf("The simulator does not ask the outside ECRF %s. It answered "+
				"in its place from the scenario's own areas, if any; --live asks it.", ecrf.ID))
		}
	}
	return sentences
}

func (r *Result) routingText() (text string) {
	if r.Routing == nil {
		return ""
	}
	for _, sentence := range r.RoutingSummary() {
		text += sentence + "\n"
	}
	return text
}
