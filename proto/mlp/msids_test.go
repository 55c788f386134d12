package mlp

import (
	"strings"
	"testing"

	"github.com/e911twin/e911twin/proto/nanp"
)

func TestAnMSIDMayStandInOMAsList(t *testing.T) {
	const mobile = `<msid type="MDN">4165550123</msid>`
	const request = `<svc_init ver="3.2.0"><hdr ver="3.2.0"><client><id>x</id><pwd>y</pwd></client></hdr>` +
		`<eme_lir ver="3.2.0" res_type="SYNC"><msids>` + mobile + `</msids><esrd>4165110001</esrd></eme_lir></svc_init>`
	got, err := ParseRequest([]byte(request))
	if err != nil || got.MSID != nanp.New(416, 555, 123) || got.MSIDType != MDN || got.ESRD != nanp.New(416, 511, 1) {
		t.Errorf("got %+v, %v", got, err)
	}
	_, err = ParseRequest([]byte(strings.Replace(request, mobile, mobile+mobile, 1)))
	if err == nil || !strings.Contains(err.Error(), "more than one mobile") {
		t.Errorf("two mobiles: %v", err)
	}
}
