package console

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/chromedp/chromedp"
)

// under lists the areas and sectors that the browser finds under a dot.
func (b tab) under(selector string) string {
	b.Helper()
	b.until(fmt.Sprintf(`document.querySelector(%q) !== null`, selector))
	return evaluate[string](b, fmt.Sprintf(`[...document.querySelectorAll('#land :is(.geo-area, .geo-sector)')]
		.filter(shape => shape.isPointInFill(document.querySelector(%q).getPointAtLength(0)))
		.map(shape => shape.textContent || shape.classList[1]).join(', ')`, selector))
}

func TestTheMapInChromiumShowsCallsWhereTheyAre(t *testing.T) {
	r := serveLive(t, optionsOf(t, "testdata/areas.yaml"))
	b := openChromium(t)
	b.visit(r.url)
	b.see("#land text", "west", "east", "km", "A call in progress")
	r.send(t, "POST /api/calls", `{"esrd": "613-511-0001", "talk_s": 600}`)
	r.send(t, "POST /api/calls", `{"esrd": "613-511-0002", "talk_s": 600}`)
	b.see("#callers title", "Call 1 went to west", "Call 2 went to west, but the caller is in the area of east")
	b.see("#areas", "2 calls in progress on the map, 1 sent to the wrong PSAP")
	// The west's pen is the first.
	const rightly, wrongly = "The area of west, geo-pen0", "The area of east, geo-pen0"
	if got := b.under("#callers .geo-call:not(.geo-astray)"); got != rightly {
		t.Errorf("the call that was rightly routed is over %q", got)
	}
	if got := b.under("#callers .geo-astray"); got != wrongly {
		t.Errorf("the call that was wrongly routed is over %q", got)
	}
	b.checkPage()

	going := parsed[callers](t, r.send(t, "GET /api/map/callers", "")).InProgress[1]
	r.act(t, "/api/calls/2", "hang_up").want(t, http.StatusAccepted, "")
	b.see("#affected", "Wrong PSAP: 2")
	ended := parsed[callers](t, r.send(t, "GET /api/map/callers", "")).Wrong
	if len(ended) != 1 || ended[0] != going || b.under("#wrong-callers path") != wrongly {
		t.Errorf("the call was %+v in progress, and its record gives %+v", going, ended)
	}

	b.do(chromedp.EmulateViewport(380, 800))
	b.until(`document.querySelector('#ground svg').viewBox.baseVal.width < 380`)
	b.findNone(map[string]string{
		"small lettering": `[...document.querySelectorAll('#land text')].filter(e => e.getScreenCTM().a < 1)
			.map(e => e.textContent)`,
	})
	if got := b.under("#wrong-callers path"); got != wrongly {
		t.Errorf("on a phone, the wrong call is over %q", got)
	}

	// The east's own sector is far from the wrong call.
	b.do(chromedp.SendKeys(chromedp.CSS("#view"), "Sectors of east"))
	b.until(`document.querySelector('#wrong-callers path') === null`)
	b.see("#land title", "Sector 613-511-0003")
}

func TestRequestsForTheMapAreChecked(t *testing.T) {
	r := serve(t, optionsOf(t, "testdata/areas.yaml"))
	r.send(t, "GET /api/map", "").want(t, http.StatusOK, `"The area of west"`)
	r.send(t, "GET /api/map/callers", "").want(t, http.StatusOK, `{"in_progress":[],"wrong":[]}`)
	for _, width := range []string{"0", "239", "2001", "1e9", "wide"} {
		r.send(t, "GET /api/map?width="+width, "").want(t, http.StatusBadRequest, "from 240 to 2000")
	}
	for _, id := range []string{"t1", "north"} {
		r.send(t, "GET /api/map?psap="+id, "").want(t, http.StatusBadRequest, "there is no PSAP")
	}
	serve(t, drillOptions(t)).send(t, "GET /api/map", "").want(t, http.StatusNotFound, "no boundaries")
}
