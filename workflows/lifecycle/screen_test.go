package lifecycle_test

import (
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/loadtest/ladder"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/proto/nanp"
	"github.com/e911twin/e911twin/services/psap"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// watch plays a scenario with the given calls. It returns the screens in their PSAP's format, and the ids of the
// MPCs that were asked.
func watch(t *testing.T, name string, edit func(*scenario.File)) (screens []string, asked []string) {
	t.Helper()
	simulate(t, "../../testdata/displays/"+name, edit, func(net *network.Network) tally.Observer {
		return tally.Observer{Message: func(_ clock.Time, m *event.Message) {
			if m.Kind == event.Locate {
				asked = append(asked, net.Nodes[m.To].ID)
			}
			if m.Kind == event.Displayed {
				text := net.Nodes[m.From].PSAP.Display.Render(psap.Screen(net, m, time.Time{}))
				screens = append(screens, strings.Join(strings.Fields(text), " "))
			}
		}}
	})
	return screens, asked
}

func wantOnScreen(t *testing.T, screen string, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if absent, isAbsent := strings.CutPrefix(text, "!"); strings.Contains(screen, absent) == isAbsent {
			t.Errorf("want %q, but the screen is %q", text, screen)
		}
	}
}

func onlyCall(index int) func(*scenario.File) {
	return func(file *scenario.File) { file.Calls = file.Calls[index : index+1] }
}

// BellSouth Wireless E9-1-1 guide, Table E and section 5.8.
func TestASOIRRecordsFieldsReachTheScreen(t *testing.T) {
	screens, _ := watch(t, "live-us.yaml", nil)
	wantOnScreen(t, screens[0], "ABC PCS SITE 12 CO=ABCW", "125 N MAIN ST SW", ".25 MI NE OF MAIN ST CHARLOTTE NC",
		"WPH2", "!MECKLENBURG")
}

// BID-0028 v4, sections 2.3.2 and 7.2.
func TestTheLSPIsShownAndTheDataLSPIsAsked(t *testing.T) {
	screens, asked := watch(t, "live-ca.yaml", onlyCall(0))
	wantOnScreen(t, screens[0], "ABC WIRELESS", "LSP:ABC", "!XYZ")
	if !slices.Equal(asked, []string{"x1", "x2"}) {
		t.Errorf("the position was asked of %v", asked)
	}
}

// Ontario trial report, Appendix 7, sections 5.3 and 5.4.
func TestACellSitesWholeNameFieldAndMunicipalityReachTheScreen(t *testing.T) {
	screens, _ := watch(t, "live-ca.yaml", onlyCall(1))
	wantOnScreen(t, screens[0], "ABC WIRELESS (100 MAIN ST EAST, TORONTO) 23 47 CELLULAR ST", "NORTH YORK ON")
}

// ATID-0004, section 5.8.2.
func TestAWirelineRecordsClassAndApartmentReachTheScreen(t *testing.T) {
	screens, _ := watch(t, "live-ca.yaml", func(file *scenario.File) {
		number := scenario.Number{Number: nanp.New(506, 634, 1)}
		file.Lines = []scenario.Line{{Number: number, Switch: "msc", ESN: 5, Provisioned: new(false)}}
		file.Calls = []scenario.Call{{Sector: number, Talk: scenario.Span(10 * clock.Second)}}
		file.TrunkGroups[4].Signalling = nil
	})
	wantOnScreen(t, screens[0], "BUS", "MARITIME REGIONAL SENIORS RESIDENCE AND NURSING HOME INCORPORATED 12 KING ST",
		"APARTMENT 305 VIA BACK DOOR SAINT JOHN", "LSP:CLA")
}

// BellSouth Wireless E9-1-1 guide, section 7.2: a missing record is something that a PSAP reports to the data system.
func TestAnALIOutageDoesNotLookLikeAMissingRecord(t *testing.T) {
	screens, _ := watch(t, "live-ca.yaml", onlyCall(7))
	wantOnScreen(t, screens[0], "ALI UNAVAILABLE", "!No ANI/ALI Address")
}

