package console

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/e911twin/e911twin/internal/testenv"
)

func TestAProvinceIsLegibleInChromium(t *testing.T) {
	r := serveLive(t, optionsOf(t, testenv.Province(t)))
	b := openChromium(t)
	for _, fault := range []string{
		`{"down": "t1a"}`, `{"evacuate": "ambulance2"}`, `{"hung": "msc40"}`, `{"cut": "msc12-t2b", "trunks": 4}`,
		`{"down": "msc1-t1b"}`,
	} {
		r.send(t, "POST /api/faults", fault).want(t, http.StatusCreated, "")
	}
	b.visit(r.url + "/#/network/t2a")
	b.see("[data-id=t1a]", "Down")
	b.see("[data-id=msc1]", "Cut off")
	b.see("[data-id=msc40]", "Hung")
	b.see("#trunks text", "✕", "▲")
	drawn := fmt.Sprintf(
		`document.querySelectorAll('.msc .node').length === 40 && document.querySelectorAll('.psap .node').length === 60
		&& document.querySelectorAll('#trunks .trunk').length === %d`, len(r.net.Groups)-1)
	for _, width := range []int64{1024, 1280, 1920} {
		b.do(chromedp.EmulateViewport(width, 800))
		b.until(fmt.Sprint("innerWidth === ", width, " && ", drawn))
		evaluate[bool](b, `new Promise(drawn => requestAnimationFrame(() => drawn(true)))`)
		b.checkLayout()
	}
}
