package network_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// boxFeature is a rectangle, with any further properties after its PSAP's id.
func boxFeature(psap, more string, west, south, east, north float64) string {
	ring := fmt.Sprintf("[[%v,%v],[%[3]v,%[2]v],[%[3]v,%[4]v],[%[1]v,%[4]v]]", west, south, east, north)
	return ringFeature(psap, more, ring)
}

func ringFeature(psap, more, ring string) string {
	return fmt.Sprintf(`{"type":"Feature","properties":{"Agency_ID":%q%s},`+
		`"geometry":{"type":"Polygon","coordinates":[%s]}}`, psap, more, ring)
}

func TestCheckNamesWhatIsWrongWithTheBoundaries(t *testing.T) {
	west := boxFeature("west", "", -75.2, 44.9, -75, 45.1)
	for want, features := range map[string][]string{
		"error: boundaries: no sector is in any area, but some would be with the other sign of longitude": {
			boxFeature("west", "", 74.8, 44.9, 75.2, 45.1),
		},
		"error: boundaries: no sector is in any area, but some would be with the other sign of latitude": {
			boxFeature("west", "", -75.2, -45.1, -74.8, -44.9),
		},
		"another region: its areas lie around lat 47.50000, lon -120.50000, and the sectors around lat 4": {
			boxFeature("west", "", -121, 47, -120, 48),
		},
		"routing by location gives the calls there to east, but either PSAP counts as right": {
			west, boxFeature("east", "", -75.1, 45, -75.05, 45.05),
		},
		"there are 2 gaps and overlaps under 10 m wide; the widest is that there is a gap between": {
			west, boxFeature("east", "", -74.9999, 44.9, -74.8, 45),
			boxFeature("east", "", -75.00003, 45, -74.8, 45.1),
		},
		"in the outline of east (at lat 45.00000, lon -74.90000)": {
			west, ringFeature("east", "", "[[-75,44.9],[-74.8,45.1],[-74.8,44.9],[-75,45.1]]"),
		},
		`the earliest Expire is "2020-01-01", of feature 2 (east) and the latest Effective is "2031-05-06"`: {
			boxFeature("west", `,"Effective":"2031/05/06 00:00:00","Expire":null`, -75.2, 44.9, -75, 45.1),
			boxFeature("east", `,"EXPIRE":1577836800000`, -75, 44.9, -74.8, 45.1),
		},
		"ground that is in no area, where no call can be judged, lies under": {west},
	} {
		path := filepath.Join(t.TempDir(), "areas.geojson")
		text := `{"type":"FeatureCollection","features":[` + strings.Join(features, ",") + "]}"
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, said := loadByLocation(t, "boundaries: {file: "+path+"}"); !strings.Contains(said, want) {
			t.Errorf("check says %q, want %q", said, want)
		}
	}
}
