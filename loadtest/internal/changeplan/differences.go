package changeplan

import (
	"bytes"
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/workflows/cutover"
)

// treatment is how a cutover deals with a key whose value differs between the two scenarios.
type treatment uint8

const (
	// refused is the treatment of every key that the table lacks, so that a new key is never passed over.
	refused treatment = iota
	// irrelevant says nothing about how the network carries calls.
	irrelevant
	// separately is compared by code of its own: entry by entry, as load, or by the records that it leads to.
	separately
	// beforeTests has its new value for the whole rehearsal.
	beforeTests
	// atMove changes under load, in a step. For a key of a tandem or a PSAP, the element is then sent
	// network.Reconfigured, and the calls dialled afterwards see its node as it is in Network.Later.
	atMove
	// withRecord changes what is intended for a sector or a line, in the step that changes its record.
	withRecord
	// rebuilt has a new trunk group built beside the old one.
	rebuilt
)

// topLevel stands for the scenario itself, in place of the name of a list.
const topLevel = ""

// treatments has a row for each list of a scenario and each treatment, with the keys that get it. The key * stands for
// all others of its list.
var treatments = []struct {
	list      string
	treatment treatment
	keys      string
}{
	{topLevel, irrelevant, "version name extends duration expect failure_rates"},
	{topLevel, separately, "tandems ali_hosts carriers switches psaps esns sectors lines esrk_pools trunk_groups"},
	{topLevel, separately, "facilities faults traffic calls records msag service_classes"},
	{topLevel, separately, "boundaries ecrfs location_servers"},
	{topLevel, beforeTests, "grade_of_service ali sip update_delay callers"},

	{"tandems", beforeTests, "point_code psap_disconnect"},
	{"tandems", atMove, "mate routes_by location_wait max_uncertainty_m ecrf_timeout"},
	{"ali_hosts", beforeTests, "listen address"},
	{"carriers", separately, "mpcs"},
	{"carriers", beforeTests, "name lsp_id company_code nena_id exchanges esrd_blocks ps_ali_blocks return_url"},
	{"carriers", beforeTests, "mlp realtime_update fix_time fix_failure positioning routing_fix"},
	{"ecrfs", beforeTests, "listen url"},
	{"ecrfs", separately, "file property"},
	{"location_servers", beforeTests, "listen reference_life"},
	{"switches", beforeTests, "point_code"},
	{"switches", separately, "routes"},
	{"psaps", beforeTests, "name county display cad"},
	{"psaps", atMove, "positions shifts answer_time wrap_up alternate rebid call_control callback transfers"},
	{"esns", beforeTests, "npa municipality municipality_code"},
	{"esns", atMove, "psap police fire ambulance tandem"},
	{"sectors", separately, "weight"},
	{"sectors", beforeTests, "lat lon azimuth radius_m"},
	{"sectors", atMove, "switch"},
	{"sectors", withRecord, "esn class address provisioned name location community state map"},
	{"lines", separately, "weight"},
	{"lines", atMove, "switch"},
	{"lines", withRecord, "esn class address provisioned name location community state"},
	{"trunk_groups", rebuilt, "*"},
}

func treatmentOf(list, key string) treatment {
	for _, row := range treatments {
		if row.list == list && (row.keys == "*" || slices.Contains(strings.Fields(row.keys), key)) {
			return row.treatment
		}
	}
	return refused
}

// difference is one key whose value differs.
type difference struct {
	key       string
	treatment treatment
	field     []int
	old, next reflect.Value
}

// match is an entry of one scenario with its counterpart in the other. old or next is nil if it has none.
type match[T any] struct {
	id          string
	old, next   *T
	differences []difference
}

// matchUp pairs the entries of a list by id: those of the old scenario in its order, and then the new ones. It refuses
// the differences that have no treatment, and notes those that are made before the tests.
func matchUp[T any](c *Change, list string, old, next []T, idOf func(*T) string) []match[T] {
	var matches []match[T]
	indexOf := map[string]int{}
	for i := range old {
		indexOf[idOf(&old[i])] = i
		matches = append(matches, match[T]{id: idOf(&old[i]), old: &old[i]})
	}
	var early []string
	var earlyChanges []difference
	for i := range next {
		index, isKept := indexOf[idOf(&next[i])]
		if !isKept {
			matches = append(matches, match[T]{id: idOf(&next[i]), next: &next[i]})
			continue
		}
		m := &matches[index]
		m.next = &next[i]
		m.differences = c.compareKeys(list, m.id, reflect.ValueOf(m.old).Elem(), reflect.ValueOf(m.next).Elem())
		if changes := m.with(beforeTests); len(changes) > 0 {
			early = append(early, m.id)
			earlyChanges = append(earlyChanges, changes...)
		}
	}
	if len(early) > 0 {
		c.additions = append(c.additions, cutover.Action{
			Do:      fmt.Sprintf("Set the %s of %s", keysOf(earlyChanges), some(early)),
			BackOut: "Restore the old values",
		})
	}
	return matches
}

