package console

import (
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/e911twin/e911twin/loadtest/live"
	"github.com/e911twin/e911twin/loadtest/rehearsal"
)

func TestACutoverIsStartedApprovedAndBackedOutInChromium(t *testing.T) {
	plan, _, err := rehearsal.Load(t.Context(), "testdata/cutover/plan.yaml")
	must(t, err)
	r := serveLive(t, Options{Network: &live.Network{Network: plan.Net}, Plan: plan})
	b := openChromium(t)
	r.send(t, "POST /api/cutover/approve", `{"stage": 1}`).want(t, http.StatusNotFound, "no live cutover")

	b.visit(r.url + "/#/cutover")
	b.see("#begin", "two-moves")
	evaluate[string](b, `document.querySelector('[name=speed]').value = '20'`)
	b.click("#start-cutover")
	b.see("#decision", "Stage 6")
	b.click(`nav a[href="#/network"]`)
	b.see("#groups", "Not in the hunt", "In service")
	if controls := b.text("main button"); controls != "" {
		t.Errorf("the network is lent, and yet its page has the buttons %q", controls)
	}
	b.checkPage()
	b.click("#watching a")
	b.see("#decision", "Stage 6")
	r.send(t, "POST /api/cutover", `{"speed": 20}`).want(t, http.StatusConflict, "not free")
	r.send(t, "POST /api/cutover/approve", `{"stage": 7}`).want(t, http.StatusConflict, "is 6")
	b.do(chromedp.SendKeys(chromedp.CSS("[name=by]"), "<i>duty manager"))
	b.click("#approve")
	b.see("#stages", "Approved by <i>duty manager")
	b.see("#decision", "Stage 7")
	b.do(chromedp.SendKeys(chromedp.CSS("[name=reason]"), "noise on the line"))
	b.click("#back-out")
	b.click("#confirm-back-out")
	b.see("#verdict", "No-go", "<i>duty manager: noise on the line", "abc")
	b.checkPage()
	page := r.send(t, "GET /api/cutover/report", "")
	for _, text := range []string{
		"&lt;i&gt;duty manager", "cutover testdata/cutover/plan.yaml --live --speed 20 --seed 1", "test_psap:",
		"trunk_groups:",
	} {
		page.want(t, http.StatusOK, text)
	}
	await(t, r, "/api/state", func(s state) bool { return s.Status == "up" })
}

func TestTheBannerAndTheStatusSayWhatAGoComesWith(t *testing.T) {
	const before = `version: 1
tandems: [{id: t1}]
ali_hosts: [{id: ali1}, {id: ali2}]
switches: [{id: msc, routes: [in]}]
psaps: [{id: west, positions: 20}]
trunk_groups: [{id: in, from: msc, to: t1, trunks: 20}, {id: out, from: t1, to: west, trunks: 20}]
traffic: [{switch: msc, calls_per_hour: 2, talk: 60s}]
`
	dir := t.TempDir()
	for name, text := range map[string]string{
		"from.yaml": before,
		"to.yaml":   strings.Replace(before, "t1, trunks: 20", "t1, trunks: 1", 1),
		"plan.yaml": "{version: 1, from: from.yaml, to: to.yaml, baseline: 5s, lead: 5s, watch: 5s, soak: 5s}",
	} {
		must(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
	}
	plan, _, err := rehearsal.Load(t.Context(), filepath.Join(dir, "plan.yaml"))
	must(t, err)
	r := serveLive(t, Options{Network: &live.Network{Network: plan.Net}, Plan: plan})
	b := openChromium(t)
	b.visit(r.url + "/#/cutover")
	b.see("#begin", "plan")
	evaluate[string](b, `document.querySelector('[name=speed]').value = '20'`)
	b.click("#start-cutover")
	const caveat = "every gate passed, with lost calls up from 0% to"
	b.see("#verdict", caveat)

	// This is what 'cutover status' prints.
	result, err := rehearsal.Progress(t.Context(), r.Network)
	must(t, err)
	var status strings.Builder
	must(t, rehearsal.Report{Result: result}.WriteText(&status))
	if !strings.Contains(status.String(), "GO: "+caveat) {
		t.Errorf("the status is %s", &status)
	}
}
