package main

import (
	"encoding/json"
	"errors"

	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/cmd/internal/results"
	"github.com/e911twin/e911twin/internal/input/table"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/services/datasystem/store"
)

func newRunsCommand() *cobra.Command {
	var storage storageFlags
	var cdr string
	cmd := &cobra.Command{
		Use: "runs [RUN]", Short: "List the live runs in a database, or show one's result", Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if cdr != "" && len(args) == 0 {
				return errors.New("--cdr needs a run")
			}
			db, err := storage.open(cmd, false)
			if err != nil {
				return err
			}
			defer db.Close()
			if len(args) == 1 {
				return showRun(cmd, db, args[0], cdr)
			}
			runs, err := db.Runs(cmd.Context())
			if err != nil {
				return twinFailed(err)
			}
			return printResult(cmd, results.Runs{Runs: append([]store.Run{}, runs...)})
		},
	}
	storage.register(cmd)
	outputFlag(cmd, &cdr, tableOutput, "cdr", "write the run's call detail records to this CSV, TSV or XLSX `file`")
	return cmd
}

func showRun(cmd *cobra.Command, db *store.DB, id, cdr string) error {
	run, err := db.Run(cmd.Context(), id)
	if errors.Is(err, store.ErrNoRun) {
		return err
	} else if err != nil {
		return twinFailed(err)
	}
	if cdr != "" {
		if err := exportCalls(cmd, db, id, cdr); err != nil {
			return err
		}
	}
	if run.Result == nil {
		return notAccepted(errors.New("the run has no result: it is going on, or was cut short"))
	}
	var result report.Result
	if err := json.Unmarshal(run.Result, &result); err != nil {
		return twinFailed(err)
	}
	if err := printResult(cmd, report.Unfolded{Result: &result}); err != nil || !result.IsInvalid() {
		return err
	}
	return invalidRunError(&result)
}

func exportCalls(cmd *cobra.Command, db *store.DB, id, path string) error {
	calls, err := db.Calls(cmd.Context(), id, store.CallFilter{})
	if err != nil {
		return twinFailed(err)
	}
	out, err := table.Create(path, report.DetailColumns...)
	if err != nil {
		return err
	}
	for _, call := range calls {
		var detail report.Detail
		if err := json.Unmarshal(call.Record, &detail); err != nil {
			out.Discard()
			return twinFailed(err)
		}
		_ = out.Write(detail.Row()...) // Close returns the first error.
	}
	return out.Close()
}
