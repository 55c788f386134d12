package valuecodec

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/bits"
	"reflect"
)

// Decode undoes Encode of the same type.
func Decode[T any](data []byte) (value T, err error) {
	r := reader{rest: data}
	r.value(reflect.ValueOf(&value).Elem())
	if r.damaged || len(r.rest) > 0 {
		return value, fmt.Errorf("the bytes are not a %T", value)
	}
	return value, nil
}

// reader returns zeros after its first error.
type reader struct {
	rest    []byte
	damaged bool
}

func (r *reader) fail() {
	r.rest = nil
	r.damaged = true
}

func (r *reader) number() uint64 {
	number, size := binary.Uvarint(r.rest)
	if size <= 0 {
		r.fail()
		return 0
	}
	r.rest = r.rest[size:]
	return number
}

// count reads a length. Each item takes at least a byte, so a corrupt length cannot cause a huge allocation.
func (r *reader) count(number uint64) int {
	if number > uint64(len(r.rest)) {
		r.fail()
		return 0
	}
	return int(number)
}

func (r *reader) value(v reflect.Value) {
	switch v.Kind() {
	case reflect.Struct:
		for i := range v.NumField() {
			field := v.Field(i)
			if !field.CanSet() {
				field = reflect.NewAt(field.Type(), field.Addr().UnsafePointer()).Elem()
			}
			r.value(field)
		}
	case reflect.Array:
		r.items(v)
	default:
		if number := r.number(); number != 0 {
			r.nonZero(v, number)
		}
	}
}

func (r *reader) items(v reflect.Value) {
	for i := range v.Len() {
		r.value(v.Index(i))
	}
}

// nonZero decodes the rest of a value that is not zero, given the number with which it starts.
func (r *reader) nonZero(v reflect.Value, number uint64) {
	switch kind := v.Kind(); {
	case v.CanInt():
		v.SetInt(int64(number>>1) ^ -int64(number&1))
	case v.CanUint():
		v.SetUint(number)
	case v.CanFloat():
		v.SetFloat(math.Float64frombits(bits.ReverseBytes64(number)))
	case kind == reflect.Bool:
		v.SetBool(true)
	case kind == reflect.String:
		size := r.count(number)
		v.SetString(string(r.rest[:size]))
		r.rest = r.rest[size:]
	case kind == reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		r.value(v.Elem())
	case kind == reflect.Slice:
		size := r.count(number - 1)
		v.Set(reflect.MakeSlice(v.Type(), size, size))
		r.items(v)
	case kind == reflect.Map:
		v.Set(reflect.MakeMap(v.Type()))
		for range r.count(number - 1) {
			key := reflect.New(v.Type().Key()).Elem()
			value := reflect.New(v.Type().Elem()).Elem()
			r.value(key)
			r.value(value)
			v.SetMapIndex(key, value)
		}
	default:
		r.fail()
	}
}
