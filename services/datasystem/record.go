package datasystem

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/e911twin/e911twin/proto/cri"
	"github.com/e911twin/e911twin/proto/fixedwidth"
	"github.com/e911twin/e911twin/proto/nanp"
	"github.com/e911twin/e911twin/proto/soir"
)

// Record is a posted record as tandems and ALI hosts need it.
type Record struct {
	Number  nanp.Number `json:"number"`
	ESN     int         `json:"esn"`
	Company string      `json:"carrier"`
	// DataProvider is the company whose location platform answers for the number.
	DataProvider string `json:"data_provider"`
	// Class is as the PSAP sees it: CEL, WL2, WRLS, WPH2, MOBL or a wireline class.
	Class    string `json:"class"`
	Wireless bool   `json:"wireless"`
	Phase2   bool   `json:"phase2"`
	// Address is the cell site or the service address, and Display is the whole record on one line.
	Address   string `json:"address"`
	Community string `json:"community"`
	Display   string `json:"display"`
	// These are the other fields that reach the screen. Name is the whole name field, and Location has a wireline
	// record's apartment and additional information.
	Name      string `json:"name"`
	CompanyID string `json:"company_id"`
	Location  string `json:"location"`
	State     string `json:"state"`
	// PseudoAddress is what the address fields of a Canadian cell site's record hold.
	PseudoAddress string `json:"pseudo_address,omitempty"`
	Unlocked      bool   `json:"unlocked"`
	// Listed is true of a record that the scenario defines and no file has replaced.
	Listed bool `json:"from_scenario"`
}

// Change is a record posted, or removed.
type Change struct {
	Record
	Removed bool `json:"removed"`
}

// Layout is a kind of record file.
type Layout struct {
	Name string
	fixedwidth.Format
	// Canadian is nil for SOIR.
	Canadian *cri.Layout
}

var layouts = func() (all []*Layout) {
	for _, l := range cri.Layouts() {
		all = append(all, &Layout{l.Name, l.Format, l})
	}
	return append(all, soirLayout)
}()

var soirLayout = &Layout{Name: soir.Name, Format: soir.Format}

// Layouts lists the kinds of record file.
func Layouts() []*Layout { return slices.Clone(layouts) }

// LayoutNamed finds a layout such as bell-363.
func LayoutNamed(name string) (*Layout, error) {
	var names []string
	for _, l := range layouts {
		if l.Name == name {
			return l, nil
		}
		names = append(names, l.Name)
	}
	return nil, badInput("there is no layout %q: use one of %s", name, someOf(names))
}

func layoutOf(r fixedwidth.Record) *Layout {
	return layouts[slices.IndexFunc(layouts, func(l *Layout) bool { return l.Body == r.Layout() })]
}

// Convert copies the fields that two layouts of one family share, cutting what does not fit.
// A record with no province gets Quebec if it has that pseudo-address, New Brunswick if it is Aliant's, and else
// Ontario.
func (l *Layout) Convert(from fixedwidth.Record) fixedwidth.Record {
	if from.Layout() == l.Body {
		return from
	}
	to := l.Body.New()
	standIns := map[fixedwidth.Key]fixedwidth.Key{cri.PilotNPA: cri.NPA, cri.DataLSPID: cri.LSPID}
	for _, f := range l.Body.Fields() {
		if value := cmp.Or(from.Raw(f.Key), from.Raw(standIns[f.Key])); value != "" {
			to = to.Must(f.Key, value[:min(len(value), f.Length)])
		}
	}
	if _, has := l.Body.Field(cri.Province); has && from.Raw(cri.Province) == "" {
		province := "ON"
		if quebec, _ := PseudoAddress(true); from.Get(cri.StreetName) == quebec {
			province = "QC"
		} else if layoutOf(from).Canadian.Aliant {
			province = "NB"
		}
		to = to.Must(cri.Province, province)
	}
	return to
}

// Holds reports whether a record is of the layout's family, Canadian or SOIR.
func (l *Layout) Holds(r fixedwidth.Record) bool { return isSOIR(r) == (l.Canadian == nil) }

func isSOIR(r fixedwidth.Record) bool { return r.Layout() == soir.Format.Body }

// NumberOf is a record's ten-character number as it was sent. Every layout has it in columns 2 to 11.
func NumberOf(r fixedwidth.Record) string { return r.String()[1:11] }

// Record returns the entry's record as it was sent.
func (e Entry) Record() fixedwidth.Record {
	layout, err := LayoutNamed(e.Layout)
	if err != nil {
		layout = soirLayout // only a database edited by hand names another
	}
	return layout.Body.Unpack(e.Packed)
}

// Image is a posted SOIR record as the database has it: an insert, with its ESN.
func (e Entry) Image() fixedwidth.Record {
	return e.Record().Must(soir.Function, "I").Must(soir.ESN, strconv.Itoa(e.ESN))
}

