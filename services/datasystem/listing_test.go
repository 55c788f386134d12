package datasystem_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/proto/cri"
	"github.com/e911twin/e911twin/proto/nanp"
	"github.com/e911twin/e911twin/proto/soir"
	ds "github.com/e911twin/e911twin/services/datasystem"
)

func listing(number string, esn int, class, address string) ds.Listing {
	return ds.Listing{Number: must(nanp.Parse(number)), ESN: esn, Class: class, Address: address, Company: "abc"}
}

func TestListingsMeetTheRulesForFiles(t *testing.T) {
	bare := ds.Config{Companies: []ds.Company{{ID: "abc", Name: "Abc Sans-Fil"}}, Zones: []ds.Zone{{ESN: 47}}}
	bareSouth := bare
	south := testConfig()
	bareSouth.BellSouth = true
	south.BellSouth = true
	for _, c := range []struct {
		config               ds.Config
		number               string
		esn                  int
		class, address, want string
	}{
		{bare, "613-211-0001", 47, "WL2", "12½ rue Côté, Montréal", "WL2 ABC SANS-FIL (12 1/2 RUE COTE, MONTREAL)"},
		{bare, "416-511-0001", 47, "WL2", "", "WL2 ABC SANS-FIL"},
		{bare, "416-511-0001", 47, "WL2", strings.Repeat("X", 70), "Subscriber Name holds 75 characters"},
		{bare, "416-511-0001", 47, "WL2", "北京", "cannot hold the '北'"},
		{bareSouth, "704-511-0001", 47, "WL2", "100 Main St. East", "WPH2 ABC SANS-FIL, 100 MAIN ST. EAST"},
		{testConfig(), "416-511-0001", 101, "WL2", "1 King St", "WL2 ABC WIRELESS (1 KING ST)"},
		{testConfig(), "416-512-0001", 47, "WL2", "", "not one of the carrier's exchanges"},
		{testConfig(), "416-511-7000", 47, "WL2", "", "another carrier's ESRD block"},
		{testConfig(), "905-511-0001", 47, "WL2", "", "the tandems of ESN 47 serve area code 416"},
		{south, "704-511-0001", 101, "WL2", "125 N Main St SW, Charlotte",
			"WPH2 ABC WIRELESS, 125 N MAIN ST SW, CHARLOTTE NC"},
		{south, "704-511-0001", 101, "WL2", "125 N Main St SW", "WPH2 ABC WIRELESS, 125 N MAIN ST SW, CHARLOTTE NC"},
		{south, "704-511-0001", 101, "WL2", "125 North Main Street SW, Charlotte",
			`MAIN ST SW is, with the prefix "N"`},
		{south, "704-511-0001", 101, "WL2", "2 Elm Av, Charlotte", "the MSAG puts this address in ESN 102, not 101"},

		{bare, "416-555-0199", 47, "RES", "", "RES "},
		{bare, "416-555-0199", 47, "RES", "1 Elm St, apt 2", "RES 1 ELM ST, APT 2"},
		{testConfig(), "506-555-0199", 101, "RES", "The lighthouse", "RES THE LIGHTHOUSE"},
		{testConfig(), "506-555-0199", 101, "RES", "24 Hour Gas, 250 Queen St, rear, Fredericton",
			"RES 24 HOUR GAS, 250 QUEEN ST, REAR, FREDERICTON"},
		{south, "704-511-9000", 101, "RES", "125 N Main St SW", "RES 125 MAIN ST SW N, CHARLOTTE"},
		{testConfig(), "506-556-0199", 101, "RES", "", "not one of the carrier's exchanges"},
		{testConfig(), "416-511-7000", 101, "RES", "", "another carrier's ESRD block"},
		{testConfig(), "506-555-0199", 101, "RES", "2500 Queen St", "the street guide has 1-999"},
		{testConfig(), "506-555-0199", 101, "RES", "250 Queen Av, Fredericton", "QUEEN ST is"},
		{testConfig(), "506-555-0199", 102, "RES", "250 Queen St", "the MSAG puts this address in ESN 101, not 102"},
	} {
		c.config.Listings = []ds.Listing{listing(c.number, c.esn, c.class, c.address)}
		w := &world{TB: t, System: must(ds.New(c.config, ds.NewMemory()))}
		record, posted := postedByNumber(w)[c.config.Listings[0].Number]
		rejected := w.Rejected()
		passed := rejected == nil && record.Class+" "+record.Display == c.want && record.ESN == c.esn && record.Listed
		if !passed && (posted || len(rejected) != 1 || !strings.Contains(rejected[0].Fault, c.want)) {
			t.Errorf("%s %q: got %+v %q, want %q", c.number, c.address, record, rejected, c.want)
		}
	}
}

// list edits the scenario, and keeps the store.
func (w *world) list(bellSouth bool, listings ...ds.Listing) {
	config := testConfig()
	config.BellSouth = bellSouth
	config.Listings = listings
	config.Counties = map[string]string{"city": "YORK"}
	w.System = must(ds.New(config, w.store))
}

func (w *world) filed() string {
	var all []string
	must(w.Filed(w.Context(), func(c ds.Change) {
		all = append(all, fmt.Sprint(c.Number, " ", c.Company, " ", c.Removed))
	}))
	return strings.Join(all, ", ")
}

