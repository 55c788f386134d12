package console

import (
	"net/http"
	"testing"
)

func TestRoutingByLocationInChromium(t *testing.T) {
	r := serveLive(t, optionsOf(t, "testdata/location.yaml"))
	b := openChromium(t)
	const call = `{"esrd": "613-511-0002", "talk_s": 600}`

	// A person answers at a PSAP that bids by HELD, and has the agencies of the caller's area and not the sector's.
	r.send(t, "POST /api/calls", `{"esrd": "613-511-0002", "attended": true}`)
	b.visit(r.url + "/#/position/1")
	b.see("#stage", "Ringing at west")
	b.click("#answer")
	b.see(".history", "Phase I", "from lis1")
	b.see("#transfer_to_fire", "to east")
	b.click(`a[href="#/calls/1"]`)
	b.see("#story", "It was routed by the caller’s position")
	b.see(".lanes title", "ECRF ecrf1", "Location server lis1")
	evaluate[int](b, `[...document.querySelectorAll('.ladder summary')].map(summary => summary.click()).length`)
	b.see(".ladder pre", "<findService ", "<uri>sip:west@", `responseTime="emergencyRouting"`, "<locationResponse ")
	b.checkPage()

	b.visit(r.url + "/#/network/ecrf1")
	b.see("#inspector", "ECRF ecrf1", "Answer from older.geojson")
	b.click("#inspector .buttons > :last-child")
	b.see("[data-id=ecrf1]", "Impaired")
	r.send(t, "POST /api/calls", call)
	b.see("#callers title", "Call 1 went to west", "Call 2 went to east, but the caller is in the area of west")
	b.checkPage()

	b.click(`#map [aria-label="Fail lis1"]`)
	b.see("[data-id=lis1]", "Down")
	b.click(`#map [aria-label="Fail lis2"]`)
	b.see("[data-id=lis2]", "Down")
	r.send(t, "POST /api/calls", call)
	b.visit(r.url + "/#/calls/3")
	b.see("#story", "It fell back from routing by location (location server failed)")

	// This file is beside the scenario, which does not name it.
	r.send(t, "POST /api/faults", `{"stale_boundaries": "ecrf2", "file": "areas.yaml"}`).
		want(t, http.StatusBadRequest, "only the files that its scenario names")
}
