package datasystem

import (
	"cmp"
	"errors"
	"fmt"
	"hash/fnv"
	"slices"
	"strings"
	"sync"

	"github.com/e911twin/e911twin/proto/fixedwidth"
)

// Side is which house numbers of a range it covers.
type Side string

// The sides of a street.
const (
	BothSides Side = "both"
	OddSide   Side = "odd"
	EvenSide  Side = "even"
)

// Range is an entry of the master street address guide (MSAG).
type Range struct {
	Low              int    `json:"low"`
	High             int    `json:"high"`
	Side             Side   `json:"side"`
	Prefix           string `json:"prefix"`
	Street           string `json:"street"`
	Community        string `json:"community"`
	State            string `json:"state"`
	MunicipalityCode string `json:"municipality_code"`
	ESN              int    `json:"esn"`
}

func (r Range) String() string {
	return join(" ", r.span(), r.Prefix, r.Street+",", r.Community, r.State)
}

func (r Range) span() string {
	if r.Side == BothSides {
		return fmt.Sprintf("%d-%d", r.Low, r.High)
	}
	return fmt.Sprintf("%d-%d %s", r.Low, r.High, r.Side)
}

func (r Range) folded() Range {
	for _, text := range []*string{&r.Prefix, &r.Street, &r.Community, &r.State, &r.MunicipalityCode} {
		*text = fixedwidth.Fold(*text)
	}
	r.Side = cmp.Or(r.Side, BothSides)
	return r
}

// place returns the range with only the fields that identify it.
func (r Range) place() Range {
	r.ESN = 0
	r.MunicipalityCode = ""
	return r
}

func (r Range) holds(house int) bool {
	return r.Low <= house && house <= r.High && (r.Side == BothSides || (house%2 == 1) == (r.Side == OddSide))
}

func (r Range) inState(state string) bool { return r.State == "" || state == "" || r.State == state }

func (r Range) overlaps(other Range) bool {
	first := max(r.Low, other.Low)
	both := func(house int) bool { return r.holds(house) && other.holds(house) }
	return r.inState(other.State) && (both(first) || both(first+1))
}

func compareRanges(a, b Range) int {
	return cmp.Or(cmp.Compare(a.Community, b.Community), cmp.Compare(a.Street, b.Street),
		cmp.Compare(a.Prefix, b.Prefix),
		cmp.Compare(a.Low, b.Low), cmp.Compare(a.High, b.High), cmp.Compare(a.Side, b.Side),
		cmp.Compare(a.State, b.State),
		cmp.Compare(a.ESN, b.ESN), cmp.Compare(a.MunicipalityCode, b.MunicipalityCode))
}

type street struct{ prefix, name, community string }

// msag is an index of the MSAG and of the wireless street guide.
type msag struct {
	ranges      []Range
	streets     map[street][]Range
	communities map[string][]street
	// named finds streets by their name less its last one or two words: the suffix and the direction.
	named             map[street][]street
	zones             map[int]Zone
	municipalityCodes map[string]bool
	// spellings are computed when the first suggestion is needed.
	spellings func() map[string]spellings
	// fingerprint is saved in the store, to detect that the MSAG has changed since the records were last validated.
	fingerprint int64
}

// newMSAG indexes ranges whose text is already normalised.
func newMSAG(zones []Zone, ranges []Range) (*msag, error) {
	g := &msag{
		ranges:            slices.Compact(slices.SortedFunc(slices.Values(ranges), compareRanges)),
		streets:           map[street][]Range{},
		communities:       map[string][]street{},
		named:             map[street][]street{},
		zones:             map[int]Zone{},
		municipalityCodes: map[string]bool{},
	}
	hash := fnv.New64a()
	for _, zone := range zones {
		g.zones[zone.ESN] = zone
		g.municipalityCodes[zone.MunicipalityCode] = true
		fmt.Fprintln(hash, zone.ESN, zone.NPA, zone.MunicipalityCode)
	}
	for _, r := range g.ranges {
		key := street{r.Prefix, r.Street, r.Community}
		if err := r.Check(); err != nil {
			return nil, badInput("MSAG entry %s: %w", r, err)
		}
		if at := slices.IndexFunc(g.streets[key], r.overlaps); at >= 0 {
			return nil, badInput("the MSAG entries %s (ESN %d) and %s (ESN %d) overlap", g.streets[key][at],
				g.streets[key][at].ESN, r, r.ESN)
		}
		if g.streets[key] == nil {
			g.addStreet(key)
		}
		g.streets[key] = append(g.streets[key], r)
		g.municipalityCodes[r.MunicipalityCode] = true
		fmt.Fprintln(hash, r, r.MunicipalityCode, r.ESN)
	}
	g.fingerprint = int64(hash.Sum64())
	g.spellings = sync.OnceValue(g.spell)
	return g, nil
}

func (g *msag) addStreet(key street) {
	g.communities[key.community] = append(g.communities[key.community], key)
	words := strings.Fields(key.name)
	for length := max(len(words)-2, 1); length <= len(words); length++ {
		short := street{"", strings.Join(words[:length], " "), key.community}
		g.named[short] = append(g.named[short], key)
	}
}

// Check validates a range without regard to the other ranges.
func (r Range) Check() error {
	r = r.folded()
	switch {
	case r.Street == "" || r.Community == "":
		return errors.New("a range needs a street and a community")
	case r.Side != BothSides && r.Side != OddSide && r.Side != EvenSide:
		return fmt.Errorf("the side %q is not both, odd or even", r.Side)
	case r.Low < 0 || !r.holds(r.Low) && !r.holds(r.Low+1):
		return fmt.Errorf("the range %s holds no house number", r.span())
	case r.Prefix != "" && !slices.Contains(canadianDirections, r.Prefix):
		return fmt.Errorf("the prefix %q is not a direction such as N or SW", r.Prefix)
	case len(r.State) != 0 && len(r.State) != 2:
		return fmt.Errorf("the state %q is not two letters", r.State)
	}
	for _, c := range r.Street + r.Community + r.State + r.MunicipalityCode {
		if c < ' ' || c > '~' {
			return fmt.Errorf("no record file can hold %q", c)
		}
	}
	return nil
}

// on returns the ranges of a street within a state.
func (g *msag) on(key street, state string) []Range {
	ranges := g.streets[key]
	if elsewhere := func(r Range) bool { return !r.inState(state) }; slices.ContainsFunc(ranges, elsewhere) {
		return slices.DeleteFunc(slices.Clone(ranges), elsewhere)
	}
	return ranges
}

func holding(ranges []Range, house int) (Range, bool) {
	if at := slices.IndexFunc(ranges, func(r Range) bool { return r.holds(house) }); at >= 0 {
		return ranges[at], true
	}
	return Range{}, false
}

func spans(ranges []Range) string {
	var texts []string
	for _, r := range ranges {
		texts = append(texts, r.span())
	}
	return someOf(texts)
}
