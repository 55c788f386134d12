package pidf

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/e911twin/e911twin/proto/internal/xmldoc"
)

// Parse reads a location object. One that names no place, such as one with only a speed, has no Locations.
func Parse(data []byte) (*Document, error) {
	tree, err := xmldoc.Read(data)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrDocument, err)
	}
	return ReadPresence(tree.Child("presence"))
}

// ReadPresence is Parse for a presence element inside another format's document.
func ReadPresence(presence *xmldoc.Element) (*Document, error) {
	if presence == nil {
		return nil, fmt.Errorf("%w: it has no presence element", ErrDocument)
	}
	doc := &Document{Entity: presence.Attribute("entity")}
	for _, kind := range []string{"device", "tuple", "person"} {
		for _, holder := range childrenNamed(presence, kind) {
			err := doc.readHolder(holder)
			if err != nil {
				return nil, err
			}
		}
	}
	return doc, nil
}

// readHolder adds the locations of one device, tuple or person.
func (d *Document) readHolder(holder *xmldoc.Element) error {
	// A location is still of use when its time cannot be read.
	found, _ := time.Parse(time.RFC3339, holder.Child("timestamp").Text())
	// Only a tuple should have a status around its geopriv, but senders mix the two forms up.
	geoprivs := append(childrenNamed(holder, "geopriv"), childrenNamed(holder.Child("status"), "geopriv")...)
	for _, geopriv := range geoprivs {
		location, err := ReadLocation(geopriv.Child("location-info"))
		if err != nil {
			return err
		}
		location.Method = geopriv.Child("method").Text()
		location.Time = found
		if location.Shape != nil || len(location.Civic) > 0 {
			d.Locations = append(d.Locations, location)
		}
	}
	return nil
}

// ReadLocation reads the first shape, the address and the confidence among an element's children.
func ReadLocation(parent *xmldoc.Element) (Location, error) {
	location := Location{Civic: readCivic(parent.Child("civicAddress"))}
	confidence, err := strconv.ParseFloat(parent.Child("confidence").Text(), 64)
	if err == nil && confidence > 0 && confidence < 100 {
		location.ConfidencePercent = confidence
	}
	// RFC 4119 put the shape inside a gml:location, which RFC 5491 dropped.
	for _, holder := range []*xmldoc.Element{parent, parent.Child("location")} {
		for _, child := range holder.Children() {
			_, isShape := layouts[ShapeKind(child.Name.Local)]
			if isShape {
				location.Shape, err = readShape(child)
				return location, err
			}
		}
	}
	return location, nil
}

func readCivic(address *xmldoc.Element) Civic {
	var civic Civic
	for _, field := range address.Children() {
		if field.Text() == "" {
			continue
		}
		if civic == nil {
			civic = Civic{}
		}
		civic[CivicField(field.Name.Local)] = strings.Join(strings.Fields(field.Text()), " ")
	}
	return civic
}

func childrenNamed(parent *xmldoc.Element, name string) []*xmldoc.Element {
	var named []*xmldoc.Element
	for _, child := range parent.Children() {
		if child.Name.Local == name {
			named = append(named, child)
		}
	}
	return named
}