func (c *Change) compareKeys(list, id string, old, next reflect.Value) (differences []difference) {
	for _, field := range reflect.VisibleFields(old.Type()) {
		key, _, _ := strings.Cut(field.Tag.Get("key"), ",")
		if key == "" {
			continue
		}
		d := difference{key: key, field: field.Index, old: old.FieldByIndex(field.Index)}
		d.next = next.FieldByIndex(field.Index)
		if isSame(d.old, d.next) {
			continue
		}
		d.treatment = treatmentOf(list, key)
		differences = append(differences, d)
		if d.treatment == refused {
			place, _ := reflect.TypeAssert[scenario.Place](next.FieldByName("Place"))
			c.refuse(place.Key(key), list, id, d)
		}
	}
	return differences
}

func (c *Change) refuse(at scenario.Place, list, id string, d difference) {
	if list == topLevel {
		c.problems.Errorf(at, "%s: a cutover cannot rehearse a change of %s; give both scenarios the same", d.key,
			d.text(false))
		return
	}
	c.problems.Errorf(at, "%s: a cutover cannot rehearse a change of %s in %s; give both scenarios the same, or "+
		"replace %s with an entry that has an id of its own", d.key, d.text(false), id, id)
}

// isSame goes by JSON, which leaves out where a value was written.
func isSame(a, b reflect.Value) bool {
	if a.Kind() == reflect.Slice && a.Len()+b.Len() == 0 {
		return true
	}
	first, firstErr := json.Marshal(a.Interface())
	second, secondErr := json.Marshal(b.Interface())
	return firstErr == nil && secondErr == nil && bytes.Equal(first, second)
}

// with lists the differences that have a treatment.
func (m *match[T]) with(wanted treatment) []difference {
	return slices.DeleteFunc(slices.Clone(m.differences), func(d difference) bool { return d.treatment != wanted })
}

// joint is the entry as the joint network starts with it.
func (m *match[T]) joint() T {
	if m.old == nil {
		return *m.next
	}
	entry := *m.old
	for _, d := range m.with(beforeTests) {
		reflect.ValueOf(&entry).Elem().FieldByIndex(d.field).Set(d.next)
	}
	return entry
}

// last is the entry as the cutover leaves it, or as it was if it goes.
func (m *match[T]) last() T {
	if m.next == nil {
		return *m.old
	}
	return *m.next
}

// text names the key, with its two values if they are simple enough to print.
func (d difference) text(backwards bool) string {
	old, oldIsSimple := valueText(d.old)
	next, nextIsSimple := valueText(d.next)
	switch {
	case !oldIsSimple || !nextIsSimple:
		return d.key
	case backwards:
		return fmt.Sprintf("%s back to %s", d.key, old)
	default:
		return fmt.Sprintf("%s from %s to %s", d.key, old, next)
	}
}

func valueText(value reflect.Value) (text string, isSimple bool) {
	if !value.IsValid() {
		return "", false
	}
	switch value.Interface().(type) {
	case *scenario.Span, *float64, *scenario.Conveyance:
		if value.IsNil() {
			return "the default", true
		}
	}
	if value.Kind() == reflect.Pointer && value.IsNil() || value.Kind() == reflect.String && value.Len() == 0 {
		return "none", true
	}
	switch plain := reflect.Indirect(value).Interface().(type) {
	case scenario.ID, int, bool, scenario.Signalling, scenario.Class, scenario.Profile,
		float64, scenario.RoutesBy, scenario.Conveyance:
		return fmt.Sprint(plain), true
	case scenario.Span:
		return clock.Time(plain).String(), true
	default:
		return "", false
	}
}

func textOf(differences []difference, backwards bool) string {
	var texts []string
	for _, d := range differences {
		texts = append(texts, d.text(backwards))
	}
	return textfmt.And(texts)
}

func keysOf(differences []difference) string {
	var keys []string
	for _, d := range differences {
		if !slices.Contains(keys, d.key) {
			keys = append(keys, d.key)
		}
	}
	return textfmt.And(keys)
}

// some lists the first few names, and counts the rest.
func some(names []string) string {
	const mostNamed = 4
	if len(names) <= mostNamed {
		return textfmt.And(names)
	}
	return fmt.Sprintf("%s and %s more", strings.Join(names[:mostNamed-1], ", "), textfmt.Count(len(names)-mostNamed+1))
}