func listedSectors(w *world) {
	const a, b, c = "416-511-0001", "416-511-0002", "416-511-0003"
	w.list(false, listing(c, 47, "CEL", "3 King St"), listing(a, 47, "CEL", "1 King St"))
	w.expect("", "abc", w.esrd("abc", b))
	w.equal("listed among the stored", w.posted(), a+":abc:47 "+b+":abc:47 "+c+":abc:47")
	w.contains(must(w.LogInquiry(w.Context(), ds.Inquiry{Reason: ds.Misroute, Number: nanp.New(416, 511, 1)})).Finding,
		"posted in ESN 47 as ABC WIRELESS (1 KING ST)")

	w.expect("401", "two", w.esrd("two", a))
	w.expect("303", "two", with(w.esrd("two", c), cri.Function, "D"))
	result := w.expect("214", "abc", with(w.esrd("abc", c), cri.CivicNumber, "555"))
	w.contains(result.Summary(), "1 rejected (the scenario's own record stays in force for 1)")
	w.equal("another carrier takes none", w.filed(), b+" abc false")

	w.expect("", "abc", with(w.esrd("abc", a), cri.Function, "D"), with(w.esrd("abc", c), cri.Function, "D"))
	w.equal("deleted, and the waiting record posts", w.posted(), a+":two:47 "+b+":abc:47")
	w.equal("as a network is told", w.filed(), c+" abc true, "+a+" two false, "+b+" abc false")
	w.expect("301", "abc", with(w.esrd("abc", c), cri.Function, "D"))
	w.expect("", "abc", w.esrd("abc", c))
	w.equal("added again", w.filed(), a+" two false, "+b+" abc false, "+c+" abc false")

	w.list(false, listing("905-511-0009", 28, "CEL", ""))
	w.contains(w.posted(), "905-511-0009:abc:28")
	w.list(false)
	w.equal("an edit leaves nothing behind", strings.Contains(w.posted(), "905"), false)
}

func listedLines(w *world) {
	const number = "506-555-0001"
	w.list(false, listing(number, 101, "RES", ""))
	w.expect("", "abc", with(w.wireline("abc", number), cri.Function, "U"))
	w.equal("unlocked, and routing as before", []any{postedByNumber(w)[nanp.New(506, 555, 1)].Unlocked, w.filed()},
		[]any{
			true, "",
		})
	w.expect("", "two", w.wireline("two", number))
	w.equal("ported", w.posted(), number+":two:101")
}

func listedSOIR(w *world) {
	const a, b = "704-511-0001", "704-511-0002"
	w.list(true, listing(a, 101, "CEL", "1 Elm Av"), listing(b, 101, "CEL", ""))
	result := w.expect("702", "abc", w.pani("abc", a))
	w.contains(result.Faults[0].Fix, "provisioned: false")
	w.contains(w.content(result.Returns[3]), "I70451100011 ", "ELM AV")
	w.expect("792", "two", w.pani("two", a))
	w.expect("", "abc", w.pani("abc", a, soir.Function, "C"), w.pani("abc", b, soir.Function, "D"))
	w.equal("changed and deleted", w.filed(), b+" abc true, "+a+" abc false")

	w.list(true, listing("704-511-0003", 101, "CEL", ""))
	w.System = w.WithoutListings("abc")
	w.expect("", "abc", w.pani("abc", "704-511-0003"))
}

func listedInError(w *world) {
	const number = "905-511-0002"
	report := func() string {
		n := must(w.NoRecordReport(w.Context(), w.now))[0]
		return fmt.Sprint(n.Company, " ", n.County, " ", n.Status, " ", n.Code)
	}
	w.equal("log",
		w.LogMisses(w.Context(), ds.Miss{Host: "ali1", Number: nanp.New(905, 511, 2), PSAP: "city", At: day1}), nil)
	w.list(false, listing(number, 47, "CEL", ""))
	w.equal("in the error file", []string{w.posted(), w.held(), report()}, []string{
		"", "9055110002:abc:224", "abc YORK PENDERR 224",
	})
	w.list(false, listing(number, 28, "CEL", ""))
	w.equal("cured in the scenario", []string{w.held(), report()}, []string{"", "abc YORK CLOSED 0"})
	w.list(false, listing(number, 47, "CEL", ""))
	w.expect("", "abc", w.compose("bell-363", "abc", number, ds.Site{ESN: 28, Address: "1 King St, York"}))
	w.equal("cured by a file", []string{w.held(), report()}, []string{"", "abc YORK CLOSED 0"})
}

func TestTheCellSiteInASubscriberName(t *testing.T) {
	w := newWorld(t, ds.NewMemory())
	for name, want := range map[string]string{
		"ABC WIRELESS (100 MAIN ST (REAR), TORONTO) 23": "100 MAIN ST (REAR), TORONTO",
		"ABC (100 MAIN ST)":                             "100 MAIN ST",
		"100 MAIN ST (NE FACE) ABC WIRELESS":            "100 MAIN ST (NE FACE)",
		"100 MAIN ST (NE FACE) ABC":                     "100 MAIN ST (NE FACE) ABC",
		"CN TOWER, ABC WIRELESS":                        "CN TOWER",
	} {
		w.equal(name, w.send("abc", w.esrd("abc", "416-511-0001").Must(cri.SubscriberName, name)).Changes[0].Address,
			want)
	}
}
