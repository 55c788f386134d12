package scenario

import (
	"encoding"
	"errors"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
)

// decoder turns nodes into typed values. Unlike the YAML library's decoder, it carries on after an error.
type decoder struct {
	file     string
	problems *Problems
	// untrusted refuses paths and addresses, for a scenario from someone who may not use this machine's.
	untrusted bool
	// offered, if it is not nil, has the paths of the only files that an untrusted scenario may name.
	offered map[string]string
	// bases counts the scenarios that extend this one.
	bases int
	// named collects the files that the scenario names.
	named *[]namedFile
}

type placed interface{ setPlace(Place) }

type validator interface{ validate() error }

// value decodes n, the value of key f of the entry at owner, into v.
func (d *decoder) value(n *node, v reflect.Value, f *field, owner Place) {
	if v.Kind() == reflect.Pointer {
		v.Set(reflect.New(v.Type().Elem()))
		v = v.Elem()
	}
	if entry, ok := v.Addr().Interface().(placed); ok {
		entry.setPlace(Place{File: d.file, Line: n.line})
	}
	var err error
	switch {
	case v.Type() == reflect.TypeFor[Paths]():
		err = d.paths(n, v, owner.Key(f.key))
	case v.Kind() == reflect.Slice:
		err = d.list(n, v, f, owner)
	case n.kind == mapping && hasKeys(v.Type()):
		d.entry(n, v, Place{File: d.file, Line: n.line, entry: n})
	case n.kind == scalar || n.kind == cell:
		err = d.scalar(n.text, v, f)
		if _, is := v.Interface().(Path); is {
			d.name(n.text, owner.Key(f.key))
		}
	case hasKeys(v.Type()):
		err = wantKeys(v.Type())
	default:
		err = errors.New("expected a single value")
	}
	if err == nil {
		return
	}
	at := owner.Key(f.key)
	if at.Line != n.line || f.typ.Kind() == reflect.Slice && v.Kind() != reflect.Slice {
		at = Place{File: d.file, Line: n.line}
	}
	d.problems.Errorf(at, "%s: %v", f.key, err)
}

// paths decodes one file name or a list of them.
func (d *decoder) paths(n *node, v reflect.Value, at Place) error {
	items := []*node{n}
	if n.kind == list && len(n.children) > 0 {
		items = n.children
	}
	var paths []string
	for _, item := range items {
		if item.kind != scalar && item.kind != cell {
			return errors.New("expected a file name, or a list of them")
		}
		path, err := d.resolve(item.text)
		if err != nil {
			return err
		}
		if n.kind == list {
			d.nameItem(item.text, at, item)
		} else {
			d.name(item.text, at)
		}
		paths = append(paths, path)
	}
	v.SetString(string(PathsOf(paths...)))
	return nil
}

func wantKeys(t reflect.Type) error {
	return fmt.Errorf("expected keys and values, from: %s", strings.Join(keysOf(fieldsOf(t)), ", "))
}

// mostErrorsInList bounds the errors that aliases of one bad entry can multiply.
const mostErrorsInList = 10_000

func (d *decoder) list(n *node, v reflect.Value, f *field, owner Place) error {
	items := n.children
	switch {
	case n.kind == scalar && hasKeys(v.Type().Elem()):
		d.name(n.text, owner.Key(f.key))
		return d.table(n.text, v)
	case n.kind == cell:
		items = splitCell(n)
	case n.kind != list:
		return errors.New("expected a list: [a, b], or one item a line after a dash")
	}
	v.Set(reflect.MakeSlice(v.Type(), 0, len(items)))
	errorsBefore := len(d.problems.Errors)
	for _, item := range items {
		if len(d.problems.Errors)-errorsBefore > mostErrorsInList {
			return errors.New("the list has too many errors, so the rest of it was not read")
		}
		element := reflect.New(v.Type().Elem()).Elem()
		before := len(d.problems.Errors)
		d.value(item, element, f, owner)
		// An entry with a bad key still defines its id; anything else would only cause further errors.
		if item.kind == mapping && hasKeys(element.Type()) || len(d.problems.Errors) == before {
			v.Set(reflect.Append(v, element))
		}
	}
	return nil
}

