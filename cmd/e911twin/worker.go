package main

import (
	"cmp"
	"fmt"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/internal/infra/temporalconn"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/remote"
)

func newWorkerCommand() *cobra.Command {
	const maxCores = 4096
	var servers serverFlags
	var cores int
	cmd := &cobra.Command{
		Use:   "worker",
		Short: "Simulate for commands that are given --remote",
		Long: "A worker takes parts of simulations from Temporal, and needs no scenario or other file.\n" +
			"It must be the same build of e911twin as the command. " +
			"For a live network's calls, see 'e911twin serve worker'.",
		Example: "  e911twin worker --temporal 10.0.0.5:7233\n" +
			"  e911twin run network.yaml --remote --temporal 10.0.0.5:7233",
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if cores < 0 || cores > maxCores {
				return fmt.Errorf("--cores must be from 1 to %d", maxCores)
			}
			cores = cmp.Or(cores, runtime.GOMAXPROCS(0))
			queue, err := remote.TaskQueue()
			if err != nil {
				return twinFailed(err)
			}
			temporal, err := temporalconn.Connect(cmd.Context(), servers.orDefault().Temporal)
			if err != nil {
				return twinFailed(err)
			}
			defer temporal.Close()
			observationOf(cmd).NeedTemporal(temporal)
			observationOf(cmd).Started()
			fmt.Fprintf(cmd.ErrOrStderr(), "The worker has %s on the task queue %s\n", textfmt.Plural(cores, "core"),
				queue)
			return twinFailed(remote.Serve(cmd.Context(), temporal, cores))
		},
	}
	servers.register(cmd, "temporal")
	registerObservation(cmd)
	cmd.Flags().IntVar(&cores, "cores", 0, "cores to simulate on (default all)")
	return cmd
}
