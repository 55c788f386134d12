package console

import (
	"fmt"
	"math"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
)

func TestInChromium(t *testing.T) {
	r := serveLive(t, drillOptions(t))
	b := openChromium(t)
	for _, test := range []struct {
		name string
		run  func(tab, *rig)
	}{
		{"a call from dialling to transfer", takeACall},
		{"the active ALI host fails over, by keyboard", failOver},
		{"a bad file shows its cause", uploadABadFile},
		{"a scenario is refused, and then run", runAScenario},
		{"two spreadsheets are refused, and then become an order", orderFromSpreadsheets},
		{"a page from another origin changes nothing", tryFromAnotherOrigin},
		{"a token opens the console", signIn},
	} {
		t.Run(test.name, func(t *testing.T) { test.run(b.in(t), r) })
	}
}

func busyAt(s state, psap string) int {
	return s.Elements[slices.IndexFunc(s.Elements, func(e elementState) bool { return e.ID == psap })].Floor.Busy
}

func takeACall(b tab, r *rig) {
	b.visit(r.url + "/#/position")
	b.see("#sector", "416-511-0001")
	b.click("#dial-attended")
	b.see("#stage", "Ringing at city")
	b.see("nav", "1 ringing")
	b.click("#answer")
	b.see("#desk", "CITY <I>POLICE, position 1")
	b.see(".history li:nth-child(1)", "Phase I\n")
	b.see(".history li:nth-child(2)", "Phase II")
	b.see(".crt", "416 511-0001", "100 MAIN ST", "LAT:+43.7")

	// The sector reaches 1,500 m, which gives the plot's scale.
	fix := parsed[callDetail](b.T, r.send(b.T, "GET /api/calls/1", "")).Displays[1].Fix
	drawn := evaluate[[3]float64](b, `(() => {
		const [site, rim] = document.querySelector('.plot .sector').points, { cx, cy, r } = document.querySelector('.plot .fix');
		const metres = 1500 / Math.hypot(rim.x - site.x, rim.y - site.y);
		return [(cx.baseVal.value - site.x) * metres, (site.y - cy.baseVal.value) * metres, r.baseVal.value * metres];
	})()`)
	// At this latitude a degree is 80.5 km east and 111.1 km north.
	for i, want := range []float64{(fix.Lon + 79.41) * 80_500, (fix.Lat - 43.77) * 111_100, float64(fix.RadiusM)} {
		if math.Abs(drawn[i]-want) > 2+math.Abs(want)/100 {
			b.Errorf("the fix %+v is drawn %.0f m east and north, and in radius", *fix, drawn)
		}
	}

	b.press("2")
	b.see(".history li:nth-child(4)", "Phase II", "rebid 1")
	b.click("#transfer_to_fire")
	b.see("#stage", "In conference with fire")
	b.checkPage()
	b.click("#release")
	b.see("#stage", "Transferred to fire")
	await(b.T, r, "/api/state", func(s state) bool {
		return s.InProgress == 1 && busyAt(s, "city") == 0 && busyAt(s, "fire") == 1
	})

	// The page opens the call that rings, and not the one that was left with the fire service.
	b.click("#dial-attended")
	b.see("#stage", "Ringing at city")
	b.click(`nav a[href="#/network"]`)
	b.see("#map", "Live network")
	b.click(`nav a[href="#/position"]`)
	b.see("#desk", "Ringing at city", "Ladder of call 2")
	b.click("#hang_up")
	b.click(`a[href="#/position/1"]`)

	b.click(`a[href="#/calls/1"]`)
	b.see(".ladder", "IAM on msc1-t1", "seize on t1-fire", "MLP answer")
	evaluate[int](b, `[...document.querySelectorAll('.ladder summary')].map(summary => summary.click()).length`)
	b.see(".ladder pre", "generic digits  416-511-0001, type 13", "<esrd>4165110001</esrd>", `<loc_type type="CURRENT"`,
		fmt.Sprintf("<radius>%d</radius>", fix.RadiusM))
	if bare := b.text(".ladder li > p"); strings.Contains(bare, "MLP") {
		b.Errorf("an MLP step has no message:\n%s", bare)
	}
	b.checkPage()
	b.click("#hang_up")
	b.see("#story", "Completed at fire", "call over")
}

func failOver(b tab, r *rig) {
	b.visit(r.url)
	b.see("[data-id=ali1]", "Active")
	b.see("[data-id=ali2]", "Standby")
	b.tabTo(`[aria-label="Fail ali1"]`)
	b.press("\r")
	b.see("[data-id=ali1]", "Down")
	b.see("[data-id=ali2]", "Active")
	b.see("#events", "Fault: ali1 down", "ali2 took over")
	if shown := r.firstDisplay(b.T, "416-511-0001"); shown.Host != "ali2" || shown.Shown != "phase1" {
		b.Errorf("after the failover, the display is %+v", shown)
	}
	b.checkPage()
	// The page has been drawn many times since, and the same button still has the focus.
	b.see(":focus", "Restore")
	b.press("\r")
	b.see("[data-id=ali1]", "Standby")
	b.see(".status", "No faults")
}

