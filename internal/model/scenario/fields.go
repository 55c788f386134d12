package scenario

import (
	"math"
	"reflect"
	"strconv"
	"strings"
	"sync"
)

// field is one key of the format, read from a struct's tags.
type field struct {
	key, doc    string
	index       []int
	typ         reflect.Type
	required    bool
	least, most float64
}

var fieldCache sync.Map

func fieldsOf(t reflect.Type) []field {
	if cached, ok := fieldCache.Load(t); ok {
		return cached.([]field)
	}
	var fields []field
	for _, f := range reflect.VisibleFields(t) {
		key, option, _ := strings.Cut(f.Tag.Get("key"), ",")
		if key == "" {
			continue
		}
		entry := field{key, f.Tag.Get("doc"), f.Index, f.Type, option == "required", math.Inf(-1), math.Inf(1)}
		if least, most, ok := strings.Cut(f.Tag.Get("range"), ","); ok {
			entry.least, _ = strconv.ParseFloat(least, 64)
			entry.most, _ = strconv.ParseFloat(most, 64)
		}
		fields = append(fields, entry)
	}
	fieldCache.Store(t, fields)
	return fields
}

func keysOf(fields []field) []string {
	keys := make([]string, len(fields))
	for i, f := range fields {
		keys[i] = f.key
	}
	return keys
}

// hasKeys reports whether values of a type can be written as a mapping.
func hasKeys(t reflect.Type) bool { return t.Kind() == reflect.Struct && len(fieldsOf(t)) > 0 }
