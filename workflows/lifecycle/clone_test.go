package lifecycle_test

import (
	"reflect"
	"testing"

	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// The test goes by reflection, so that it fails for a list that is added to Record and not to Clone.
func TestACloneSharesNoListWithItsRecord(t *testing.T) {
	record := &lifecycle.Record{Outcome: lifecycle.Answered}
	fields := reflect.ValueOf(record).Elem()
	var lists []reflect.StructField
	for _, field := range reflect.VisibleFields(fields.Type()) {
		if field.Type.Kind() == reflect.Slice {
			fields.FieldByIndex(field.Index).Set(reflect.MakeSlice(field.Type, 1, 1))
			lists = append(lists, field)
		}
	}
	clone := record.Clone()
	if !reflect.DeepEqual(clone, record) {
		t.Errorf("the clone is %+v, and the record %+v", clone, record)
	}
	for _, list := range lists {
		cloned := reflect.ValueOf(clone).Elem().FieldByIndex(list.Index)
		if cloned.Pointer() == fields.FieldByIndex(list.Index).Pointer() {
			t.Errorf("the clone shares its %s with the record", list.Name)
		}
	}
}
