package losthttp

import (
	"testing"
	"time"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/proto/lost"
)

const county = `
version: 1
tandems: [{id: t1}]
psaps:
  - {id: west, name: Westport Police, positions: 1}
  - {id: east, name: Dispatch, positions: 1, sip: {uri: "sip:sos@127.0.0.1:5070"}}
  - {id: north.example.org, name: Dispatch, positions: 1}
  - {id: Lac Bleu, positions: 1}
`

func TestAMappingIsMatchedToItsPSAPOrToNone(t *testing.T) {
	net, _, err := network.Build(scenario.Parse("county.yaml", []byte(county)))
	if err != nil {
		t.Fatal(err)
	}
	for _, id := range append(net.NodesOf(network.RolePSAP), 0) {
		got, _ := PSAPOf(net, MappingOf(net, id, time.Now()))
		if got != id {
			t.Errorf("the twin's own mapping to %q is read as %q", net.Nodes[id].ID, net.Nodes[got].ID)
		}
	}
	for mapping, want := range map[lost.Mapping]string{
		{URI: "sip:sos@127.0.0.1:5070;transport=tcp"}:             "east",
		{URI: "sips:WEST@esinet.example?Subject=x"}:               "west",
		{URI: "sip:Lac%20Bleu@esinet.example"}:                    "Lac Bleu",
		{URI: "sip:sos@north.example.org"}:                        "north.example.org",
		{URI: "sip:sos@west.esinet.example"}:                      "west",
		{URI: "sip:east@west.example", DisplayName: "Lac Bleu!"}:  "east",
		{URI: "tel:+16135550100", DisplayName: "westport police"}: "west",
		{DisplayName: "East"}:                                     "east",
		{DisplayName: "Dispatch"}:                                 "",
		{DisplayName: "West Island Police"}:                       "",
		{URI: "sip:sos@127.0.0.1:5071"}:                           "",
	} {
		got, isKnown := PSAPOf(net, mapping)
		if isKnown != (want != "") || isKnown && net.Nodes[got].ID != want {
			t.Errorf("%s %q is read as %q, want %q", mapping.URI, mapping.DisplayName, net.Nodes[got].ID, want)
		}
	}
}
