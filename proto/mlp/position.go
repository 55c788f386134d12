package mlp

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
)

// Position is a circle on WGS 84. On the wire an angle is rounded to a thousandth of a second, about 3 cm.
type Position struct {
	Latitude          float64 // degrees north
	Longitude         float64 // degrees east
	RadiusMetres      int
	ConfidencePercent int
}

const (
	maxRadius       = 999999 // RRRRRR
	millisPerDegree = 3600 * 1000
)

// Validate reports a position that cannot be written.
func (p Position) Validate() error {
	onEarth := math.Abs(p.Latitude) <= 90 && math.Abs(p.Longitude) <= 180 // false for NaN
	if !onEarth || p.RadiusMetres < 0 || p.RadiusMetres > maxRadius || p.ConfidencePercent < 0 ||
		p.ConfidencePercent > 100 {
		return fmt.Errorf("the position %+v is out of range", p)
	}
	return nil
}

// axis is one of the two coordinate formats of 7.3.1.1.1.
type axis struct {
	pattern            *regexp.Regexp
	shape              string
	degreeDigits       int
	limit              int
	positive, negative string
	rule               error
}

var (
	latitude = axis{
		regexp.MustCompile(`^(\d\d) (\d\d) (\d\d)(?:\.(\d*))?([NS])$`), "DD MM SS.sss then N or S", 2, 90, "N", "S",
		ErrLatitude,
	}
	longitude = axis{
		regexp.MustCompile(`^([01]?\d\d) (\d\d) (\d\d)(?:\.(\d*))?([EW])$`), "DDD MM SS.sss then E or W", 3, 180, "E",
		"W", ErrLongitude,
	}
)

func (a axis) format(degrees float64) string {
	// Rounding the whole angle first keeps 59.9996 seconds from being written as 60.000.
	millis := int(math.Round(math.Abs(degrees) * millisPerDegree))
	heading := a.positive
	if degrees < 0 {
		heading = a.negative
	}
	return fmt.Sprintf("%0*d %02d %02d.%03d%s", a.degreeDigits, millis/millisPerDegree, millis/60000%60, millis/1000%60,
		millis%1000, heading)
}

func (a axis) parse(text string, found *Violations) float64 {
	match := a.pattern.FindStringSubmatch(text)
	if match == nil {
		found.addf(a.rule, "%.40q is not %s", text, a.shape)
		return 0
	}
	degrees, _ := strconv.Atoi(match[1])
	minutes, _ := strconv.Atoi(match[2])
	seconds, _ := strconv.Atoi(match[3])
	fraction, _ := strconv.Atoi((match[4] + "000")[:3]) // further digits are truncated
	millis := ((degrees*60+minutes)*60+seconds)*1000 + fraction
	if minutes > 59 || seconds > 59 || millis > a.limit*millisPerDegree {
		found.addf(a.rule, "%.40q is out of range", text)
	}
	if match[5] == a.negative {
		millis = -millis
	}
	return float64(millis) / millisPerDegree
}
