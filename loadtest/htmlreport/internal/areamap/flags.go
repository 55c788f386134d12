package areamap

import (
	"github.com/paulmach/orb"

	"github.com/e911twin/e911twin/loadtest/htmlreport/chart"
)

// Flag is a place to point out, as longitude and latitude, with a few words.
type Flag struct {
	At   orb.Point
	Text string
}

// drawFlags crosses each place that is in view, and labels it if there is room.
func (s *sheet) drawFlags(flags []Flag) {
	for _, flag := range flags {
		place := s.atlas.Project(flag.At)
		if !s.Frame.bound().Contains(place) {
			continue
		}
		at := s.Frame.pixel(place)
		text := chart.Fit(flag.Text, s.Width/2)
		if label, found := s.placeWithLeader(cellOf(at), chart.TextWidth(text)); found {
			s.labels.Text("geo-tag", label.X, label.Y, text)
		}
		s.Path("geo-flag", "M%g %gl10 10m0-10l-10 10", at.X-5, at.Y-5)
		s.Hint(flag.Text)
	}
}
