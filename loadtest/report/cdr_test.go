package report_test

import (
	"slices"
	"testing"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

func TestABackupRefusesOnlyTheCallsThatHuntedIt(t *testing.T) {
	net := &network.Network{
		Nodes: make([]network.Node, 1), Zones: make([]network.Zone, 1), Sectors: make([]network.Sector, 1),
		Groups: []network.Group{{}, {ID: "ss7", Next: 2}, {ID: "mf", Backup: true}},
	}
	for cause, want := range map[event.Cause][]string{event.TrunksBusy: {"ss7"}, event.OutOfService: {"ss7", "mf"}} {
		blocked := &lifecycle.Record{
			Outcome: lifecycle.Blocked,
			Cause:   cause,
			Legs:    []lifecycle.Leg{{First: 1, Cause: cause}},
		}
		if got := report.NewDetail(net, blocked).Refused; !slices.Equal(got, want) {
			t.Errorf("a call blocked for %v was refused by %v, want %v", cause, got, want)
		}
	}
}