func (b tab) choose(input, name, text string) {
	b.Helper()
	path := filepath.Join(b.TempDir(), name)
	must(b.T, os.WriteFile(path, []byte(text), 0o600))
	b.do(chromedp.SetUploadFiles(chromedp.CSS(input), []string{path}))
}

func uploadABadFile(b tab, r *rig) {
	file := contents(b.T, "testdata/AB00001I")
	b.visit(r.url + "/#/records")
	b.choose("#record-file", "AB00001I", file)
	b.click("#load-file")
	b.see("#outcome", "was accepted: 1 record applied, 1 rejected", "Line 3", "ESN 555")
	link := evaluate[string](b, `document.querySelector('#outcome a[download]').pathname`)
	r.send(b.T, "GET "+link, "").want(b.T, http.StatusOK, "4165110003")

	b.do(chromedp.SendKeys(chromedp.CSS("#number"), "(416) 511-0002\r"))
	b.see("#standing", "7 KING ST", "city, ESN 47")

	b.click("#load-file")
	b.see("#outcome", "was refused: File Out of Sequence")
	b.choose("#record-file", "<img src=x>", "<i>not a record file</i>")
	b.click("#check-file")
	b.see("#outcome", "<img src=x>", "would be refused")
	b.checkPage()
}

func runAScenario(b tab, r *rig) {
	drill := contents(b.T, "testdata/drill.yaml")
	b.visit(r.url + "/#/runs")
	b.choose("#scenario-file", "typo.yaml", strings.Replace(drill, "positions: 2,", "postions: 2,", 1))
	b.do(chromedp.SendKeys(chromedp.CSS("#length"), "20,000"))
	b.click("#start-run")
	b.see("#refused", "19\t", "postions", "positions")
	b.choose("#scenario-file", "drill.yaml", drill)
	b.click("#start-run")
	b.see("#result", "Run of drill <img src=x>", "Finished")
	b.until(`document.querySelector('.report')?.contentDocument?.body?.innerText.includes('20,000') === true`)
	b.checkPage()
}

func orderFromSpreadsheets(b tab, r *rig) {
	trunks := contents(b.T, "../examples/planning/inventory.csv")
	b.visit(r.url + "/#/runs")
	b.choose("#inventory-file", "trunks.csv", strings.Replace(trunks, "TANDEM,12", "TANDEM,<b>twelve", 1))
	b.choose("#usage-file", "usage.csv", contents(b.T, "../examples/planning/usage.csv"))
	b.do(chromedp.SendKeys(chromedp.CSS("#growth"), "6"))
	b.click("#size-sheets")
	b.see("#refused", `trunks.csv: line 2, column "Trunks In Service": "<b>twelve" is not a number`)
	b.choose("#inventory-file", "trunks.csv", trunks)
	b.click("#size-sheets")
	b.see("#result", "Sizing of trunks", "Finished")
	b.until(`['TG101', 'NORTH MSC', '6%', 'The twin matches'].every(text =>
		document.querySelector('.report')?.contentDocument?.body?.innerText.includes(text))`)
	b.checkPage()
}

func tryFromAnotherOrigin(b tab, r *rig) {
	other := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprint(w, "<!doctype html><title>other</title>")
	}))
	defer other.Close()
	post := fmt.Sprintf(
		`fetch(%q, {method: 'POST', mode: 'no-cors', body: '{"down": "t2"}'}).then(() => true, () => false)`,
		r.url+"/api/faults")
	b.visit(other.URL)
	evaluate[bool](b, post)
	r.send(b.T, "GET /api/state", "").want(b.T, http.StatusOK, `"faults":[]`)
	// The same request from the console's own page is carried out.
	b.visit(r.url)
	evaluate[bool](b, post)
	b.click(`#map [aria-label="Restore t2"]`)
	b.see(".status", "No faults")
}

func signIn(b tab, _ *rig) {
	options := drillOptions(b.T)
	options.Access.Token = testToken
	b.visit(serve(b.T, options).url + "/#/records")
	b.do(chromedp.SendKeys(chromedp.CSS("[name=token]"), testToken[:10]+"\r"))
	b.see(".complaint", "not this console’s token")
	b.do(chromedp.SendKeys(chromedp.CSS("[name=token]"), testToken[10:]+"\r"))
	b.see("#upload", "Upload a record file")
	b.checkPage()
}
