package pidf

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/e911twin/e911twin/proto/internal/xmldoc"
)

// The EPSG codes of the reference systems and units that RFC 5491 allows, and of the foot.
const (
	flatSystem  = "4326"
	solidSystem = "4979"
	metre       = "9001"
	foot        = "9002"
	radian      = "9101"
	degree      = "9102"
)

const metresPerFoot = 0.3048

// epsgCode returns the end of a name such as urn:ogc:def:crs:EPSG::4326 or epsg:4326.
func epsgCode(name string) string {
	return strings.TrimSpace(name[strings.LastIndexAny(name, ":#/")+1:])
}

func readShape(element *xmldoc.Element) (*Shape, error) {
	shape := &Shape{Kind: ShapeKind(element.Name.Local)}
	layout := layouts[shape.Kind]
	system := epsgCode(element.Attribute("srsName"))
	if system != "" && system != flatSystem && system != solidSystem {
		return nil, unusablef("the reference system %.60q is not WGS 84", element.Attribute("srsName"))
	}
	var err error
	if layout.hasRing {
		err = shape.readRing(element, system == solidSystem || layout.solid)
	} else {
		shape.Centre, shape.HasAltitude, err = readPosition(cmp.Or(element.Child("pos"), element.Child("coordinates")))
	}
	if err != nil {
		return nil, err
	}
	if layout.flat {
		shape.HasAltitude = false
		shape.Centre.AltitudeMetres = 0
	}
	for _, m := range layout.measures {
		*m.field(shape), err = m.read(element.Child(m.element))
		if err != nil {
			return nil, err
		}
	}
	err = shape.Validate()
	if err != nil {
		return nil, err
	}
	return shape, nil
}

// readRing takes the vertices from one posList, or from a pos each. It accepts a ring that is not closed.
func (s *Shape) readRing(element *xmldoc.Element, solid bool) error {
	polygon := cmp.Or(element.Child("base", "Polygon"), element)
	ring := polygon.Child("exterior", "LinearRing")
	list := ring.Child("posList")
	s.HasAltitude = solid || list.Attribute("srsDimension") == "3"
	dimensions := 2
	if s.HasAltitude {
		dimensions = 3
	}
	numbers, err := readCoordinates(list)
	if err != nil {
		return err
	}
	if len(numbers)%dimensions != 0 {
		return unusablef("posList has %d numbers, which is not %d for each vertex", len(numbers), dimensions)
	}
	for vertex := range slices.Chunk(numbers, dimensions) {
		s.Ring = append(s.Ring, positionOf(vertex))
	}
	for _, pos := range childrenNamed(ring, "pos") {
		vertex, hasAltitude, err := readPosition(pos)
		if err != nil {
			return err
		}
		s.HasAltitude = s.HasAltitude || hasAltitude
		s.Ring = append(s.Ring, vertex)
	}
	for len(s.Ring) > 1 && s.Ring[0] == s.Ring[len(s.Ring)-1] {
		s.Ring = s.Ring[:len(s.Ring)-1]
	}
	return nil
}

func readPosition(pos *xmldoc.Element) (position Position, hasAltitude bool, err error) {
	numbers, err := readCoordinates(pos)
	if err != nil {
		return Position{}, false, err
	}
	if len(numbers) != 2 && len(numbers) != 3 {
		return Position{}, false, unusablef("the position %.60q is not a latitude and a longitude", pos.Text())
	}
	return positionOf(numbers), len(numbers) == 3, nil
}

func positionOf(numbers []float64) Position {
	position := Position{Latitude: numbers[0], Longitude: numbers[1]}
	if len(numbers) == 3 {
		position.AltitudeMetres = numbers[2]
	}
	return position
}

// sexagesimal matches a coordinate as RFC 4119's example writes it, such as 122:25:10W.
var sexagesimal = regexp.MustCompile(`^(\d+):([0-5]?\d):([0-5]?\d(?:\.\d+)?)([NSEW])$`)

func readCoordinates(element *xmldoc.Element) ([]float64, error) {
	var numbers []float64
	for word := range strings.FieldsFuncSeq(element.Text(), func(r rune) bool {
		return r == ',' || unicode.IsSpace(r)
	}) {
		number, err := strconv.ParseFloat(word, 64)
		if err != nil {
			number, err = readSexagesimal(word)
		}
		if err != nil {
			return nil, err
		}
		numbers = append(numbers, number)
	}
	return numbers, nil
}

func readSexagesimal(word string) (float64, error) {
	parts := sexagesimal.FindStringSubmatch(word)
	if parts == nil {
		return 0, unusablef("%.40q is not a coordinate", word)
	}
	degrees := 0.0
	for i, divisor := range []float64{1, 60, 3600} {
		value, _ := strconv.ParseFloat(parts[i+1], 64) // The pattern admits only numbers.
		degrees += value / divisor
	}
	if parts[4] == "S" || parts[4] == "W" {
		return -degrees, nil
	}
	return degrees, nil
}

// read returns metres or degrees.
func (m measure) read(element *xmldoc.Element) (float64, error) {
	value, err := strconv.ParseFloat(element.Text(), 64)
	if err != nil {
		return 0, unusablef("%s is %.40q, not a number", m.element, element.Text())
	}
	unit := epsgCode(element.Attribute("uom"))
	switch {
	// Some senders label angles with the foot's code, which is one digit away from the degree's.
	case unit == "", m.isAngle && (unit == degree || unit == foot), !m.isAngle && unit == metre:
		return value, nil
	case m.isAngle && unit == radian:
		return value * 180 / math.Pi, nil
	case !m.isAngle && unit == foot:
		return value * metresPerFoot, nil
	default:
		return 0, unusablef("%s has the unknown unit %.60q", m.element, element.Attribute("uom"))
	}
}
