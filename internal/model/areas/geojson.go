package areas

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/paulmach/orb"
)

// object is a feature collection or a feature.
type object struct {
	Type string
	CRS  struct{ Properties struct{ Name string } }

	Features   []object
	Properties map[string]json.RawMessage
	Geometry   *geometry
}

type geometry struct {
	Type        string
	Coordinates json.RawMessage
	Geometries  []geometry
}

// inDegrees matches the names of WGS 84 and of the NAD83 datums, which are within about two metres of it.
var inDegrees = regexp.MustCompile(`(?i)(CRS84h?|CRS83|\b(4326|4979|4269|4617|4152|4759|6318))$`)

const exportAdvice = "export the layer as WGS 84 (EPSG:4326), in degrees"

// Parse reads a feature collection, in which a property names each feature's area.
func Parse(data []byte, property string) (*Map, error) {
	var root object
	err := json.Unmarshal(data, &root)
	var syntax *json.SyntaxError
	if errors.As(err, &syntax) {
		return nil, fmt.Errorf("line %d is not JSON: %w", 1+bytes.Count(data[:syntax.Offset], []byte("\n")), err)
	}
	if err != nil || root.Type != "FeatureCollection" && root.Type != "Feature" {
		return nil, errors.New("it is not a GeoJSON FeatureCollection")
	}
	system := root.CRS.Properties.Name
	if system != "" && !inDegrees.MatchString(system) {
		return nil, fmt.Errorf("its coordinates are projected, or on another datum (%.60q); %s", system, exportAdvice)
	}
	features := root.Features
	if root.Type == "Feature" {
		features = []object{root}
	}
	if len(features) == 0 {
		return nil, errors.New("it has no features")
	}
	m := &Map{}
	ids := map[string]ID{}
	for i, feature := range features {
		name, err := feature.name(property)
		if err != nil {
			return nil, fmt.Errorf("feature %d: %w", i+1, err)
		}
		if _, known := ids[name]; !known {
			ids[name] = ID(len(m.Names))
			m.Names = append(m.Names, name)
		}
		err = m.add(ids[name], feature.Geometry)
		if err != nil {
			return nil, fmt.Errorf("feature %d (%.60q): %w", i+1, name, err)
		}
		dates := Dates{Feature: i + 1, Area: name, Effective: feature.date("Effective"), Expire: feature.date("Expire")}
		if dates.Effective != "" || dates.Expire != "" {
			m.Dated = append(m.Dated, dates)
		}
	}
	if len(m.parts) == 0 {
		return nil, errors.New("it has no polygons")
	}
	m.putSmallestFirst()
	m.rows = newIndex(m.parts, unchanged)
	return m, nil
}

// property finds a property in any letter case, because some GIS formats change the case of field names. It returns nil
// if there is none.
func (o *object) property(name string) json.RawMessage {
	if value, exact := o.Properties[name]; exact {
		return value
	}
	for _, key := range slices.Sorted(maps.Keys(o.Properties)) {
		if strings.EqualFold(key, name) {
			return o.Properties[key]
		}
	}
	return nil
}

func (o *object) name(property string) (string, error) {
	value := o.property(property)
	if value == nil {
		return "", fmt.Errorf("it has no property %q; it has %q", property, slices.Sorted(maps.Keys(o.Properties)))
	}
	var name string
	if json.Unmarshal(value, &name) != nil {
		// A number stands for its digits.
		name = string(value)
	}
	name = strings.TrimSpace(name)
	if name == "" {
		return "", fmt.Errorf("its property %q is empty", property)
	}
	return name, nil
}

func (m *Map) add(area ID, g *geometry) error {
	if g == nil {
		return errors.New("it has no geometry")
	}
	var polygons [][][][]float64
	var err error
	switch g.Type {
	case "Polygon":
		polygons = make([][][][]float64, 1)
		err = json.Unmarshal(g.Coordinates, &polygons[0])
	case "MultiPolygon":
		err = json.Unmarshal(g.Coordinates, &polygons)
	case "GeometryCollection":
		for i := range g.Geometries {
			err = errors.Join(err, m.add(area, &g.Geometries[i]))
		}
		return err
	default:
		return fmt.Errorf("its geometry is a %.30q, but an area needs a Polygon or a MultiPolygon", g.Type)
	}
	if err != nil || len(polygons) == 0 {
		return fmt.Errorf("its coordinates are not those of a %s", g.Type)
	}
	for _, rings := range polygons {
		if len(rings) == 0 {
			return errors.New("it has a polygon with no rings")
		}
		polygon := make(orb.Polygon, len(rings))
		for i, positions := range rings {
			polygon[i], err = readRing(positions)
			if err != nil {
				return err
			}
		}
		m.parts = append(m.parts, part{area, polygon})
	}
	return nil
}

// readRing closes a ring that was left open, and ignores altitudes.
func readRing(positions [][]float64) (orb.Ring, error) {
	if len(positions) < 3 {
		return nil, errors.New("it has a ring of fewer than three positions")
	}
	ring := make(orb.Ring, 0, len(positions)+1)
	for _, p := range positions {
		switch {
		case len(p) < 2:
			return nil, errors.New("it has a position of fewer than two numbers")
		case math.Abs(p[0]) <= 90 && math.Abs(p[1]) > 90 && math.Abs(p[1]) <= 180:
			return nil, fmt.Errorf("the coordinates of %v are swapped; GeoJSON has the longitude first", p)
		case math.Abs(p[0]) > 180 || math.Abs(p[1]) > 90:
			return nil, fmt.Errorf("the coordinates of %.1f are projected, not degrees; %s", p, exportAdvice)
		}
		ring = append(ring, orb.Point{p[0], p[1]})
	}
	if ring[0] != ring[len(ring)-1] {
		ring = append(ring, ring[0])
	}
	return ring, nil
}
