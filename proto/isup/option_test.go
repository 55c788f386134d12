package isup

import (
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/proto/nanp"
)

func option(t testing.TB, name string) Option {
	t.Helper()
	var o Option
	if err := o.UnmarshalText([]byte(name)); err != nil {
		t.Fatal(err)
	}
	return o
}

// TestOptionsFollowTheGuide reads the two tables of A.9 from the guide itself.
func TestOptionsFollowTheGuide(t *testing.T) {
	guide, err := os.ReadFile(testenv.Shared(t, "specs", "bellsouth-wireless-e911-guide.txt"))
	if err != nil {
		t.Fatal(err)
	}
	rows := regexp.MustCompile(`(?m)^\| *[A-L][123] *\| *(Yes|No) .*`).FindAllString(string(guide), -1)
	if len(rows) != 35 {
		t.Fatalf("found %d options in the guide", len(rows))
	}
	// WSRD, jCBN and Blk are the guide's misprints.
	numbers := map[string]nanp.Number{
		"911":  number911,
		"ESRD": esrd,
		"WSRD": esrd,
		"ESRK": esrd,
		"CBN":  mobile,
		"jCBN": mobile,
	}
	for _, row := range rows {
		cells := strings.Split(strings.ReplaceAll(row, " ", ""), "|")[1:]
		trunk, compatible := strings.CutSuffix(cells[7], "(WCM)")
		if compatible {
			cells[0] = "ESRK-" + cells[0]
		}
		t.Run(cells[0], func(t *testing.T) {
			o := option(t, cells[0])
			d := o.Send(esrd, mobile, LocationDigits)
			if d.OLI.Wireless() != (cells[1] == "Yes") || (d.Category == 224) != (cells[2] == "Yes") ||
				d.Called != numbers[cells[3]] ||
				d.Calling != numbers[cells[4]] || d.Charge != numbers[cells[5]] || d.Generic != numbers[cells[6]] {
				t.Errorf("sends %+v, want %v", d, cells)
			}
			paired, supported := o.TrunkOption()
			if supported != (trunk != "notsupported") || supported && paired.String() != trunk ||
				o.WirelineCompatible() != compatible {
				t.Errorf("paired with %v (%v), want %s", paired, supported, cells[7])
			}
		})
	}
}

func TestEveryOptionOnItsOwnTrunk(t *testing.T) {
	for _, o := range Options() {
		t.Run(o.String(), func(t *testing.T) {
			d := o.Send(esrd, mobile, LocationDigits)
			roundTrip(t, Message{Type: IAM, Digits: d})
			if !slices.Contains(Identify(d), o) || len(Identify(d)) > 2 {
				t.Errorf("identified as %v", Identify(d))
			}
			if trunk, supported := o.TrunkOption(); supported {
				checkReceived(t, o, trunk)
				return
			}
			for trunk := range unsupported {
				if r := (Group{Option: trunk, Dedicated: true}).Receive(d); !r.Refused() || o.String() != "I3" {
					t.Errorf("%v gives %+v", trunk, r)
				}
			}
		})
	}
}

func checkReceived(t *testing.T, o Option, trunk TrunkOption) {
	d := o.Send(esrd, mobile, LocationDigits)
	group := Group{Option: trunk, Dedicated: true}
	wantCallback := mobile
	if o.WirelineCompatible() {
		wantCallback = 0
	}
	if r := group.Receive(d); r.Refused() || r.PANI != esrd || r.Callback != wantCallback ||
		Explain(o, LocationDigits, group) != "" {
		t.Errorf("received %+v: %s", r, Explain(o, LocationDigits, group))
	}
	if r := group.Receive(o.Send(esrd, 0, LocationDigits)); r.Refused() || r.PANI != esrd || r.Callback != 0 {
		t.Errorf("with no callback number: %+v", r)
	}
	if r := group.Receive(o.Send(0, 0, LocationDigits)); r.Refused() || r.PANI != 0 || r.Callback != 0 {
		t.Errorf("with no numbers: %+v", r)
	}
	if r := group.Receive(o.Send(0, mobile, LocationDigits)); r.Refused() ||
		trunk != E911Standard && (r.PANI != 0 || r.Callback != mobile) {
		t.Errorf("with no pANI: %+v", r)
	}
}