// ladderOf draws the first call of a scenario.
func ladderOf(t *testing.T, name string, edit func(*scenario.File)) string {
	t.Helper()
	var story *ladder.Builder
	simulate(t, "../../testdata/displays/"+name, edit, func(net *network.Network) tally.Observer {
		story = ladder.NewBuilder(net, 1)
		return tally.Observer{Message: story.Message, Record: func(r *lifecycle.Record) { story.Record(r) }}
	})
	return story.Ladder().String()
}

func TestACallTakerSeesThatSilentHostsHaveNotAnswered(t *testing.T) {
	wantOnScreen(t, ladderOf(t, "live-ca.yaml", onlyCall(7)), "screen: waiting for ALI, 416-511-")
	drawn := ladderOf(t, "live-ca.yaml", func(file *scenario.File) {
		file.Calls = file.Calls[6:7]
		file.Calls[0].Talk = scenario.Span(30 * clock.Second)
		file.Calls[0].Rebid.Every = new(scenario.Span(18 * clock.Second))
	})
	// Both hosts have hung by the second rebid, and the call ends before its repeats do.
	lastRebid := drawn[strings.LastIndex(drawn, "Phase II"):]
	wantOnScreen(t, lastRebid, "screen: waiting for ALI", "; rebid pending; the last position stays", "!ALI response")
}

func TestTheLadderMarksAMessageThatAPartitionLoses(t *testing.T) {
	lost := regexp.MustCompile(`hybrid link: .*\(lost: t1 cut off from`)
	cut := ladderOf(t, "hybrid-link.yaml", nil)
	whole := ladderOf(t, "hybrid-link.yaml", func(file *scenario.File) { file.Faults = nil })
	if !lost.MatchString(cut) || strings.Contains(whole, "lost") {
		t.Errorf("with the link cut:\n%s\nand with it whole:\n%s", cut, whole)
	}
}

func TestARebidIsShownAsPendingAndKeepsTheLastPosition(t *testing.T) {
	screens, _ := watch(t, "live-ca.yaml", func(file *scenario.File) {
		file.Carriers[0].FixTime = &scenario.Time{Constant: scenario.Span(2 * clock.Second)}
		file.Calls = file.Calls[6:7]
		file.Calls[0].Talk = scenario.Span(37 * clock.Second)
		file.Calls[0].Rebid.Every = new(scenario.Span(18 * clock.Second))
		file.Faults[0].For = nil
		file.Faults[1].For = nil
	})
	if len(screens) != 5 {
		t.Fatalf("the screens are %q", screens)
	}
	position := func(screen string) string { return regexp.MustCompile(`LAT:\S+ LON:\S+`).FindString(screen) }
	wantOnScreen(t, screens[0], "!PENDING")
	wantOnScreen(t, screens[1], "LAT:+43", "!LAST POSITION")
	wantOnScreen(t, screens[2], "LAST POSITION REBID PENDING", position(screens[1]))
	wantOnScreen(t, screens[3], "LAT:+43", "!PENDING", "!LAST POSITION", "!"+position(screens[1]))
	// Both hosts have hung by the second rebid.
	wantOnScreen(t, screens[4], "ALI UNAVAILABLE", "1 YONGE ST", "CBN:4165550300", position(screens[3]))
}

// BellSouth Wireless E9-1-1 guide, section 5.3. Call 2 comes from 980-511-0001 on a CAMA group for area code 704.
func TestAnotherTowersRecordIsCountedWithItsCause(t *testing.T) {
	net, calls := play(t, "../../testdata/displays/cama.yaml", nil)
	for i := range calls {
		if wrong := tally.CountsOf(net, &calls[i]).WrongDisplay; (wrong == 1) != (i == 1) {
			t.Errorf("call %d counts as %d wrong displays: %+v", i+1, wrong, calls[i].Displays)
		}
	}
	if causes := report.NewDetail(net, &calls[1]).Causes; !slices.Contains(causes, "display:wrong_npa") {
		t.Errorf("call 2 has the causes %v", causes)
	}
}

func TestTheFifthCallOverflowsToTheSecondaryTandem(t *testing.T) {
	wantOnScreen(t, transcript(t, "../../testdata/displays/overflow.yaml"),
		"5  msc    -> call    all_busy   g1 trunks_busy\n   5.000  5  call   -> msc     seize      g2")
}
