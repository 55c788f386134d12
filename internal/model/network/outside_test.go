package network_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
)

func TestSettingsThatWouldFailOnlyOnTheWireAreFoundBeforehand(t *testing.T) {
	const cad = "psaps: [{id: city, positions: %d, cad: {listen: 7001}}]"
	for text, want := range map[string]string{
		fmt.Sprintf(cad, 99):  "",
		fmt.Sprintf(cad, 100): "too many for a position_width of 2",
		"carriers: [{id: abc, mpcs: [mpc1], mlp: {urls: ['http://ali:secret@127.0.0.1/']}}]": "no user or password",
		"ali_hosts: [{id: ali1, listen: 7001}, {id: ali2, listen: 7002}]":                    "",
		"ali_hosts: [{id: ali1, listen: '127.0.0.1:7001'}]\n" + fmt.Sprintf(cad, 9): "ali1 listens on " +
			"127.0.0.1:7001, as city does",
		"tandems: [{id: t1, point_code: 1-2-3}, {id: t2, point_code: 1-2-3}]": "t2 has the same point " +
			"code as t1, 1-2-3",
	} {
		_, problems, _ := network.Build(scenario.Parse("outside.yaml", []byte("version: 1\n"+text)))
		got := fmt.Sprint(problems.Errors, problems.Warnings)
		if !strings.Contains(got, want) || want == "" && got != "[] []" || strings.Contains(got, "secret") {
			t.Errorf("%s gives %s, want %q", text, got, want)
		}
	}
}

const routedByLocation = `version: 1
tandems: [{id: t1, routes_by: location}]
ecrfs: [{id: theirs, url: "http://127.0.0.1:8222/"}]
switches: [{id: msc, routes: [in], sip: {listen: 5060, location_hosts: ["https://LIS.example", "http://[::1]:81/a"]}}]
psaps: [{id: city, positions: 1, sip: {uri: "sip:psap@192.0.2.7"}}]
esns: [{esn: 1, psap: city}]
sectors: [{esrd: 416-511-0001, switch: msc, esn: 1}]
trunk_groups:
  - {id: in, from: msc, to: t1, trunks: 2, default_esn: 1}
  - {id: out, from: t1, to: city, trunks: 2, signalling: SIP}
`

func TestAReferenceMayBeFollowedOnlyToANamedSchemeHostAndPort(t *testing.T) {
	net, _, err := network.Build(scenario.Parse("outside.yaml", []byte(routedByLocation)))
	if err != nil {
		t.Fatal(err)
	}
	for reference, want := range map[string]bool{
		"https://lis.example/x":            true,
		"HTTPS://lis.example:443/x?y":      true,
		"http://[::1]:81/b":                true,
		"http://lis.example/x":             false,
		"https://lis.example:8443/x":       false,
		"https://lis.example.other.test/x": false,
		"https://lis.example@other.test/x": false,
		"https://user@lis.example/x":       false,
		"http://127.0.0.1:8222/":           false,
		"":                                 false,
	} {
		if net.MayFollow(reference) != want {
			t.Errorf("MayFollow(%q) is not %v", reference, want)
		}
	}
}

func TestRemoteEquipmentWithReferencesToLoopbackIsWarnedOf(t *testing.T) {
	const reachable = "location_servers: [{id: lis, listen: '192.0.2.1:8985'}]"
	for keys, want := range map[string]bool{"": true, reachable: false} {
		_, problems, err := network.Build(scenario.Parse("outside.yaml", []byte(routedByLocation+keys)))
		if err != nil || strings.Contains(fmt.Sprint(problems.Warnings), "listens on loopback") != want {
			t.Errorf("with %q there are the warnings %v (%v)", keys, problems.Warnings, err)
		}
	}
}

func TestAnUploadedScenarioCannotReachOrOpenALocationService(t *testing.T) {
	for _, entry := range []string{
		"ecrfs: [{id: e1, url: 'http://127.0.0.1:8222/'}]",
		"ecrfs: [{id: e1, listen: 8222}]",
		"location_servers: [{id: l1, listen: 8985}]",
	} {
		text := []byte("version: 1\n" + entry)
		_, trusted := scenario.Parse("own.yaml", text)
		_, uploaded := scenario.ParseUntrusted("uploaded.yaml", text)
		if trusted.Err() != nil || uploaded.Err() == nil {
			t.Errorf("%s gives %v from a file, and %v when uploaded", text, trusted.Err(), uploaded.Err())
		}
	}
}
