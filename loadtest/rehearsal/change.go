package rehearsal

import (
	"cmp"
	"context"
	"fmt"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/loadtest/internal/changeplan"
)

// readChange makes the moves of a plan that names the network before and after.
func (b *builder) readChange(ctx context.Context) error {
	f := b.file
	from, fromErr := b.readScenario(ctx, "from", string(f.From))
	to, toErr := b.readScenario(ctx, "to", string(f.To))
	if err := b.problems.Err(); err != nil {
		return err
	}
	if fromErr != nil || toErr != nil {
		return fmt.Errorf("reading the plan's scenarios: %w", cmp.Or(fromErr, toErr))
	}
	b.scenarios = []*network.Network{from.Net, to.Net}
	b.change = changeplan.Compare(from.Net, to.Net, b.problems)
	if b.change == nil {
		return b.problems.Err()
	}
	if b.change.IsEmpty() {
		b.problems.Errorf(f.Key("to"), "to: %s has the same network as %s, so there is nothing to rehearse", f.To,
			f.From)
		return b.problems.Err()
	}
	if f.TestPSAP != "" && b.checkTestPSAP(to.Net) {
		b.TestPSAP, _ = b.change.Joint.NodeNamed(string(f.TestPSAP))
		b.checkTakesNoRealCalls(from.Net)
	}
	b.change.Fill(&b.Plan.Plan, b.waves())
	b.change.Forecast(&b.Plan.Plan, f.tolerance())
	b.Change.LeastCallsGiven = f.Gates.LeastCalls != nil
	for i := range b.Carriers {
		b.Carriers[i].NeedsApproval = b.Carriers[i].NeedsApproval || f.Approval
	}
	if b.Change.Removal != nil {
		b.Change.Removal.NeedsApproval = f.Approval || f.ApproveRemoval
	} else if f.ApproveRemoval {
		b.problems.Warnf(f.Key("approve_removal"), "approve_removal: the change removes nothing")
	}
	return nil
}

func (f *file) waiver(key string, names []string) changeplan.Waiver {
	return changeplan.Waiver{Key: key, At: f.Key(key), Names: names}
}

func (f *file) tolerance() changeplan.Tolerance {
	return changeplan.Tolerance{
		FellBack:  float64(*cmp.Or(f.Gates.FellBack, new(scenario.Share(changeplan.UsualFallBacks)))),
		Overlaps:  f.waiver("accept_overlaps", f.AcceptOverlaps),
		Handovers: f.waiver("accept_handovers", f.AcceptHandovers),
		BySector:  f.waiver("accept_by_sector", f.AcceptBySector),
	}
}

func (b *builder) waves() (waves []changeplan.Wave) {
	for _, entry := range b.file.Waves {
		wave := changeplan.Wave{At: entry.Key("steps"), Name: entry.Name, Steps: entry.Steps, Approval: entry.Approval}
		if len(wave.Steps) == 0 {
			b.problems.Errorf(wave.At, "steps: a wave needs at least one")
		}
		waves = append(waves, wave)
	}
	return waves
}
