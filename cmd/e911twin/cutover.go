package main

import (
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/internal/input/table"
	"github.com/e911twin/e911twin/loadtest/htmlreport"
	"github.com/e911twin/e911twin/loadtest/rehearsal"
	"github.com/e911twin/e911twin/workflows/cutover"
)

type cutoverCommand struct {
	live                liveFlags
	seed                uint64
	state, sheet, junit string
	html                htmlFlag
	afresh, procedure   bool
}

func newCutoverCommand() *cobra.Command {
	var c cutoverCommand
	cmd := &cobra.Command{
		Use:   "cutover PLAN",
		Short: "Rehearse a change to the network, and say go or no-go",
		Long: "A plan names the scenario before a change and the one after, or lists carriers to move off line-side\n" +
			"trunks. Cutover works out the method of procedure. It adds and tests what is new, with calls from\n" +
			"every sector and to every PSAP and agency. Then it moves the traffic under load, soaks, and removes\n" +
			"the old. It backs out by itself when a gate fails.\n\n" +
			"With --live it is a Temporal workflow that waits for approvals, and the same command resumes it after " +
			"a restart.\n" +
			"The exit status is 0 for go, 1 for no-go, 2 for a bad plan, and 3 if there is no verdict.",
		Example: "  e911twin cutover plan.yaml --sheet calls.xlsx\n" +
			"  e911twin cutover plan.yaml --live --speed 60 --temporal-state state",
		Args: oneFile("plan"),
		RunE: func(cmd *cobra.Command, args []string) error { return c.run(cmd, args[0]) },
	}
	c.live.register(cmd)
	c.html.register(cmd)
	cmd.Flags().Uint64Var(&c.seed, "seed", 1, "the same seed gives the same callers")
	outputFlag(cmd, &c.sheet, tableOutput, "sheet", "write the call-through test sheet to this CSV, TSV or XLSX `file`")
	outputFlag(cmd, &c.junit, fileOutput, "junit", "write the gates to this `file` as JUnit XML")
	cmd.Flags().StringVar(&c.state, "temporal-state", "",
		"keep the embedded Temporal's state in this `directory`, so that a live cutover outlasts the command")
	cmd.Flags().BoolVar(&c.afresh, "afresh", false, "abandon an unfinished live cutover, and start again")
	cmd.Flags().BoolVar(&c.procedure, "procedure", false, "print the method of procedure, and rehearse nothing")
	cmd.AddCommand(newCutoverStatusCommand(), newCutoverApproveCommand(), newCutoverBackOutCommand())
	return cmd
}

func (c *cutoverCommand) validate(cmd *cobra.Command) error {
	for _, name := range []string{"temporal", "temporal-state", "afresh"} {
		if cmd.Flags().Changed(name) && !c.live.enabled {
			return fmt.Errorf("--%s needs --live", name)
		}
	}
	for _, name := range []string{"live", "sheet", "junit", "html"} {
		if cmd.Flags().Changed(name) && c.procedure {
			return fmt.Errorf("--%s needs a rehearsal, and --procedure makes none", name)
		}
	}
	if c.state != "" && c.live.servers.given().Temporal.Address != "" {
		return errors.New("--temporal-state is for the embedded Temporal, and another is named by --temporal or " +
			variableOf("temporal"))
	}
	return c.live.validate(cmd, false)
}

func (c *cutoverCommand) run(cmd *cobra.Command, path string) error {
	if err := c.validate(cmd); err != nil {
		return err
	}
	plan, problems, err := rehearsal.Load(cmd.Context(), path)
	if err != nil {
		return err
	}
	warnOfProblems(cmd, problems)
	if c.procedure {
		return printProcedure(cmd, plan.Procedure())
	}
	if err := guardOf(cmd).Protect("the plan reads", plan.Inputs()...); err != nil {
		return err
	}
	if c.html.path != "" {
		c.html.origin = plan.Origin(commandLine(cmd))
	}
	var result rehearsal.Report
	if c.live.enabled {
		result.Result, err = c.playLive(cmd, plan)
	} else if result.Result, err = rehearsal.Simulate(cmd.Context(), plan, c.seed); err != nil {
		err = twinFailed(fmt.Errorf("the cutover has no verdict: %w", err))
	}
	if err != nil {
		return err
	}
	if err := errors.Join(printResult(cmd, result), c.writeFiles(plan, result)); err != nil {
		return err
	}
	switch result.Verdict {
	case cutover.Go:
		return nil
	case cutover.NoGo:
		return notAccepted(errors.New("the verdict is no-go"))
	case cutover.InProgress, cutover.Invalid:
	}
	return twinFailed(errors.New(result.Reason))
}

func printProcedure(cmd *cobra.Command, procedure rehearsal.Procedure) error {
	if err := printResult(cmd, procedure); err != nil || !procedure.IsUnsafe() {
		return err
	}
	return notAccepted(errors.New("the order of the steps is unsafe"))
}

func (c *cutoverCommand) writeFiles(plan *rehearsal.Plan, result rehearsal.Report) error {
	errs := []error{
		c.html.write(func(w io.Writer) error {
			return htmlreport.WriteCutoverOf(w, &plan.Plan, result.Result, c.html.origin)
		}),
	}
	if c.sheet != "" {
		sheet, err := table.Create(c.sheet, rehearsal.SheetColumns...)
		if err == nil {
			err = result.WriteSheet(sheet)
		}
		errs = append(errs, err)
	}
	errs = append(errs, writeJUnit(c.junit, result.Plan, result.Checks()))
	return errors.Join(errs...)
}
