package datasystem_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/proto/nanp"
	ds "github.com/e911twin/e911twin/services/datasystem"
)

func TestScenarioSectors(t *testing.T) {
	bare := ds.Config{Companies: []ds.Company{{ID: "abc", Name: "Abc Sans-Fil"}}, Zones: []ds.Zone{{ESN: 47}}}
	bareSouth, south := bare, testConfig()
	bareSouth.BellSouth, south.BellSouth = true, true
	for _, c := range []struct {
		config        ds.Config
		number        string
		esn           int
		address, want string
	}{
		{bare, "613-211-0001", 47, "12½ rue Côté, Montréal", "WL2 ABC SANS-FIL (12 1/2 RUE COTE, MONTREAL)"},
		{bare, "416-511-0001", 47, "", "WL2 ABC SANS-FIL"},
		{bare, "416-511-0001", 47, strings.Repeat("X", 70), "Subscriber Name holds 75 characters"},
		{bare, "416-511-0001", 47, "北京", "cannot hold the '北'"},
		{bareSouth, "704-511-0001", 47, "100 Main St. East", "WPH2 ABC SANS-FIL, 100 MAIN ST. EAST"},
		{testConfig(), "416-511-0001", 101, "1 King St", "WL2 ABC WIRELESS (1 KING ST)"},
		{testConfig(), "416-512-0001", 47, "", "not one of the carrier's exchanges"},
		{testConfig(), "416-511-7000", 47, "", "another carrier's ESRD block"},
		{testConfig(), "905-511-0001", 47, "", "the tandems of ESN 47 serve area code 416"},
		{south, "704-511-0001", 101, "125 N Main St SW, Charlotte", "WPH2 ABC WIRELESS, 125 N MAIN ST SW, CHARLOTTE NC"},
		{south, "704-511-0001", 101, "125 N Main St SW", "WPH2 ABC WIRELESS, 125 N MAIN ST SW, CHARLOTTE NC"},
		{south, "704-511-0001", 101, "125 North Main Street SW, Charlotte", `MAIN ST SW is, with the prefix "N"`},
		{south, "704-511-0001", 101, "2 Elm Av, Charlotte", "the MSAG puts this address in ESN 102, not 101"},
	} {
		record, faults := must(ds.New(c.config, ds.NewMemory())).CheckSector(ds.Sector{ESRD: must(nanp.Parse(c.number)), ESN: c.esn, Class: "WL2", Address: c.address, Company: "abc"})
		passed := faults == nil && record.Class+" "+record.Display == c.want && record.ESN == c.esn && record.Phase2
		if !passed && (len(faults) != 1 || !strings.Contains(faults[0], c.want)) {
			t.Errorf("%s %q: got %+v %q, want %q", c.number, c.address, record, faults, c.want)
		}
	}
}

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
		if _, err := ds.New(config, ds.NewMemory()); !errors.Is(err, ds.ErrBadInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
