package table

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strconv"
)

// maxGeoJSONBytes is lower than the limit on other files, because the features are held in memory.
const maxGeoJSONBytes = 256 << 20

var (
	jsonObjectStart = regexp.MustCompile(`^(\x{feff})?\s*\{\s*"[^"]*"\s*:`)
	// NAD83, which is 4269, is within two metres of WGS 84.
	geographicSystem = regexp.MustCompile(`CRS84|4326|4269`)
)

func isJSON(in *bufio.Reader) bool {
	start, _ := in.Peek(512)
	return jsonObjectStart.Match(start)
}

// feature is one of a GeoJSON file's features (RFC 7946, section 3.2).
type feature struct {
	Properties map[string]json.RawMessage
	Geometry   *struct {
		Type        string
		Coordinates json.RawMessage
	}
	line int
}

// heldRows yields rows that are already in memory.
type heldRows []Row

func (h *heldRows) next() (Row, error) {
	if len(*h) == 0 {
		return Row{}, io.EOF
	}
	row := (*h)[0]
	*h = (*h)[1:]
	return row, nil
}

// startGeoJSON reads a collection of points as a table with the columns lon and lat, and one for each property.
func (r *Reader) startGeoJSON(in io.Reader) error {
	data, err := io.ReadAll(io.LimitReader(in, maxGeoJSONBytes+1))
	if err != nil {
		return err
	}
	if len(data) > maxGeoJSONBytes {
		return fmt.Errorf("a GeoJSON file may have %d MiB; save it as CSV", maxGeoJSONBytes>>20)
	}
	features, err := readFeatures(bytes.TrimPrefix(data, []byte("\ufeff")))
	if err != nil {
		return err
	}
	properties := propertyNames(features)
	if len(properties) > MaxColumns {
		return fmt.Errorf("more than the limit of %d properties", MaxColumns)
	}
	rows := heldRows{{Line: 1, cells: append([]string{"lon", "lat"}, properties...)}}
	for i, f := range features {
		row, err := f.row(properties)
		if err != nil {
			return fmt.Errorf("line %d: %w (feature %d)", f.line, err, i+1)
		}
		if row.filled() > 0 {
			rows = append(rows, row)
		}
	}
	r.source = &rows
	r.header, err = findHeader(&rows, r.options)
	return err
}

func readFeatures(data []byte) ([]feature, error) {
	var collection struct {
		Type     string
		Features []json.RawMessage
		CRS      *struct{ Properties struct{ Name string } }
	}
	err := json.Unmarshal(data, &collection)
	var syntax *json.SyntaxError
	switch {
	case errors.As(err, &syntax):
		line := 1 + bytes.Count(data[:syntax.Offset], []byte("\n"))
		return nil, fmt.Errorf("line %d: the JSON is damaged: %w", line, err)
	case err != nil || collection.Type != "FeatureCollection":
		return nil, errors.New("this is JSON but not a GeoJSON FeatureCollection; save it as that, or as CSV")
	case collection.CRS != nil && !geographicSystem.MatchString(collection.CRS.Properties.Name):
		return nil, fmt.Errorf("the coordinates are in %q; export them as longitude and latitude, EPSG:4326",
			clip(collection.CRS.Properties.Name, 60))
	}
	features := make([]feature, len(collection.Features))
	line := 1
	for i, text := range collection.Features {
		before, after, _ := bytes.Cut(data, text)
		features[i].line = line + bytes.Count(before, []byte("\n"))
		line = features[i].line + bytes.Count(text, []byte("\n"))
		data = after
		if json.Unmarshal(text, &features[i]) != nil {
			return nil, fmt.Errorf("line %d: feature %d is not a GeoJSON feature", features[i].line, i+1)
		}
	}
	return features, nil
}

// propertyNames leaves out those that repeat the geometry.
func propertyNames(features []feature) []string {
	names := map[string]bool{}
	for _, f := range features {
		for name := range f.Properties {
			names[name] = true
		}
	}
	return slices.DeleteFunc(slices.Sorted(maps.Keys(names)), func(name string) bool {
		return slices.Contains([]string{"lat", "latitude", "lon", "long", "lng", "longitude"}, Key(name))
	})
}

func (f feature) row(properties []string) (Row, error) {
	row := Row{Line: f.line, cells: []string{"", ""}, typed: []bool{true, true}}
	if f.Geometry != nil {
		position, err := f.position()
		if err != nil {
			return row, err
		}
		row.cells[0] = strconv.FormatFloat(position[0], 'f', -1, 64)
		row.cells[1] = strconv.FormatFloat(position[1], 'f', -1, 64)
	}
	for _, name := range properties {
		raw := f.Properties[name]
		var text string
		isText := json.Unmarshal(raw, &text) == nil
		if !isText {
			text = string(raw)
		}
		row.cells = append(row.cells, clean(text))
		row.typed = append(row.typed, !isText)
	}
	return row, nil
}

// position is a longitude and then a latitude. Mapping programs often save a point as a MultiPoint of one.
func (f feature) position() ([]float64, error) {
	var positions [][]float64
	coordinates := f.Geometry.Coordinates
	if f.Geometry.Type == "Point" {
		coordinates = slices.Concat([]byte("["), coordinates, []byte("]"))
	} else if f.Geometry.Type != "MultiPoint" {
		return nil, fmt.Errorf("the feature is a %s, and a Point is needed", clip(f.Geometry.Type, 40))
	}
	if json.Unmarshal(coordinates, &positions) != nil || len(positions) != 1 || len(positions[0]) < 2 {
		return nil, errors.New("the feature needs one position, as [longitude, latitude]")
	}
	return positions[0], nil
}
