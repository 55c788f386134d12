package main

import (
	"context"
	"errors"
	"net"

	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/cmd/internal/interrupt"
	"github.com/e911twin/e911twin/cmd/internal/launcher"
	"github.com/e911twin/e911twin/cmd/internal/results"
	"github.com/e911twin/e911twin/console"
	"github.com/e911twin/e911twin/loadtest/cluster"
	"github.com/e911twin/e911twin/loadtest/live"
)

var errConsoleStopped = errors.New("the console stopped")

type upFlags struct {
	launchFlags
	storage storageFlags
	console consoleFlags
	seed    uint64
	state   string
}

func newUpCommand() *cobra.Command {
	f := upFlags{storage: storageFlags{follow: true}}
	cmd := &cobra.Command{
		Use:   "up SCENARIO",
		Short: "Start a scenario's whole network, with the console, and keep it running",
		Long: "" +
			"Up starts a service for each element, a Temporal worker, and NATS and Temporal unless flags name them.\n" +
			"Its own servers listen on " + defaultNATS + " and " + defaultTemporal +
			", or on free ports if those are taken.\n" +
			"It serves the console, in which to watch the network, fail its parts and take calls.\n" +
			"The network is idle until it is given calls. Ctrl-C stops everything.",
		Args: oneFile("scenario"),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	f.register(cmd)
	f.storage.register(cmd)
	f.console.register(cmd)
	cmd.Flags().Uint64Var(&f.seed, "seed", 1, "the same seed gives the same callers")
	cmd.Flags().StringVar(&f.state, "temporal-state", "",
		"keep the embedded Temporal's state in this `directory`, so that it survives a restart")
	return cmd
}

// ifFree returns the address if it is free, and otherwise a free port on the same host.
func ifFree(address string) string {
	listener, err := net.Listen("tcp", address)
	if err != nil {
		host, _, _ := net.SplitHostPort(address)
		return net.JoinHostPort(host, "0")
	}
	listener.Close()
	return address
}

func (f *upFlags) run(cmd *cobra.Command, path string) error {
	if err := f.validate(); err != nil {
		return err
	}
	listener, err := f.console.listen()
	if err != nil {
		return err
	}
	defer listener.Close()
	loaded, err := f.storage.loadNetwork(cmd, path, true)
	if err != nil {
		return err
	}
	defer loaded.close()
	plan, err := f.console.loadPlan(cmd, loaded.net)
	if err != nil {
		return err
	}
	served := loaded.net
	if plan != nil {
		served = plan.NetworkToServe(loaded.net)
	}
	running, err := f.launch(cmd, served, cluster.Infra{
		NATS:     ifFree(defaultNATS),
		Temporal: ifFree(defaultTemporal),
		State:    f.state,
	})
	if errors.Is(err, errStoppedEarly) {
		return nil
	} else if err != nil {
		return err
	}
	defer running.Stop()
	room := console.New(console.Options{
		Network:  running.Network,
		Records:  loaded.system,
		Database: loaded.db,
		Follower: loaded.follower,
		Plan:     plan,
		Access:   f.console.Access,
		Rescue:   func(run console.Unstored) { rescue(cmd, run) },
	})
	stopped := make(chan error, 1)
	go func() {
		err := room.Serve(running.Context, listener)
		running.Cancel(errConsoleStopped)
		stopped <- err
	}()
	announced := false
	err = room.Hold(running.Context, live.Settings{Seed: f.seed, Speed: f.speed, Drill: true},
		func(session *live.Session) error {
			if announced {
				return nil
			}
			announced = true
			interrupt.Serving()
			result := f.describe(running, session, path)
			result.Console = urlOf(listener)
			return printResult(cmd, result)
		})
	if err == nil && cmd.Context().Err() == nil {
		err = context.Cause(running.Context)
	}
	running.Cancel(nil)
	consoleErr := <-stopped
	if errors.Is(err, live.ErrBusy) {
		return errors.New("this network is already up")
	}
	return twinFailed(errors.Join(err, consoleErr))
}

func (f *upFlags) describe(running *launcher.Network, session *live.Session, path string) results.Up {
	result := results.Up{
		Scenario:  running.Name,
		NATS:      f.servers.NATS.String(),
		Temporal:  f.servers.Temporal.Address,
		Ports:     map[string]string{},
		Processes: running.Processes.Processes(),
		Path:      path,
		Storage:   f.storage.asArguments(),
	}
	for id, state := range session.States() {
		if state.Address != "" {
			result.Ports[running.Nodes[id].ID] = state.Address
		}
	}
	return result
}
