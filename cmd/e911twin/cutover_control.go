package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os/user"

	"github.com/spf13/cobra"
	"go.temporal.io/sdk/client"

	"github.com/e911twin/e911twin/internal/infra/temporalconn"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/rehearsal"
	"github.com/e911twin/e911twin/workflows/cutoverflow"
)

// bindCutover makes a command act on the live cutover of a plan's network.
func bindCutover(cmd *cobra.Command, act func(client.Client, cutoverflow.ID) (textWriter, error)) *cobra.Command {
	var servers serverFlags
	servers.register(cmd, "temporal")
	cmd.Args = oneFile("plan")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		net, err := rehearsal.NetworkOf(args[0])
		if err != nil {
			return err
		}
		temporal, err := temporalconn.Connect(cmd.Context(), servers.orDefault().Temporal)
		if err != nil {
			return twinFailed(fmt.Errorf("%w; 'e911twin cutover --live' prints the --temporal to use", err))
		}
		defer temporal.Close()
		result, err := act(temporal, cutoverflow.IDOf(net))
		if errors.Is(err, cutoverflow.ErrNone) {
			return fmt.Errorf("%w; if you edited %s after the cutover began, restore the earlier version and retry",
				err, net.Scenario.File)
		} else if err != nil {
			return cutoverError(err)
		}
		return printResult(cmd, result)
	}
	return cmd
}

// byFlag adds the flag that names the person who acts.
func byFlag(cmd *cobra.Command) func() string {
	by := cmd.Flags().String("by", "", "the `name` to record (default: your login)")
	return func() string {
		if login, err := user.Current(); err == nil {
			return cmp.Or(*by, login.Username)
		}
		return *by
	}
}

func newCutoverStatusCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "status PLAN", Short: "Show how far a live cutover has got"}
	return bindCutover(cmd, func(temporal client.Client, id cutoverflow.ID) (textWriter, error) {
		result, err := cutoverflow.Progress(cmd.Context(), temporal, id)
		return rehearsal.Report{Result: result}, err
	})
}

// approved is the output of an approval: the whole result in JSON, or one line in text.
type approved struct{ rehearsal.Report }

func (a approved) WriteText(w io.Writer) error {
	_, err := fmt.Fprintln(w, "Approved.", a.Headline())
	return err
}

func newCutoverApproveCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "approve PLAN", Short: "Let the stage that a live cutover is waiting on start"}
	by := byFlag(cmd)
	stage := cmd.Flags().Int("stage", 0, "approve only if the stage with this `number` is the one waiting")
	return bindCutover(cmd, func(temporal client.Client, id cutoverflow.ID) (textWriter, error) {
		result, err := cutoverflow.Approve(cmd.Context(), temporal, id, *stage, by())
		return approved{rehearsal.Report{Result: result}}, err
	})
}

type backOutAsked struct {
	By     string `json:"by"`
	Reason string `json:"reason"`
}

func (b backOutAsked) WriteText(w io.Writer) error {
	_, err := fmt.Fprintf(w, "The cutover will back out, at the request of %s.\n",
		textfmt.Plain(cmp.Or(b.By, "a person")))
	return err
}

func newCutoverBackOutCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "back-out PLAN",
		Short: "Undo a live cutover's moves, and end it in no-go",
	}
	by := byFlag(cmd)
	reason := cmd.Flags().String("reason", "", "the `text` to record")
	return bindCutover(cmd, func(temporal client.Client, id cutoverflow.ID) (textWriter, error) {
		asked := backOutAsked{by(), *reason}
		return asked, cutoverflow.BackOut(cmd.Context(), temporal, id, asked.By, asked.Reason)
	})
}
