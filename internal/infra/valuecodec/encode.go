// Package valuecodec copies plain data between two processes of the same build, bit for bit. Gob and JSON cannot: both
// skip unexported fields, and gob turns a pointer to zero into nil, so a copy could differ with no error. The encoding
// is not stable, and must not be stored. Two pointers to one value come back as two values, and the data must have no
// cycles.
package valuecodec

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"math/bits"
	"reflect"
	"slices"
)

// Encode returns the same bytes for equal values. It fails on a function, a channel or an interface that is not nil.
func Encode[T any](value T) ([]byte, error) { return appendValue(nil, reflect.ValueOf(&value).Elem()) }

func appendValue(data []byte, v reflect.Value) ([]byte, error) {
	switch kind := v.Kind(); {
	case v.CanInt():
		return binary.AppendVarint(data, v.Int()), nil
	case v.CanUint():
		return binary.AppendUvarint(data, v.Uint()), nil
	case v.CanFloat():
		// The bytes are reversed because round floats end in zeros, which a varint then omits.
		return binary.AppendUvarint(data, bits.ReverseBytes64(math.Float64bits(v.Float()))), nil
	case kind == reflect.String:
		return append(binary.AppendUvarint(data, uint64(v.Len())), v.String()...), nil
	case kind == reflect.Struct:
		return appendEach(data, v.NumField(), v.Field)
	case kind == reflect.Array:
		return appendEach(data, v.Len(), v.Index)
	case v.IsZero():
		return append(data, 0), nil
	case kind == reflect.Bool:
		return append(data, 1), nil
	case kind == reflect.Pointer:
		return appendValue(append(data, 1), v.Elem())
	case kind == reflect.Slice:
		return appendEach(binary.AppendUvarint(data, uint64(v.Len())+1), v.Len(), v.Index)
	case kind == reflect.Map:
		return appendMap(binary.AppendUvarint(data, uint64(v.Len())+1), v)
	default:
		return nil, fmt.Errorf("a %v is not plain data", v.Type())
	}
}

func appendEach(data []byte, count int, part func(int) reflect.Value) (_ []byte, err error) {
	for i := 0; i < count && err == nil; i++ {
		data, err = appendValue(data, part(i))
	}
	return data, err
}

func appendMap(data []byte, v reflect.Value) ([]byte, error) {
	var entries [][]byte
	for key, value := range v.Seq2() {
		entry, err := appendEach(nil, 2, func(i int) reflect.Value { return [...]reflect.Value{key, value}[i] })
		if err != nil {
			return nil, err
		}
		entries = append(entries, entry)
	}
	slices.SortFunc(entries, bytes.Compare)
	return append(data, bytes.Join(entries, nil)...), nil
}
