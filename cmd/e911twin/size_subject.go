package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/internal/input/inventory"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/outfile"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/logstats"
)

// sizeSubject is what size works on.
type sizeSubject struct {
	// name is the file that messages cite.
	name string
	net  *network.Network
	// imported is nil unless the network was made from an inventory.
	imported *inventory.Network
	// log is nil unless it was made from a call log alone.
	log *logstats.Plan
	// save writes the sized scenario to --out.
	save func(sized *scenario.File) error
}

// checkArgs takes logs or an inventory in place of the scenario.
func (c *sizeCommand) checkArgs(cmd *cobra.Command, args []string) error {
	switch {
	case cmd.Flags().Changed("inventory") || cmd.Flags().Changed("usage"):
		if len(args) > 0 {
			return errors.New("size takes either a file, or --inventory with --usage; for a PSAP's log, use --psap-log")
		}
		return nil
	case len(c.sheets.psapLogs) > 0:
		return errors.New("--psap-log goes with --inventory and --usage")
	case isLog(args):
		return nil
	}
	return oneFile("scenario")(cmd, args)
}

func (c *sizeCommand) loadInventory(cmd *cobra.Command) (sizeSubject, error) {
	imported, net, err := c.sheets.load(cmd, c.logOptions)
	if err == nil && c.out != "" {
		err = claimOutput(cmd, fileOutput, "--out", c.out)
	}
	save := func(sized *scenario.File) error { return outfile.WriteBytes(c.out, imported.Scenario(c.out, sized)) }
	return sizeSubject{name: c.sheets.inventory, net: net, imported: imported, save: save}, err
}

func (c *sizeCommand) loadScenario(cmd *cobra.Command, path string) (sizeSubject, error) {
	var noDatabase storageFlags
	loaded, err := noDatabase.loadNetwork(cmd, path, false)
	net := loaded.net
	c.options.ScenarioWarnings = loaded.warnings
	if err == nil {
		err = claimScenarioOutput(cmd, c.out, net.Scenario)
	}
	save := func(sized *scenario.File) error {
		tables, err := scenario.SaveSizes(sized, c.out, guardOf(cmd))
		if err == nil && tables != nil {
			cmd.PrintErrf("Wrote %s, and for it %s.\n", c.out, textfmt.And(tables))
		}
		return err
	}
	return sizeSubject{name: path, net: net, save: save}, err
}

func (c *sizeCommand) load(cmd *cobra.Command, args []string) (sizeSubject, error) {
	if err := c.checkLogFlags(args); err != nil {
		return sizeSubject{}, err
	}
	if isLog(args) {
		return c.loadLog(cmd, args)
	}
	if len(args) == 0 {
		return c.loadInventory(cmd)
	}
	return c.loadScenario(cmd, args[0])
}
