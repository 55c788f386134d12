// Package provision puts a network's records through the data system: those that its scenario writes, what a database
// holds, and the record files that the scenario loads.
package provision

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/services/datasystem"
	"github.com/e911twin/e911twin/services/datasystem/desk"
)

// Apply sets a network's initial records and its timed revisions, and must be called before the network is used. It
// changes nothing in the database, which may be nil. It returns the data system for that database, or else one in
// memory that has loaded the scenario's files.
func Apply(
	ctx context.Context, net *network.Network, problems *scenario.Problems, database datasystem.Store,
) (*datasystem.System, error) {
	system, err := datasystem.New(datasystem.ConfigOf(net.Scenario), cmp.Or(database, datasystem.NewMemory()))
	if err != nil {
		problems.Errorf(net.Scenario.Place, "%v", err)
		return nil, problems.Err()
	}
	removeRejected(net, system.Rejected(), problems)
	if database == nil {
		err = load(ctx, net, system, problems)
	} else if err = rehearse(ctx, net, system, database, problems); errors.Is(err, errRehearsed) {
		err = nil
	}
	if err != nil {
		return nil, err
	}
	return system, problems.Err()
}

var errRehearsed = errors.New("the files were only rehearsed")

// oneTransaction is a store that runs everything in one transaction, which is then rolled back.
type oneTransaction struct{ tx datasystem.Tx }

func (s oneTransaction) Update(_ context.Context, change func(datasystem.Tx) error) error {
	return change(s.tx)
}

func (s oneTransaction) View(_ context.Context, read func(datasystem.Tx) error) error {
	return read(s.tx)
}

func rehearse(
	ctx context.Context, net *network.Network, system *datasystem.System, database datasystem.Store,
	problems *scenario.Problems,
) error {
	return database.Update(ctx, func(tx datasystem.Tx) error {
		return cmp.Or(load(ctx, net, system.Over(oneTransaction{tx}), problems), errRehearsed)
	})
}

func load(ctx context.Context, net *network.Network, system *datasystem.System, problems *scenario.Problems) error {
	revised, err := system.UpdateGuide(ctx, datasystem.GuideUpdate{At: time.Now().UTC()})
	if err != nil {
		return err
	}
	if revised.Released+revised.Rerouted > 0 {
		problems.Warnf(net.Scenario.Key("msag"),
			"the street guide has changed since the database's last load, and this run takes that in: %s",
			revised.Effects())
	}
	var opening []datasystem.Change
	if _, err := system.Filed(ctx, func(change datasystem.Change) { opening = append(opening, change) }); err != nil {
		return err
	}
	at := func(file scenario.RecordFile) clock.Time {
		return clock.Time(*cmp.Or(file.At, new(scenario.Span(network.Always))))
	}
	files := slices.SortedStableFunc(slices.Values(net.Scenario.Records), func(a, b scenario.RecordFile) int {
		return cmp.Compare(at(a), at(b))
	})
	for _, file := range files {
		changes, err := loadFile(ctx, system, file, problems)
		if err != nil {
			return err
		}
		if file.At == nil {
			opening = append(opening, changes...)
			continue
		}
		for _, revision := range Revisions(net, changes) {
			net.AddChanges(network.Change{At: at(file), Revision: revision})
		}
	}
	if i := slices.IndexFunc(opening, func(c datasystem.Change) bool {
		_, fits := recordOf(net, c.Record)
		return !fits && !c.Removed
	}); i >= 0 {
		problems.Warnf(net.Scenario.Place,
			"the database has records that are left out, for the scenario lacks their ESN or carrier; the first is %v",
			opening[i].Number)
	}
	net.Open(Revisions(net, opening))
	return nil
}

func loadFile(
	ctx context.Context, system *datasystem.System, from scenario.RecordFile, problems *scenario.Problems,
) ([]datasystem.Change, error) {
	at := from.Key("file")
	file, err := desk.Open(string(from.File))
	if err != nil {
		problems.Errorf(at, "file: %v", err)
		return nil, nil
	}
	defer file.Close()
	result, err := system.Load(ctx, datasystem.Upload{Name: file.Name, Body: file, At: time.Now().UTC(), MaxFaults: 1})
	switch {
	case errors.Is(err, datasystem.ErrBadInput):
		problems.Errorf(at, "file: %v", err)
		return nil, nil
	case err != nil:
		return nil, err
	case len(result.Faults) > 0:
		problems.Warnf(at, "%s; the first fault is at %v", result.Summary(), result.Faults[0])
	}
	return result.Changes, nil
}
