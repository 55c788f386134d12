package rehearsal

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/loadtest/provision"
	"github.com/e911twin/e911twin/services/datasystem"
	"github.com/e911twin/e911twin/services/datasystem/desk"
	"github.com/e911twin/e911twin/workflows/cutover"
)

// mostFaults is how many of a file's faults a finding explains.
const mostFaults = 5

// readCarriers makes the moves of a plan that lists carriers.
func (b *builder) readCarriers(ctx context.Context) error {
	loaded, err := b.readScenario(ctx, "scenario", b.ScenarioPath)
	if err != nil {
		return err
	}
	b.Net = loaded.Net
	b.system = loaded.System
	b.scenarios = []*network.Network{b.Net}
	if b.file.TestPSAP != "" && b.checkTestPSAP(b.Net) {
		b.TestPSAP, _ = b.Net.NodeNamed(string(b.file.TestPSAP))
	}
	b.removeScenarioRecords()
	for _, entry := range b.file.Carriers {
		if err := b.carrier(ctx, entry); err != nil {
			return err
		}
	}
	return nil
}

// removeScenarioRecords takes the scenario's own records away from the carriers that have record files, so that only
// those files provide them.
func (b *builder) removeScenarioRecords() {
	var filing []string
	for _, entry := range b.file.Carriers {
		if len(entry.Records) > 0 {
			filing = append(filing, string(entry.Carrier))
		}
	}
	b.system = b.system.WithoutListings(filing...)
}

func (b *builder) carrier(ctx context.Context, entry carrierEntry) error {
	at := entry.Key("carrier")
	name := string(entry.Carrier)
	id, known := b.Net.CarrierNamed(name)
	if !known {
		var ids []string
		for _, carrier := range b.Net.Scenario.Carriers {
			ids = append(ids, string(carrier.ID))
		}
		b.problems.Errorf(at, "carrier: the scenario has no carrier with the id %q%s", name,
			scenario.Suggest(name, ids))
		return nil
	}
	if slices.ContainsFunc(b.Carriers, func(c cutover.Carrier) bool { return c.ID == name }) {
		b.problems.Errorf(at, "carrier: %s is listed twice", name)
		return nil
	}
	carrier := cutover.Carrier{ID: name, KeepsOld: entry.KeepLineSide, NeedsApproval: entry.Approval}
	for _, node := range b.Net.NodesOf(network.RoleSwitch) {
		if b.Net.Nodes[node].Carrier == id {
			b.addSwitch(&carrier, node, entry)
		}
	}
	if len(carrier.Switches) == 0 {
		b.problems.Errorf(at, "carrier: %s has no switch", name)
	}
	for _, path := range entry.Records {
		file, err := b.submit(ctx, name, string(path))
		if errors.Is(err, datasystem.ErrBadInput) || errors.Is(err, errUnreadable) {
			b.problems.Errorf(scenario.Place{File: entry.File, Line: entry.Key("records").Line}, "records: %v", err)
		} else if err != nil {
			return err
		}
		carrier.Files = append(carrier.Files, file)
		b.recordPaths = append(b.recordPaths, string(path))
	}
	b.Carriers = append(b.Carriers, carrier)
	return nil
}

func (b *builder) addSwitch(carrier *cutover.Carrier, id network.NodeID, entry carrierEntry) {
	node := &b.Net.Nodes[id]
	at := entry.Key("carrier")
	var lineSide, e911 []network.GroupID
	for _, route := range b.Net.Hunt(node.FirstRoute) {
		group := &b.Net.Groups[route]
		if group.Trunks == 0 {
			b.problems.Errorf(at, "carrier: the route %s has no trunks", group.ID)
		}
		if cutover.IsLineSide(group) {
			lineSide = append(lineSide, route)
			continue
		}
		e911 = append(e911, route)
		if len(lineSide) > 0 {
			b.problems.Errorf(at, "carrier: %s hunts %s before %s; list its line-side routes last", node.ID,
				b.Net.Groups[lineSide[0]].ID, group.ID)
		}
	}
	switch {
	case len(lineSide) == 0:
		b.problems.Errorf(at, "carrier: %s has no route with signalling: LINE to move from; for any other "+
			"change, give the plan from and to: the scenario before it and after", node.ID)
	case len(e911) == 0:
		b.problems.Errorf(at, "carrier: %s has only line-side routes, and none to move to", node.ID)
	case len(node.Sectors) == 0:
		b.problems.Errorf(at, "carrier: %s has no sector to make test calls from", node.ID)
	}
	carrier.Switches = append(carrier.Switches, id)
	carrier.Old = append(carrier.Old, lineSide...)
	carrier.New = append(carrier.New, e911...)
}

var errUnreadable = errors.New("cannot read the file")

// submit puts a file through a data system in memory. The stage then checks the return and sends out the records.
func (b *builder) submit(ctx context.Context, carrier, path string) (cutover.RecordFile, error) {
	file, err := desk.Open(path)
	if err == nil {
		defer file.Close()
		_, err = io.Copy(b.contents, io.NewSectionReader(file, 0, min(file.Size(), datasystem.MaxFileBytes)))
	}
	if err != nil {
		return cutover.RecordFile{}, fmt.Errorf("%w: %w", errUnreadable, err)
	}
	result, err := b.system.Load(ctx, datasystem.Upload{
		Name:      file.Name,
		Body:      file,
		At:        time.Now().UTC(),
		Sender:    carrier,
		MaxFaults: mostFaults,
	})
	if err != nil {
		return cutover.RecordFile{}, fmt.Errorf("%s: %w", file.Name, err)
	}
	loaded := cutover.RecordFile{
		Name:      file.Name,
		Summary:   result.Summary(),
		Accepted:  result.Accepted,
		Unposted:  result.Rejected + result.Waiting,
		Revisions: provision.Revisions(b.Net, result.Changes),
	}
	for _, returned := range result.Returns {
		loaded.Returns = append(loaded.Returns, returned.Name)
	}
	for _, fault := range result.Faults[:min(len(result.Faults), mostFaults)] {
		loaded.Faults = append(loaded.Faults, fault.String())
	}
	return loaded, nil
}
