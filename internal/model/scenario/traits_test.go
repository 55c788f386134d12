package scenario

import (
	"reflect"
	"slices"
	"testing"
)

func TestEverySignallingHasARow(t *testing.T) {
	words := map[string]bool{}
	for s := range Signalling(Signallings) {
		usable := s.FromSwitch() || s.BetweenTandems() || s.ToPSAP()
		if s.String() == "" || words[s.String()] || s.Family() == 0 || !usable {
			t.Errorf("signalling %d needs a row in signallingTable, with its own word, a family and a place to run", s)
		}
		words[s.String()] = true
	}
}

func TestEveryKeyThatNamesAFaultsTargetHasARow(t *testing.T) {
	for field := range reflect.TypeFor[Fault]().Fields() {
		var fault Fault
		value := reflect.ValueOf(&fault).Elem().FieldByIndex(field.Index)
		switch field.Type {
		case reflect.TypeFor[ID]():
			value.SetString("a")
		case reflect.TypeFor[[]ID]():
			value.Set(reflect.ValueOf([]ID{"a", "b"}))
		default:
			continue
		}
		kind, names := fault.Kind()
		if string(kind) != field.Tag.Get("key") || !slices.Contains(names, "a") || fault.Phrase() == "" {
			t.Errorf("Fault.%s needs a row in Fault.kinds, with its key and a phrase", field.Name)
		}
	}
}
