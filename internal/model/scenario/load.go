package scenario

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"strings"

	"github.com/e911twin/e911twin/internal/input/table"
	"github.com/e911twin/e911twin/internal/textfmt"
)

// MostBytes is the largest scenario file. Longer lists belong in tables.
const MostBytes = 16 << 20

// mostUploadedItems bounds the parser's memory for an upload of very short values, before it is parsed.
const mostUploadedItems = 500_000

// Load reads a scenario and the tables that it names. The file is nil if nothing could be made of it;
// otherwise it holds all that was readable, even if there are errors.
func Load(path string) (*File, *Problems) {
	data, err := readLimited(path)
	if err != nil {
		var pathError *fs.PathError
		if errors.As(err, &pathError) {
			err = pathError.Err
		}
		problems := &Problems{}
		problems.Errorf(Place{File: path}, "cannot read the scenario: %v", err)
		return nil, problems
	}
	return Parse(path, data)
}

func readLimited(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, MostBytes+1))
}

// Parse is Load for text that is already in memory. Paths in it are relative to the given one.
func Parse(path string, data []byte) (*File, *Problems) {
	return parse(decoder{file: path, problems: &Problems{}}, data)
}

// ParseUntrusted is Parse for a scenario that may name no file on this machine and no address to call.
func ParseUntrusted(name string, data []byte) (*File, *Problems) {
	return parse(decoder{file: name, problems: &Problems{}, untrusted: true}, data)
}

// ParseOffering is ParseUntrusted for a scenario that may name some files. Their names are mapped to their paths.
func ParseOffering(name string, data []byte, files map[string]string) (*File, *Problems) {
	return parse(decoder{file: name, problems: &Problems{}, untrusted: true, offered: files}, data)
}

func parse(d decoder, data []byte) (*File, *Problems) {
	root := d.root(data)
	if root == nil {
		return nil, d.problems
	}
	if root.kind != mapping {
		d.problems.Errorf(Place{File: d.file, Line: root.line},
			"a scenario is keys and values, starting with version: 1; 'e911twin init' writes an example")
		return nil, d.problems
	}
	file := d.base(root)
	if file == nil {
		return nil, d.problems
	}
	d.named = &file.named
	file.sources = append([]Source{newSource(d.file, data)}, file.sources...)
	d.entry(root, reflect.ValueOf(file).Elem(), Place{File: d.file, Line: root.line, entry: root})
	if file.Name == "" {
		file.Name = strings.TrimSuffix(filepath.Base(d.file), filepath.Ext(d.file))
	}
	return file, d.problems
}

// root parses the data, and returns nil if it is not YAML.
func (d decoder) root(data []byte) *node {
	whole := Place{File: d.file}
	if len(data) > MostBytes {
		d.problems.Errorf(whole, "the file is larger than the limit of %d MiB; put long lists in CSV or XLSX tables",
			MostBytes>>20)
		return nil
	}
	text, guessed, err := table.DecodeText(data)
	if err != nil {
		d.problems.Errorf(whole, "%v", err)
		return nil
	}
	if d.untrusted && countItems(text) > mostUploadedItems {
		d.problems.Errorf(whole,
			"an uploaded scenario may have %s lines and commas in all; the command line takes more",
			textfmt.Count(mostUploadedItems))
		return nil
	}
	if guessed {
		d.problems.Warnf(whole, "the file is not UTF-8, and is read as Windows-1252")
	}
	return parseYAML(d.file, string(text), d.problems)
}

// countItems estimates the items of a YAML text's lists and mappings by their separators.
func countItems(text []byte) int {
	return bytes.Count(text, []byte(",")) + max(bytes.Count(text, []byte("\n")), bytes.Count(text, []byte("\r")))
}

// mostBases bounds a chain of scenarios that extend one another, and so ends a circle of them.
const mostBases = 8

// base returns the scenario that a file extends, or an empty one. It returns nil if the base cannot be read.
func (d decoder) base(root *node) *File {
	extends := root.get("extends")
	if extends == nil || extends.kind != scalar {
		return &File{}
	}
	at := Place{File: d.file, Line: extends.line}
	path, err := d.resolve(extends.text)
	var data []byte
	if d.bases == mostBases {
		err = fmt.Errorf("scenarios extend one another in a circle, or more than %d deep", mostBases)
	}
	if err == nil {
		data, err = readLimited(path)
	}
	if err != nil {
		d.problems.Errorf(at, "extends: %v", err)
		return nil
	}
	base, _ := parse(decoder{file: path, problems: d.problems, bases: d.bases + 1}, data)
	if base != nil {
		base.Name = ""
		// A top-level key replaces the base's value entirely; the two are not merged.
		for _, f := range fieldsOf(reflect.TypeFor[File]()) {
			if root.get(f.key) != nil {
				value := reflect.ValueOf(base).Elem().FieldByIndex(f.index)
				if ids := idsOf(value); ids != nil {
					base.replaced = append(base.replaced, replacedList{f.key, f.index, d.file, ids})
				}
				value.SetZero()
			}
		}
	}
	return base
}
