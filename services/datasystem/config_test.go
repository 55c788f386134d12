package datasystem_test

import (
	"errors"
	"strings"
	"testing"

	ds "github.com/e911twin/e911twin/services/datasystem"
)

func TestBadConfigurations(t *testing.T) {
	for want, spoil := range map[string]func(*ds.Config){
		"the same company_code": func(c *ds.Config) { c.Companies[1].Code = "AB" },
		"two capital letters":   func(c *ds.Config) { c.Companies[1].Code = "A1B" },
		"overlaps one of abc's": func(c *ds.Config) { c.Companies[0].ESRDBlocks = c.Companies[2].ESRDBlocks[:1] },
		"overlap":               func(c *ds.Config) { c.MSAG[2].Side = ds.BothSides },
		"no house number":       func(c *ds.Config) { c.MSAG[0].High = 99 },
	} {
		config := testConfig()
		spoil(&config)
		if _, err := ds.New(config, ds.NewMemory()); !errors.Is(err, ds.ErrBadInput) ||
			!strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