func (d *decoder) entry(n *node, v reflect.Value, at Place) {
	if entry, ok := v.Addr().Interface().(placed); ok {
		entry.setPlace(at)
	}
	fields := fieldsOf(v.Type())
	before := len(d.problems.Errors)
	given := make([]bool, len(fields))
	for i, key := range n.keys {
		keyAt := Place{File: d.file, Line: key.line}
		f := slices.IndexFunc(fields, func(f field) bool { return f.key == key.text })
		switch {
		case f < 0:
			d.unknownKey(key.text, fields, keyAt, at)
		case given[f]:
			d.problems.Errorf(keyAt, "%s is given twice", key.text)
		case n.children[i].kind != nothing:
			given[f] = true
			d.value(n.children[i], v.FieldByIndex(fields[f].index), &fields[f], at)
		}
	}
	for i, f := range fields {
		if f.required && !given[i] {
			d.problems.Errorf(at.Key(f.key), "%s is missing", f.key)
		}
	}
	if entry, ok := v.Addr().Interface().(validator); ok && len(d.problems.Errors) == before {
		if err := entry.validate(); err != nil {
			d.problems.Errorf(at, "%v", err)
		}
	}
}

// unknownKey reports a key that the entry cannot have. The key that was probably meant is then not also reported
// missing.
func (d *decoder) unknownKey(key string, fields []field, keyAt, entry Place) {
	meant, _ := Nearest(key, keysOf(fields))
	if Suggest(key, []string{meant}) == "" {
		d.problems.Errorf(keyAt, "unknown key %q; the nearest is %q, and the keys here are %s", key, meant,
			strings.Join(keysOf(fields), ", "))
		return
	}
	d.problems.Errorf(keyAt, "unknown key %q; did you mean %q?", key, meant)
	d.problems.fault(entry.Key(meant))
}

func (d *decoder) scalar(text string, v reflect.Value, f *field) error {
	if _, is := v.Interface().(outward); is && d.untrusted {
		return errors.New("an uploaded scenario cannot name an address")
	}
	switch target := v.Addr().Interface().(type) {
	case encoding.TextUnmarshaler:
		return target.UnmarshalText([]byte(text))
	case choice:
		words := target.words()
		i := slices.IndexFunc(words, func(word string) bool { return strings.EqualFold(word, text) })
		if i < 0 {
			return fmt.Errorf("%q is not one of %s", text, strings.Join(words, ", "))
		}
		v.SetUint(uint64(i))
	case *Path:
		path, err := d.resolve(text)
		*target = Path(path)
		return err
	case *string:
		*target = text
	case *bool:
		return readBool(text, target)
	case *int:
		number, err := readNumber(text, f)
		if err == nil && number != math.Trunc(number) {
			return fmt.Errorf("%s is not a whole number", text)
		}
		*target = int(number)
		return err
	case *float64:
		number, err := readNumber(text, f)
		*target = number
		return err
	default:
		return wantKeys(v.Type())
	}
	return nil
}

func (d *decoder) resolve(path string) (string, error) {
	if offered, is := d.offered[path]; is {
		return offered, nil
	}
	if d.offered != nil {
		return "", fmt.Errorf("a running network reads only the files that its scenario names for ECRFs and faults: %q",
			slices.Sorted(maps.Keys(d.offered)))
	}
	if d.untrusted {
		return "", errors.New("an uploaded scenario cannot name files; write the list in the scenario")
	}
	path = filepath.FromSlash(strings.ReplaceAll(path, `\`, "/"))
	if filepath.IsAbs(path) {
		return path, nil
	}
	return filepath.Join(filepath.Dir(d.file), path), nil
}

func readBool(text string, target *bool) error {
	switch strings.ToLower(text) {
	case "true", "yes", "y", "1":
		*target = true
	case "false", "no", "n", "0":
		*target = false
	default:
		return fmt.Errorf("%q is not true or false", text)
	}
	return nil
}

func readNumber(text string, f *field) (float64, error) {
	number, err := strconv.ParseFloat(strings.ReplaceAll(text, "_", ""), 64)
	plain := func(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }
	switch {
	case err != nil || math.IsNaN(number) || math.IsInf(number, 0):
		return 0, fmt.Errorf("%q is not a number", text)
	case f.least == f.most && number != f.least:
		return 0, fmt.Errorf("this release reads %s, not %s", plain(f.least), text)
	case number < f.least || number > f.most:
		return 0, fmt.Errorf("%s is outside %s to %s", text, plain(f.least), plain(f.most))
	}
	return number, nil
}
