package console

import (
	"net/http"
	"net/netip"
	"slices"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/internal/testenv/siptest"
	"github.com/e911twin/e911twin/loadtest/ladder"
	"github.com/e911twin/e911twin/loadtest/provision"
)

func TestAPersonAnswersACallFromOutside(t *testing.T) {
	testenv.Slow(t, "it runs a live network")
	r := serveLive(t, optionsOf(t, "testdata/sip.yaml"))
	phone := siptest.NewPhone(t, "127.0.0.1")
	for id, state := range r.latest().States() {
		if r.net.Nodes[id].SIP != nil {
			phone.Peer = netip.MustParseAddrPort(state.Address)
		}
	}
	leg := phone.Dial("4165550123", "sip:911@127.0.0.1")
	leg.Send("INVITE", "")
	phone.Expect("180")
	const call = "/api/calls/100000001"
	r.reach(t, call, ringing)
	r.send(t, "GET /api/calls", "").want(t, http.StatusOK, `"outside":true`)
	r.act(t, call, "answer").want(t, http.StatusAccepted, "")
	leg.Learn(phone.Expect("200"))
	leg.Send("ACK", "")
	d := await(t, r, call, func(d callDetail) bool { return d.Stage == talking && len(d.Displays) > 0 })
	isInvite := func(step ladder.Step) bool {
		return strings.HasPrefix(step.Text, "INVITE sip:911@127.0.0.1, from ") &&
			strings.Contains(step.Detail, "Call-ID")
	}
	if d.DefaultRouted != "missing_esrd" || !d.Attended || !slices.ContainsFunc(d.Ladder.Steps, isInvite) {
		t.Errorf("the call is %+v\n%v", d, d.Ladder)
	}
	r.act(t, call, "release").want(t, http.StatusAccepted, "")
	phone.Respond(phone.Expect("BYE", "cause=16"), "200 OK", "")
	r.reach(t, call, ended)
}

func TestAnUploadedScenarioCanNeitherListenNorCallOut(t *testing.T) {
	for _, keys := range []string{
		"switches: [{id: s, routes: [a], sip: {listen: 5060}}]",
		"psaps: [{id: p, sip: {uri: 'sip:psap@127.0.0.1:5070'}}]",
	} {
		_, err := provision.LoadUpload(t.Context(), "upload.yaml", []byte("version: 1\n"+keys))
		if err == nil || !strings.Contains(err.Error(), "cannot name an address") {
			t.Errorf("%s gives %v", keys, err)
		}
	}
}
