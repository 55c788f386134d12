package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/archive"
	"github.com/e911twin/e911twin/loadtest/provision"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/services/datasystem"
	"github.com/e911twin/e911twin/services/datasystem/store"
)

// loadedNetwork is a network with its data system, which has a database if the flags name one.
type loadedNetwork struct {
	net    *network.Network
	system *datasystem.System
	db     *store.DB
	// follower is set for a network that stays up, if it has a database.
	follower *provision.Follower
	warnings []scenario.Problem
}

// loadNetwork is loadScenario with the records of the flags' database, if they name one.
func (f *storageFlags) loadNetwork(
	cmd *cobra.Command, path string, create bool, amendments ...provision.Amendment,
) (loadedNetwork, error) {
	var s loadedNetwork
	var openErr error
	openStore := func(net *network.Network) (datasystem.Store, error) {
		openErr = s.open(cmd, f, net, create)
		if s.db == nil {
			return nil, openErr
		}
		return s.db, openErr
	}
	loaded, err := provision.Load(cmd.Context(), provision.Request{
		Path:       path,
		Amendments: amendments,
		OpenStore:  openStore,
	})
	if err != nil {
		s.close()
		if openErr == nil && loaded.Problems.Err() == nil {
			err = dataError(err)
		}
		return loadedNetwork{}, err
	}
	s.net = loaded.Net
	s.system = loaded.System
	s.warnings = loaded.Problems.Warnings
	warnOfProblems(cmd, loaded.Problems)
	return s, nil
}

// open protects the scenario's files, and then opens the database if the flags name one.
func (s *loadedNetwork) open(cmd *cobra.Command, flags *storageFlags, net *network.Network, create bool) (err error) {
	err = protectScenario(cmd, net.Scenario)
	if err != nil || !flags.given() {
		return err
	}
	s.db, err = flags.open(cmd, create)
	if err != nil || !flags.follow {
		return err
	}
	// The follower starts before the records are read, so that a file loaded in between is sent twice and never missed.
	s.follower, err = provision.Follow(cmd.Context(), net, s.db)
	return dataError(err)
}

func (s loadedNetwork) close() {
	if s.db != nil {
		s.db.Close()
	}
}

// archive starts storing a run. It returns nil if there is no database.
func (s loadedNetwork) archive(ctx context.Context, live bool) (*archive.Run, error) {
	if s.db == nil {
		return nil, nil
	}
	run, err := archive.Open(ctx, s.net, s.db, s.system, live)
	return run, twinFailed(err)
}

// finishArchive waits only briefly for the database, so that a slow one cannot hold the results back. The result names
// the stored run only if it is there by then.
func finishArchive(cmd *cobra.Command, run *archive.Run, result *report.Result) {
	if run == nil {
		return
	}
	if run.Misses > archive.MostMisses {
		warn(cmd, fmt.Sprintf("only the first %s of %s bids with no record were logged",
			textfmt.Count(archive.MostMisses), textfmt.Count(run.Misses)))
	}
	if result == nil || result.Machinery == nil {
		run.Finish(nil)
		return
	}
	result.Machinery.StoredAs = run.ID
	run.Finish(result)
	if !run.StoredWithin(cmd.Context(), archive.BriefWait) {
		result.Machinery.StoredAs = ""
		warn(cmd, "the database has not taken the run yet; if it does, its id is "+run.ID)
	}
}

func awaitArchive(cmd *cobra.Command, run *archive.Run) error {
	if run == nil {
		return nil
	}
	return twinFailed(run.Wait(cmd.Context()))
}
