package scenario

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/e911twin/e911twin/internal/model/clock"
)

// Keys writes a fault of an element or a group as the keys of a YAML mapping, without its braces and its times.
func (f *Fault) Keys() string {
	kind, names := f.Kind()
	quoted := make([]string, len(names))
	for i, name := range names {
		quoted[i] = strconv.Quote(string(name))
	}
	target := strings.Join(quoted, ", ")
	if len(names) > 1 {
		target = "[" + target + "]"
	}
	keys := []string{string(kind) + ": " + target}
	if f.Trunks != nil {
		keys = append(keys, fmt.Sprint("trunks: ", *f.Trunks))
	}
	if f.Delay != nil {
		keys = append(keys, fmt.Sprint("delay: ", clock.Time(*f.Delay)))
	}
	addShare := func(key string, share *Share) {
		if share != nil {
			keys = append(keys, key+": "+strconv.FormatFloat(float64(*share), 'f', -1, 64))
		}
	}
	addShare("loss", f.Loss)
	addShare("duplicate", f.Duplicate)
	addShare("share", f.Share)
	return strings.Join(keys, ", ")
}
