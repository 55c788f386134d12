package pidf

import (
	"bytes"
	"errors"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/proto/internal/xmldoc"
)

var (
	toronto  = Position{Latitude: 43.6425, Longitude: -79.3875}
	aloft    = Position{43.6425, -79.3875, 350}
	triangle = []Position{toronto, {43.6, -79.3, 0}, {43.7, -79.3, 0}}
)

func everyKindOfLocation() []Location {
	return []Location{
		{Shape: &Shape{Kind: Point, Centre: toronto}},
		{Shape: &Shape{Kind: Point, Centre: aloft, HasAltitude: true}},
		{Shape: &Shape{Kind: Polygon, Ring: triangle}},
		{Shape: &Shape{Kind: Circle, Centre: toronto, RadiusMetres: 50}, ConfidencePercent: 67, Method: "A-GPS"},
		{Shape: &Shape{Kind: Ellipse, Centre: toronto, SemiMajorMetres: 9, SemiMinorMetres: 4, OrientationDegrees: 30}},
		{Shape: &Shape{Kind: ArcBand, Centre: toronto, InnerRadiusMetres: 1, RadiusMetres: 9, OpeningDegrees: 120}},
		{Shape: &Shape{Kind: Sphere, Centre: aloft, HasAltitude: true, RadiusMetres: 1e-7}},
		{Shape: &Shape{Kind: Ellipsoid, Centre: aloft, HasAltitude: true, SemiMajorMetres: 3, VerticalAxisMetres: 2}},
		{Shape: &Shape{Kind: Prism, Ring: triangle, HasAltitude: true, HeightMetres: 2.4}},
		{
			Civic: Civic{Country: "CA", Description: `</LOC> & "É" %s`, City: "Toronto"},
			Time:  time.Date(2000, 1, 2, 3, 4, 5, 0, time.UTC),
		},
	}
}

