package datasystem

import (
	"cmp"
	"context"
	"strings"
	"time"

	"github.com/e911twin/e911twin/proto/cri"
	"github.com/e911twin/e911twin/proto/fixedwidth"
	"github.com/e911twin/e911twin/proto/nanp"
)

// Site is a cell sector or a service address as people list it.
type Site struct {
	Number nanp.Number
	// ESN is zero if it is to be looked up from the address.
	ESN int
	// Address is on one line, with any community after a comma.
	Address string
	// Map is the sector's reference on the PSAP's coverage map.
	Map string
	// Fields are values for the layout's own fields, which override what is worked out from the rest.
	Fields map[fixedwidth.Key]string
}

type values = map[fixedwidth.Key]string

// Composer makes a company's records in one layout.
type Composer struct {
	Layout  *Layout
	Company *Company
	Date    time.Time
	msag    *msag
}

// NewComposer returns a composer that uses the current MSAG.
func (s *System) NewComposer(ctx context.Context, layout *Layout, company *Company, date time.Time) (*Composer, error) {
	g, err := view(ctx, s.store, s.msagIn)
	return &Composer{layout, company, date, g}, err
}

// Compose makes the record for a site, normalising its text. Values that the site omits come from the company, the zone
// and the MSAG. It does not validate the record.
func (c *Composer) Compose(site Site) (fixedwidth.Record, error) {
	layout := c.Layout
	if site.Number.Len() != 10 {
		return fixedwidth.Record{}, badInput("%q is not a ten-digit number", site.Number)
	}
	given := values{}
	for key, value := range site.Fields {
		value = fixedwidth.Fold(value)
		if value != "" {
			given[key] = value
		}
	}
	site.Address = fixedwidth.Fold(site.Address)
	site.Fields = given
	var derived values
	if layout.Canadian == nil {
		derived = c.msag.soirValues(c.Company, site, c.Date)
	} else {
		derived = c.msag.canadianValues(c.Company, site)
	}
	record := layout.Body.New()
	for _, f := range layout.Body.Fields() {
		value := cmp.Or(given[f.Key], derived[f.Key])
		if f.Key == cri.Function || f.Key == cri.ServiceClass {
			value = derived[f.Key]
		}
		if value == "" {
			continue
		}
		if at := strings.IndexFunc(value, func(c rune) bool { return c > rune(layout.Highest) }); at >= 0 {
			return record, badInput("%s cannot hold the %q in %q", f.Name, []rune(value[at:])[0], value)
		}
		var err error
		if record, err = record.With(f.Key, value); err != nil {
			return record, inputError{err}
		}
	}
	return record, nil
}

// ESN returns the ESN that the MSAG gives a record's address, or zero.
func (c *Composer) ESN(record fixedwidth.Record) int { return (&rules{msag: c.msag}).esnOf(record) }
