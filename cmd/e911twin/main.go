// Command e911twin is a digital twin of an E9-1-1 network.
package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/cmd/internal/interrupt"
	"github.com/e911twin/e911twin/internal/outfile"
	"github.com/e911twin/e911twin/internal/version"
)

func main() {
	ctx := interrupt.Watch(os.Stderr, func(server bool) {
		if server {
			// A signal is the normal way to stop a server, so this is not an error.
			fmt.Fprintln(os.Stderr, "e911twin: stopped without waiting for the work in progress")
			exit(statusDone)
		}
		fmt.Fprintln(os.Stderr, "e911twin: interrupted before the command had finished")
		exit(statusTwinFailed)
	})
	exit(execute(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

// exit removes the temporary files of unfinished outputs, and ends the process.
func exit(status exitStatus) {
	outfile.DiscardAll()
	os.Exit(int(status))
}

func execute(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) exitStatus {
	root := newRootCommand()
	var observed observation
	defer observed.Close()
	root.PersistentPreRunE = func(cmd *cobra.Command, args []string) error {
		if err := guardFiles(cmd, args); err != nil {
			return err
		}
		return observed.start(cmd, args)
	}
	root.SetArgs(args)
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)
	err := root.ExecuteContext(context.WithValue(ctx, argsKey{}, args))
	if err != nil {
		// Libraries report Ctrl-C as "context canceled", which means nothing to a user.
		fmt.Fprintln(stderr, "e911twin:", strings.ReplaceAll(err.Error(), context.Canceled.Error(), "interrupted"))
	}
	return statusOf(err)
}

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "e911twin",
		Short: "A digital twin of an E9-1-1 network",
		Long: "e911twin is a digital twin of an E9-1-1 network, for sizing trunks, rehearsing cutovers and drilling " +
			"failures.\n" +
			"It is a simulator and must never carry real emergency calls.",
		Version:       version.String(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w; see '%s --help'", err, cmd.CommandPath())
	})
	root.PersistentFlags().Bool(jsonFlag, false, "print one JSON document on standard output")
	root.AddCommand(newInitCommand())
	root.AddCommand(newRunCommand())
	root.AddCommand(newCheckCommand())
	root.AddCommand(newUpCommand())
	root.AddCommand(newServeCommand())
	root.AddCommand(newComposeCommand())
	root.AddCommand(newSchemaCommand())
	root.AddCommand(newVersionCommand())
	root.AddCommand(newWorkerCommand())
	root.AddCommand(newHealthCommand())
	root.AddCommand(newFaultCommand())
	root.AddCommand(newCutoverCommand())
	root.AddCommand(newRunsCommand())
	root.AddCommand(newDecodeCommand())
	root.AddCommand(newProbeCommand())
	root.AddCommand(newErlangCommand())
	root.AddCommand(newTrafficCommand())
	root.AddCommand(newImportCommand())
	root.AddCommand(newSizeCommand())
	root.AddCommand(newCompareCommand())
	root.AddCommand(newSweepCommand())
	root.AddCommand(newDrillCommand())
	root.AddCommand(newRecordsCommand())
	return root
}
