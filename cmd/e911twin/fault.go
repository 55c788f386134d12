package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/cmd/internal/results"
	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/live"
	"github.com/e911twin/e911twin/loadtest/provision"
)

type faultFlags struct {
	servers serverFlags
	lift    int
	// measures are the fault's other keys, as YAML "key: value" pairs.
	measures []string
}

func newFaultCommand() *cobra.Command {
	var f faultFlags
	cmd := &cobra.Command{
		Use:   "fault SCENARIO [KIND ID [ID]]",
		Short: "Put a fault into a running network, or list or lift those in force",
		Long: "KIND is a key of a scenario's faults:\n" + textfmt.Or(scenario.InjectableFaultKinds()) + ".\n" +
			"The network must be running, under 'e911twin up' or in a live run.",
		Example: "  e911twin fault network.yaml down ali1 --for 30s\n" +
			"  e911twin fault network.yaml link ali1 ali2 --loss 30%\n" +
			"  e911twin fault network.yaml\n  e911twin fault network.yaml --lift 2",
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 || len(args) == 2 || len(args) > 4 || len(args) == 1 && f.measures != nil {
				return errors.New("fault takes the scenario and then, for a new fault, its kind and its target; " +
					"see 'e911twin fault --help'")
			}
			return nil
		},
		RunE: f.run,
	}
	f.servers.register(cmd, "nats")
	cmd.Flags().IntVar(&f.lift, "lift", 0, "end the fault with this `number`")
	for _, flag := range [][2]string{
		{"at", "start after this `time`, and not now"}, {"for", "end after this `time`, and not when lifted"},
		{"trunks", "the `number` of trunks to cut"},
		{"delay", "the `time` that slow or link adds"}, {"loss", "the `share` of messages that a link loses"},
		{"duplicate", "the `share` that a link duplicates"}, {"share",
			"the `share` of answers that errors or malformed spoils"},
		{"file", "the `name` of the areas for stale_boundaries: a file that the scenario gives to an ECRF or a fault"},
	} {
		cmd.Flags().Func(flag[0], flag[1], func(value string) error {
			f.measures = append(f.measures, flag[0]+": "+quoted(value))
			return nil
		})
	}
	return cmd
}

// quoted returns an argument as a JSON string, so that YAML reads it as plain text.
func quoted(text string) string {
	data, _ := json.Marshal(text) // A string can always be written.
	return string(data)
}

func (f *faultFlags) entry(args []string) string {
	names := quoted(args[1])
	if len(args) > 2 || scenario.FaultKind(args[0]).HasTwoEnds() {
		names = "[" + names + ", " + quoted(args[len(args)-1]) + "]"
	}
	return "{" + strings.Join(append([]string{quoted(args[0]) + ": " + names}, f.measures...), ", ") + "}"
}

func (f *faultFlags) run(cmd *cobra.Command, args []string) error {
	source := provision.Request{Path: args[0], Amendments: []provision.Amendment{withoutRecordFiles}}
	loaded, err := provision.Load(cmd.Context(), source)
	if err != nil {
		return err
	}
	net := loaded.Net
	request := live.Injection{Lift: live.FaultID(f.lift)}
	if len(args) > 1 {
		request.Fault = f.entry(args[1:])
		if _, err := net.ParseFault(request.Fault); err != nil {
			return err
		}
	}
	conn, err := bus.Connect(f.servers.orDefault().NATS, net, "fault")
	if err != nil {
		return twinFailed(fmt.Errorf("%w; 'e911twin up' prints the --nats to use", err))
	}
	defer conn.Close()
	faults, err := live.Inject(cmd.Context(), conn, request)
	if err != nil {
		return err
	}
	return printResult(cmd, results.Faults{Faults: faults})
}
