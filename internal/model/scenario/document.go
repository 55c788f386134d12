package scenario

import (
	"errors"
	"io/fs"
	"reflect"
)

// ReadDocument reads another kind of YAML file as Load reads a scenario. The struct tags of T are its format, and noun
// is what messages call it. The value is nil if the file could not be read at all.
func ReadDocument[T any](path, noun string) (*T, *Problems) {
	d := decoder{file: path, problems: &Problems{document: noun}}
	data, err := readLimited(path)
	if err != nil {
		if pathError, is := errors.AsType[*fs.PathError](err); is {
			err = pathError.Err
		}
		d.problems.Errorf(Place{File: path}, "cannot read the %s: %v", noun, err)
		return nil, d.problems
	}
	root := d.root(data)
	if root == nil {
		return nil, d.problems
	}
	if root.kind != mapping {
		d.problems.Errorf(Place{File: path, Line: root.line}, "%v", wantKeys(reflect.TypeFor[T]()))
		return nil, d.problems
	}
	document := new(T)
	d.entry(root, reflect.ValueOf(document).Elem(), Place{File: path, Line: root.line, entry: root})
	return document, d.problems
}
