package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"sync"

	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/console"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/cluster"
	"github.com/e911twin/e911twin/loadtest/live"
)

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
		"keep the embedded Temporal's state in this `directory`, and not in memory")
	return cmd
}

// upResult says where a running network is.
type upResult struct {
	Scenario string `json:"scenario"`
	Console  string `json:"console"`
	NATS     string `json:"nats"`
	Temporal string `json:"temporal"`
	// Ports has the address of each ALI host and MPC.
	Ports         map[string]string `json:"ports"`
	Processes     []cluster.Process `json:"processes"`
	path, storage string
}

func (r upResult) WriteText(w io.Writer) error {
	rows := [][]string{{"Process", "Id", "Listening on"}}
	for _, process := range r.Processes {
		rows = append(rows, []string{process.Name, fmt.Sprint(process.PID), r.Ports[process.Name]})
	}
	_, err := fmt.Fprintf(w,
		"%s is up. Ctrl-C stops it.\n\n%s\nThe console is at %[6]s\n\nTo give it calls or a fault from a shell:\n"+
			"  e911twin run %[3]s --live --nats %[4]s --temporal %[5]s%[7]s\n"+
			"  e911twin fault %[3]s --nats %[4]s down ID --for 30s\n",
		textfmt.Plain(r.Scenario), textfmt.Table("lrl", rows), textfmt.ShellWord(r.path), r.NATS, r.Temporal, r.Console,
		r.storage)
	return err
}

// ifFree is an address, or a free port on its host if it is taken.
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
	stock, err := f.storage.loadStocked(cmd, path, true)
	if err != nil {
		return err
	}
	defer stock.close()
	plan, err := f.console.loadPlan(cmd, stock.net)
	if err != nil {
		return err
	}
	running, err := f.launch(cmd, stock.net, cluster.Infra{
		NATS:     ifFree(usualNATS),
		Temporal: ifFree(usualTemporal),
		State:    f.state,
	})
	if errors.Is(err, errStoppedEarly) {
		return nil
	} else if err != nil {
		return err
	}
	defer running.close()
	room := console.New(console.Options{
		Network:  running.Network,
		Records:  stock.system,
		Database: stock.db,
		Follower: stock.follower,
		Plan:     plan,
		Access:   f.console.Access,
	})
	var serving sync.WaitGroup
	defer serving.Wait()
	defer running.cancel(nil)
	serving.Go(func() {
		if err := room.Serve(running.ctx, listener); err != nil {
			running.cancel(fmt.Errorf("the console stopped: %w", err))
		}
	})
	announced := false
	err = room.Hold(running.ctx, live.Settings{Seed: f.seed, Speed: f.speed, Drill: true},
		func(session *live.Session) error {
			if announced {
				return nil
			}
			announced = true
			result := f.describe(running, session, path)
			result.Console = urlOf(listener)
			return printResult(cmd, result)
		})
	if errors.Is(err, live.ErrBusy) {
		return errors.New("this network is already up")
	}
	cause := context.Cause(running.ctx)
	if err == nil && cmd.Context().Err() == nil {
		err = cause
	}
	return twinFailed(err)
}

func (f *upFlags) describe(running *launched, session *live.Session, path string) upResult {
	result := upResult{
		Scenario:  running.Name,
		NATS:      f.servers.NATS.String(),
		Temporal:  f.servers.Temporal.Address,
		Ports:     map[string]string{},
		Processes: running.processes.Processes(),
		path:      path,
		storage:   f.storage.asArguments(),
	}
	for id, state := range session.States() {
		if state.Address != "" {
			result.Ports[running.Nodes[id].ID] = state.Address
		}
	}
	return result
}