func TestWrongTranslations(t *testing.T) {
	std := Group{Dedicated: true}
	cld := Group{Option: WirelessCalled, Dedicated: true}
	e911 := Group{Option: E911Standard, Dedicated: true}
	for _, c := range []struct {
		option         string
		kind           DigitsType
		group          Group
		pani, callback nanp.Number
		cause          Cause
		says           string
	}{
		{"A1", 0, std, 0, mobile, 0, "default routed, because the generic digits are not of type 13"},
		{"A1", 12, e911, mobile, 0, 0, "callback number is taken for the pANI"},
		{"A1", 13, e911, esrd, mobile, 0, ""},
		{"A1", 13, cld, 0, 0, CauseBadNumber, "does not allow generic digits; A1 belongs with WRLS_STD"},
		{"I1", 13, cld, 0, 0, CauseBadNumber, "does not allow generic digits"},
		{"I3", 13, std, 0, 0, CauseBadNumber, "no trunk option supports I3"},
		{"A3", 13, std, esrd, 0, 0, "callback number is lost"},
		{"E1", 13, std, 0, mobile, 0, "E1 belongs with WRLS_CLD"},
		{"E1", 13, e911, 0, 0, CauseBadNumber, "needs a called number of 911"},
		{"E1", 0, cld, esrd, mobile, 0, ""},
		{"esrk-a1", 13, std, 0, esrd, 0, "ESRK is shown as the callback number"},
		{"ESRK-A3", 13, cld, 0, 0, 0, "looks for the pANI in the called number"},
		{"A1", 13, Group{}, esrd, mobile, 0, ""},
		{"B1", 13, Group{}, 0, 0, CauseRejected, "not dedicated"},
		{"C1", 13, Group{RequireOLI: true}, 0, mobile, 0, "requires a wireless OLI"},
		{"ESRK-A1", 13, Group{Option: E911Standard, RequireOLI: true}, esrd, 0, 0, ""},
	} {
		o := option(t, c.option)
		r := c.group.Receive(o.Send(esrd, mobile, c.kind))
		says := Explain(o, c.kind, c.group)
		if r.PANI != c.pani || r.Callback != c.callback || r.Cause != c.cause || !strings.Contains(says, c.says) ||
			(says == "") != (c.says == "") {
			t.Errorf("%+v: got %+v, %q", c, r, says)
		}
	}
}

func TestNames(t *testing.T) {
	for name, want := range map[string]string{"wrls_std": "A1", "WRLS_CLD": "E1", "E911_STD": "ESRK-A1"} {
		var trunk TrunkOption
		if err := trunk.UnmarshalText([]byte(name)); err != nil || trunk.DefaultOption().String() != want {
			t.Errorf("%s defaults to %v (%v)", name, trunk.DefaultOption(), err)
		}
	}
	if _, err := ParseOption("E3"); err == nil || new(TrunkOption).UnmarshalText([]byte("WRLS")) == nil {
		t.Error("an unknown name was read")
	}
	if called := Bell11.Send(esrd, mobile, LocationDigits).Called; called.Digits() != "11" {
		t.Errorf("BELL-11 calls %v", called)
	}
}

func TestRulesDoNotAllocate(t *testing.T) {
	options := Options()
	if count := testing.AllocsPerRun(10, func() {
		for _, o := range options {
			for trunk := range unsupported {
				Group{Option: trunk}.Receive(o.Send(esrd, mobile, LocationDigits))
			}
		}
	}); count != 0 {
		t.Errorf("%v allocations", count)
	}
}

func BenchmarkSendAndReceive(b *testing.B) {
	for b.Loop() {
		Group{Dedicated: true}.Receive(Bell.Send(esrd, mobile, LocationDigits))
	}
}
