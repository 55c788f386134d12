package table

import (
	"regexp"
	"strconv"
	"strings"
)

// markedAngle matches degrees, then any minutes and seconds, with a hemisphere before or after.
var markedAngle = regexp.MustCompile(`^([NSEW]?) ?(-?)(\d{1,3}(?:[.,]\d+)?)` +
	`(?:[°º: -]+(\d{1,2}(?:[.,]\d+)?)(?:['′’: -]+(\d{1,2}(?:[.,]\d+)?))?)?[°º'′’"″” ]*([NSEW]?)$`)

// Degrees is a cell as a latitude or a longitude: -79.41, 79.41 W or 79°24'36"W. South and west are negative.
func (r Row) Degrees(column int) (float64, error) {
	degrees, err := r.Number(column)
	parts := markedAngle.FindStringSubmatch(strings.ToUpper(r.Text(column)))
	if err == nil || parts == nil {
		return degrees, err
	}
	unit := 1.0
	for _, text := range parts[3:6] {
		value, _ := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
		if unit < 1 && value >= 60 {
			return 0, r.Errorf(column, "%q has 60 or more minutes or seconds", r.Text(column))
		}
		degrees += value * unit
		unit /= 60
	}
	if parts[2] == "-" || strings.ContainsAny(parts[1]+parts[6], "SW") {
		degrees = -degrees
	}
	return degrees, nil
}
