package pidf

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"time"

	"github.com/e911twin/e911twin/proto/internal/xmldoc"
)

// ShapeNamespaces declares the prefixes that WriteLocation uses, for the start tag of an enclosing element.
const ShapeNamespaces = `xmlns:gml="http://www.opengis.net/gml" xmlns:gs="http://www.opengis.net/pidflo/1.0"`

var (
	countryCode = regexp.MustCompile(`^[A-Z]{2}$`)
	entityURI   = regexp.MustCompile(`^[a-z][a-z0-9+.-]*:([\w.~!$&'()*+,;=:@/-]|%[[:xdigit:]]{2})+$`)
)

// MarshalBinary writes the document, with a tuple for each location.
func (d *Document) MarshalBinary() ([]byte, error) {
	w := xmldoc.NewDocument()
	err := d.WritePresence(w)
	if err != nil {
		return nil, err
	}
	return w.Bytes(), nil
}

// WritePresence is MarshalBinary for a presence element inside another format's document.
func (d *Document) WritePresence(w *xmldoc.Writer) error {
	if !entityURI.MatchString(d.Entity) {
		return fmt.Errorf("%w: the entity %.60q is not a URI", ErrDocument, d.Entity)
	}
	w.Line(`<presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:gp="urn:ietf:params:xml:ns:pidf:geopriv10" `+
		ShapeNamespaces+` entity="%s">`, d.Entity)
	for i, location := range d.Locations {
		w.Line(`<tuple id="location%s">`, strconv.Itoa(i+1))
		w.Lines(`<status>`, `<gp:geopriv>`, `<gp:location-info>`)
		err := WriteLocation(w, location)
		if err != nil {
			return err
		}
		w.Lines(`</gp:location-info>`, `<gp:usage-rules/>`)
		w.Optional("gp:method", location.Method)
		w.Lines(`</gp:geopriv>`, `</status>`)
		if !location.Time.IsZero() {
			w.Optional("timestamp", location.Time.UTC().Format(time.RFC3339Nano))
		}
		w.Lines(`</tuple>`)
	}
	w.Lines(`</presence>`)
	return nil
}

// WriteLocation writes a location's shape, confidence and address, whichever it has.
func WriteLocation(w *xmldoc.Writer, location Location) error {
	if location.Shape == nil && len(location.Civic) == 0 {
		return unusablef("it has neither a shape nor an address")
	}
	if location.Shape != nil {
		err := location.Shape.Validate()
		if err != nil {
			return err
		}
		location.Shape.write(w)
	}
	switch confidence := location.ConfidencePercent; {
	case confidence > 0 && confidence < 100:
		w.Line(`<confidence xmlns="urn:ietf:params:xml:ns:geopriv:conf">%s</confidence>`, decimal(confidence))
	case confidence != 0:
		return unusablef("the confidence %v is not between 0 and 100", confidence)
	}
	return location.Civic.write(w)
}

func (c Civic) write(w *xmldoc.Writer) error {
	if len(c) == 0 {
		return nil
	}
	for field := range c {
		if !slices.Contains(civicOrder, field) {
			return unusablef("%.40q is not a field of a civic address", field)
		}
	}
	if c[Country] != "" && !countryCode.MatchString(c[Country]) {
		return unusablef("the country %.40q is not two capital letters", c[Country])
	}
	w.Lines(`<civicAddress xmlns="urn:ietf:params:xml:ns:pidf:geopriv10:civicAddr">`)
	for _, field := range civicOrder {
		w.Optional(string(field), c[field])
	}
	w.Lines(`</civicAddress>`)
	return nil
}

func (s *Shape) write(w *xmldoc.Writer) {
	layout := layouts[s.Kind]
	name := layout.prefix + ":" + string(s.Kind)
	system := flatSystem
	if s.HasAltitude {
		system = solidSystem
	}
	w.Line(`<%s srsName="urn:ogc:def:crs:EPSG::%s">`, name, system)
	switch {
	case s.Kind == Prism:
		w.Lines(`<gs:base>`, `<gml:Polygon>`)
		s.writeRing(w)
		w.Lines(`</gml:Polygon>`, `</gs:base>`)
	case layout.hasRing:
		s.writeRing(w)
	default:
		s.writePosition(w, s.Centre)
	}
	for _, m := range layout.measures {
		unit := metre
		if m.isAngle {
			unit = degree
		}
		w.Line(`<gs:%[1]s uom="urn:ogc:def:uom:EPSG::%[2]s">%[3]s</gs:%[1]s>`, m.element, unit, decimal(*m.field(s)))
	}
	w.Line(`</%s>`, name)
}

func (s *Shape) writeRing(w *xmldoc.Writer) {
	w.Lines(`<gml:exterior>`, `<gml:LinearRing>`)
	for _, vertex := range s.Ring {
		s.writePosition(w, vertex)
	}
	s.writePosition(w, s.Ring[0])
	w.Lines(`</gml:LinearRing>`, `</gml:exterior>`)
}

func (s *Shape) writePosition(w *xmldoc.Writer, p Position) {
	text := decimal(p.Latitude) + " " + decimal(p.Longitude)
	if s.HasAltitude {
		text += " " + decimal(p.AltitudeMetres)
	}
	w.Optional("gml:pos", text)
}

func decimal(value float64) string { return strconv.FormatFloat(value, 'f', -1, 64) }
