package psap

import (
	"testing"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/proto/display"
	"github.com/e911twin/e911twin/proto/mlp"
)

// BID-0028 v4, section 7.4.2: only result 4 says that the MPC does not know the subscriber.
func TestAnAbsentSubscriberIsNotAnUnknownOne(t *testing.T) {
	if CauseOf(mlp.AbsentSubscriber) != event.MPCError || CauseOf(mlp.UnknownSubscriber) != event.UnknownSubscriber {
		t.Errorf("results 5 and 4 are %v and %v", CauseOf(mlp.AbsentSubscriber), CauseOf(mlp.UnknownSubscriber))
	}
}

// BellSouth Wireless E9-1-1 guide, Table E.
func TestBellSouthsClassIsTheRecords(t *testing.T) {
	net := &network.Network{Profile: scenario.BellSouth}
	g := classOf(net, &network.Record{Class: scenario.CEL}, network.Listing{})
	h := classOf(net, &network.Record{Class: scenario.WL2}, network.Listing{})
	if g != display.WirelessPhase1 || h != display.WirelessPhase2 {
		t.Errorf("classes G and H are shown as %s and %s", g, h)
	}
}