func written(t testing.TB, locations ...Location) []byte {
	t.Helper()
	data, err := (&Document{Entity: "pres:caller@example.com", Locations: locations}).MarshalBinary()
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestEveryLocationReadsBackTheSame(t *testing.T) {
	want := everyKindOfLocation()
	got, err := Parse(written(t, want...))
	if err != nil || !reflect.DeepEqual(got.Locations, want) {
		t.Errorf("read %+v (%v), want %+v", got, err, want)
	}
}

func TestXmllintAcceptsEveryLocation(t *testing.T) {
	validate := testenv.Validator(t, testenv.LocationSchema)
	hostile := Location{Civic: Civic{Description: "\x00\xff]]>\r\n--boundary"}, Method: "<"}
	data := written(t, append(everyKindOfLocation(), hostile)...)
	err := validate(data)
	if err != nil {
		t.Error(err)
	}
	err = validate(bytes.ReplaceAll(data, []byte("gs:radius"), []byte("gs:size")))
	if err == nil {
		t.Error("xmllint accepts a circle with no radius, so it is not checking shapes")
	}
}

func TestEverySampleIsRead(t *testing.T) {
	shapes := map[string]Shape{
		"RFC5491TupleArcBandLocation.xml": {
			Kind: ArcBand, Centre: Position{-43.5723, 153.2176, 0}, InnerRadiusMetres: 3594, RadiusMetres: 4148,
			StartDegrees: 20, OpeningDegrees: 20,
		},
		"RFC5491TupleEllipsoidLocation.xml": {
			Kind: Ellipsoid, HasAltitude: true, Centre: Position{42.5463, -73.2512, 26.3}, SemiMajorMetres: 7.7156,
			SemiMinorMetres: 3.31, VerticalAxisMetres: 28.7, OrientationDegrees: 90,
		},
		"RFC5491TuplePrismLocation.xml": {Kind: Prism, HasAltitude: true, HeightMetres: 2.4, Ring: []Position{
			{42.556844, -73.248157, 36.6}, {42.656844, -73.248157, 36.6}, {42.656844, -73.348157, 36.6},
			{42.556844, -73.348157, 36.6},
		}},
		"DeviceAndPerson.xml": {Kind: Circle, Centre: Position{34.247493, -118.791885, 0}, RadiusMetres: 50},
	}
	folder := testenv.Shared(t, "ng911", "samples", "pidf")
	files, _ := filepath.Glob(filepath.Join(folder, "*.xml"))
	docs := map[string]*Document{}
	kinds := map[ShapeKind]bool{}
	for _, path := range files {
		name := filepath.Base(path)
		data, _ := os.ReadFile(path)
		doc, err := Parse(data)
		if err != nil || (len(doc.Locations) == 0) != (name == "DeviceDynamicOnly1.xml") {
			t.Fatalf("%s is read as %+v (%v)", name, doc, err)
		}
		docs[name] = doc
		if doc.Geodetic() != nil {
			kinds[doc.Geodetic().Shape.Kind] = true
		}
	}
	if len(kinds) != len(layouts) {
		t.Errorf("the samples gave only these shapes: %v", kinds)
	}
	for name, want := range shapes {
		got := *docs[name].Geodetic().Shape
		if !reflect.DeepEqual(got, want) {
			t.Errorf("%s has %+v, want %+v", name, got, want)
		}
	}
	point := docs["RFC5491TuplePointLocation.xml"].Geodetic().Shape.Centre
	if math.Hypot(point.Latitude-37.775, point.Longitude+122.419444) > 1e-6 {
		t.Errorf("37:46:30N 122:25:10W is read as %+v", point)
	}
	hexagon := docs["RFC5491TuplePolygonLocation.xml"].Geodetic().Shape
	compact := docs["RFC5491TuplePolygonCompactLocation.xml"].Geodetic().Shape
	if len(hexagon.Ring) != 6 || !reflect.DeepEqual(hexagon, compact) {
		t.Errorf("the two forms of one hexagon are read as %+v and %+v", hexagon, compact)
	}
	if docs["DeviceCircleWithConfidence.xml"].Geodetic().ConfidencePercent != 95 ||
		docs["DeviceAndPerson.xml"].Locations[0].Civic[City] != "Simi Valley" ||
		docs["RFC6848Figure7Example.xml"].Locations[0].Civic["MP"] != "248" {
		t.Error("a confidence, a city or an extension of an address was lost")
	}
}

func TestLocationsInLoSTSamplesAreRead(t *testing.T) {
	files, _ := filepath.Glob(filepath.Join(testenv.Shared(t, "ng911", "samples", "lost"), "findService_*"))
	if len(files) == 0 {
		t.Fatal("there are no samples")
	}
	for _, path := range files {
		data, _ := os.ReadFile(path)
		tree, err := xmldoc.Read(data)
		if err != nil {
			t.Fatalf("%s: %v", path, err)
		}
		location, err := ReadLocation(tree.Child("findService", "location"))
		if err != nil || location.Shape == nil && location.Civic == nil {
			t.Errorf("%s is read as %+v (%v)", path, location, err)
		}
	}
}

func around(shape string) []byte {
	return []byte(`<presence><device><geopriv><location-info>` + shape +
		`</location-info></geopriv></device></presence>`)
}

func TestOtherUnitsAreConverted(t *testing.T) {
	doc, err := Parse(around(`<Ellipse><pos>1, 2</pos><semiMajorAxis uom="EPSG::9002">100</semiMajorAxis>` +
		`<semiMinorAxis>5</semiMinorAxis><orientation uom="EPSG::9101">3.141592653589793</orientation></Ellipse>`))
	if err != nil {
		t.Fatal(err)
	}
	got := doc.Geodetic().Shape
	if math.Abs(got.SemiMajorMetres-30.48) > 1e-9 || got.SemiMinorMetres != 5 || got.OrientationDegrees != 180 {
		t.Errorf("read %+v", got)
	}
}

func TestRefusalsNameTheCause(t *testing.T) {
	for _, c := range []struct {
		data []byte
		kind error
		want string
	}{
		{[]byte(`<html/>`), ErrDocument, "no presence"},
		{[]byte(`<presence>`), ErrDocument, "not well-formed"},
		{[]byte(`<!DOCTYPE p [<!ENTITY a "b">]><presence/>`), ErrDocument, "declares an entity"},
		{around(strings.Repeat("<a>", 20)), ErrDocument, "nested"},
		{around(strings.Repeat(" ", MaxDocumentBytes)), ErrDocument, "bytes"},
		{around(`<Point><pos>-122.4 37.7</pos></Point>`), ErrLocation, "latitude comes first"},
		{around(`<Point><pos>NaN 0</pos></Point>`), ErrLocation, "not on earth"},
		{around(`<Point><pos>43,5 -79,2</pos></Point>`), ErrLocation, "not a latitude and a longitude"},
		{around(`<Point srsName="EPSG::3857"><pos>1 2</pos></Point>`), ErrLocation, "not WGS 84"},
		{around(`<Circle><pos>1 2</pos></Circle>`), ErrLocation, "radius"},
		{around(`<Circle><pos>1 2</pos><radius>-1</radius></Circle>`), ErrLocation, "radius is -1"},
		{around(`<Circle><pos>1 2</pos><radius uom="km">1</radius></Circle>`), ErrLocation, "unknown unit"},
		{around(`<Polygon/>`), ErrLocation, "3 vertices"},
	} {
		_, err := Parse(c.data)
		if !errors.Is(err, c.kind) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.120s: got %v, want %q", c.data, err, c.want)
		}
	}
}

// FuzzParse checks that any shape that is read can be written, and then reads back the same.
func FuzzParse(f *testing.F) {
	for _, location := range everyKindOfLocation() {
		f.Add(written(f, location))
	}
	f.Add(around(`<location><Point><coordinates>37:46:30N 122:25:10W</coordinates></Point></location>`))
	f.Add(around(`<Polygon><exterior><LinearRing><posList>1 2 3 4 5 6</posList></LinearRing></exterior></Polygon>`))
	f.Fuzz(func(t *testing.T, data []byte) {
		doc, err := Parse(data)
		if err != nil || doc.Geodetic() == nil {
			return
		}
		shape := doc.Geodetic().Shape
		rewritten := written(t, Location{Shape: shape})
		again, err := Parse(rewritten)
		if len(rewritten) <= MaxDocumentBytes && (err != nil || !reflect.DeepEqual(again.Geodetic().Shape, shape)) {
			t.Errorf("%+v reads back as %+v (%v)", shape, again, err)
		}
	})
}
