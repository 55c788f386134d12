package scenario

import (
	"fmt"
	"reflect"
	"slices"
)

// replacedList is a list that a scenario gave again, in place of the one in the scenario that it extends.
type replacedList struct {
	key string
	// field is the list's index in File.
	field []int
	// by is the file that gave the list again, and ids are those that the earlier list had.
	by  string
	ids []ID
}

// idsOf returns the ids of a list's entries, or nil if the value is no such list.
func idsOf(list reflect.Value) (ids []ID) {
	if list.Kind() != reflect.Slice || list.Type().Elem().Kind() != reflect.Struct {
		return nil
	}
	field, has := list.Type().Elem().FieldByName("ID")
	if !has || field.Type != reflect.TypeFor[ID]() {
		return nil
	}
	for i := range list.Len() {
		ids = append(ids, ID(list.Index(i).FieldByIndex(field.Index).String()))
	}
	return ids
}

// WhyMissing ends an error about an unknown id, if the id was lost when one file's list replaced another's. Otherwise
// it is empty.
func (f *File) WhyMissing(id ID) string {
	for _, list := range f.replaced {
		if slices.Contains(list.ids, id) &&
			!slices.Contains(idsOf(reflect.ValueOf(f).Elem().FieldByIndex(list.field)), id) {
			return fmt.Sprintf("; %q in %s replaces the whole list, so give %s there too", list.key, list.by, id)
		}
	}
	return ""
}
