package network

import (
	"fmt"
	"strings"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/textfmt"
)

func faultText(f scenario.Fault) string {
	_, names := f.Kind()
	if len(names) == 0 {
		return ""
	}
	var measures []string
	for i, share := range []*scenario.Share{f.Loss, f.Duplicate, f.Share} {
		if share != nil {
			measures = append(measures,
				textfmt.Percent(float64(*share))+[]string{" lost", " doubled", " of answers"}[i])
		}
	}
	switch {
	case f.Delay != nil:
		measures = append(measures, clock.Time(*f.Delay).String()+" late")
	case f.Trunks != nil:
		measures = append(measures, textfmt.Plural(*f.Trunks, "trunk"))
	case f.Factor != nil:
		measures = append(measures, fmt.Sprintf("%g times the calls", *f.Factor))
	case f.Handsets != nil:
		measures = append(measures, textfmt.Plural(*f.Handsets, "handset"))
	}
	phrase := f.Phrase()
	return strings.Join(append([]string{fmt.Sprintf(phrase, names[0], names[len(names)-1])}, measures...), ", ")
}