func olderFirst(a, b Entry) int {
	return cmp.Or(a.Since.Compare(b.Since), cmp.Compare(a.Company, b.Company))
}

// IsWireless reports whether a record is for a cell sector or a routing key.
func IsWireless(r fixedwidth.Record) bool {
	class := r.Get(cri.ServiceClass)
	return isSOIR(r) || class == "CEL" || class == "WL2"
}

var soirClasses = map[string]string{"G": "WRLS", "H": "WPH2", "8": "MOBL"}

func (c *Config) recordOf(e Entry, r fixedwidth.Record) Record {
	number, _ := nanp.FromDigits(e.Number) // only valid numbers are posted
	record := Record{
		Number:       number,
		ESN:          e.ESN,
		Company:      e.Company,
		DataProvider: e.Company,
		Unlocked:     e.Unlocked,
		Listed:       e.Listed,
		Wireless:     IsWireless(r),
	}
	if isSOIR(r) {
		// Table E says how much of each field reaches the PSAP.
		shown := func(key fixedwidth.Key, length int) string {
			value := r.Get(key)
			return strings.TrimSpace(value[:min(len(value), length)])
		}
		record.Class = soirClasses[r.Get(soir.Class)]
		record.Phase2 = r.Get(soir.Class) == "H"
		record.Community = shown(
			soir.Community, 18)
		record.Address = join(" ", shown(soir.HouseNumber, 8), r.Get(soir.HouseSuffix), r.Get(soir.Prefix),
			shown(soir.Street, 48))
		record.Name = r.Get(soir.CustomerName)
		record.CompanyID = r.Get(soir.CompanyID)
		record.Location = shown(soir.Location, 20)
		record.State = r.Get(soir.State)
		record.Display = join(", ", record.Name, record.Address, record.Location,
			join(" ", record.Community, record.State))
		return record
	}
	if provider := c.companyWith(func(c *Company) string { return c.LSPID }, r.Get(cri.DataLSPID)); provider != nil {
		record.DataProvider = provider.ID
	}
	name := r.Get(cri.SubscriberName)
	record.Class = r.Get(cri.ServiceClass)
	record.Phase2 = r.Get(cri.ServiceClass) == "WL2"
	record.Community = r.Get(cri.ServiceMunicipality)
	record.Name = name
	record.CompanyID = r.Get(cri.LSPID)
	record.Location = join(" ", r.Get(cri.LocationType), r.Get(cri.LocationNumber), r.Get(cri.Additional))
	record.State = r.Get(cri.Province)
	if record.Wireless {
		record.Address = c.siteIn(name, e.Company)
		record.PseudoAddress = addressOf(r)
		record.Display = name
		return record
	}
	record.Address = addressOf(r)
	record.Display = join(", ", name, record.Address, join(" ", r.Get(cri.LocationType), r.Get(cri.LocationNumber)),
		r.Get(cri.Additional), record.Community)
	return record
}

// siteIn finds the cell site in an ESRD's subscriber name. The trial report puts it in brackets after the carrier's
// name, and BID-0028 v3 section 5.8.2 before that name, where any brackets are the site's own.
func (c *Config) siteIn(name, companyID string) string {
	from := strings.Index(name, "(")
	to := strings.LastIndex(name, ")")
	if company, err := c.Company(companyID); err == nil {
		if site, ok := strings.CutSuffix(name, " "+company.foldedName); ok {
			return strings.TrimRight(site, " ,-")
		}
		if !strings.HasPrefix(name, company.foldedName) && strings.ContainsAny(name[:max(from, 0)], digits) {
			return name
		}
	}
	if 0 <= from && from < to {
		return name[max(from, openingBracket(name, to))+1 : to]
	}
	return name
}

// openingBracket finds the bracket that a closing one matches, or returns -1. A carrier's name may have brackets too.
func openingBracket(text string, closing int) int {
	depth := 0
	for i := closing; i >= 0; i-- {
		switch text[i] {
		case ')':
			depth++
		case '(':
			depth--
		}
		if depth == 0 {
			return i
		}
	}
	return -1
}

func streetOf(r fixedwidth.Record) string {
	if isSOIR(r) {
		return r.Get(soir.Street)
	}
	return join(" ", r.Get(cri.StreetName), r.Get(cri.StreetSuffix), r.Get(cri.StreetDirection))
}

func addressOf(r fixedwidth.Record) string {
	if isSOIR(r) {
		return join(" ", r.Get(soir.HouseNumber), r.Get(soir.HouseSuffix), r.Get(soir.Prefix), streetOf(r))
	}
	return join(" ", r.Get(cri.CivicNumber)+r.Get(cri.CivicSuffix), streetOf(r))
}

// join leaves out empty parts.
func join(separator string, parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), separator)
}
