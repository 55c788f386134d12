package network_test

import (
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
)

func withSIP(origin, psap string) []byte {
	return []byte(`version: 1
tandems: [{id: t}]
switches: [{id: s, routes: [a], ` + origin + `}]
psaps: [{id: p, ` + psap + `}]
trunk_groups: [{id: a, from: s, to: t, trunks: 2}, {id: b, from: t, to: p, trunks: 2}]`)
}

func TestUnsafeSIPSettingsAreRefused(t *testing.T) {
	for _, c := range []struct{ origin, psap, want string }{
		{"sip: {listen: 5060}", "sip: {uri: 'sip:p@127.0.0.1:5070'}", ""},
		{"sip: {listen: '0.0.0.0:5060', allow: [192.0.2.0/24, 192.0.2.7]}", "", ""},
		{"sip: {listen: '0.0.0.0:5060'}", "", "allow must list the peers"},
		{"sip: {listen: 5060, tls: {listen: '192.0.2.1:5061', cert: c, key: k}}", "", "allow must list the peers"},
		{"sip: {listen: '0.0.0.0:5060', allow: [0.0.0.0/0]}", "", "would allow everyone"},
		{"sip: {listen: 5060, tls: {listen: 5061}}", "", "all of listen, cert and key"},
		{"sip: {listen: 5060}", "sip: {uri: 'sip:911@127.0.0.1'}", "come straight back"},
		{"", `sip: {uri: "sip:p@h\r\nRoute: x"}`, "not a SIP URI"},
		{"", "sip: {uri: 'sip:p@h', tls: {ca: c}}", "does not use TLS"},
	} {
		_, _, err := network.Build(scenario.Parse("network.yaml", withSIP(c.origin, c.psap)))
		if (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s %s: got %v, want %q", c.origin, c.psap, err, c.want)
		}
	}
}
