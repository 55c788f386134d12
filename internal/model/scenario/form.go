package scenario

import (
	"encoding"
	"reflect"
)

// Form describes the values that the reader accepts for one type. The schema and the reference are generated from it.
type Form struct {
	// Type is never a pointer.
	Type reflect.Type
}

// Key is one key of a mapping.
type Key struct {
	Form
	Name, Doc string
	Required  bool
	// Least and Most bound a number, or each number of a list. They may be infinite.
	Least, Most float64
}

// FileForm is the form of a whole scenario.
func FileForm() Form { return formOf(reflect.TypeFor[File]()) }

func formOf(t reflect.Type) Form {
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	return Form{t}
}

// Keys is empty unless the value can be a mapping.
func (f Form) Keys() (keys []Key) {
	if hasKeys(f.Type) {
		for _, field := range fieldsOf(f.Type) {
			keys = append(keys, Key{formOf(field.typ), field.key, field.doc, field.required, field.least, field.most})
		}
	}
	return keys
}

// Item is the form of a list's items. For anything else it is the form itself.
func (f Form) Item() (item Form, isList bool) {
	if f.Type.Kind() != reflect.Slice {
		return f, false
	}
	return formOf(f.Type.Elem()), true
}

// Words is empty unless the value is one of a few.
func (f Form) Words() []string {
	if choice, is := reflect.New(f.Type).Interface().(choice); is {
		return choice.words()
	}
	return nil
}

// ReadsText reports whether the type is written in a notation of its own, such as 90s.
func (f Form) ReadsText() bool {
	_, is := reflect.New(f.Type).Interface().(encoding.TextUnmarshaler)
	return is
}
