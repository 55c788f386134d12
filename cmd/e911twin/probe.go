package main

import (
	"cmp"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/internal/infra/mlphttp"
	"github.com/e911twin/e911twin/loadtest/probe"
	"github.com/e911twin/e911twin/proto/nanp"
)

const mpcPasswordVariable = "E911TWIN_MPC_PASSWORD"

func newProbeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "probe",
		Short: "Test your own equipment against its specification",
		Args:  cobra.NoArgs,
		RunE:  func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	cmd.AddCommand(newProbeMPCCommand())
	return cmd
}

func newProbeMPCCommand() *cobra.Command {
	var settings probe.Settings
	var msidType string
	cmd := &cobra.Command{
		Use:   "mpc URL",
		Short: "Test an MPC or GMLC against section 7 of Bell Canada's BID-0028",
		Long: "Probe mpc plays an ALI: it sends up to eight MLP requests and reports on the answers by clause.\n" +
			"Use it only on an MPC that you are entitled to test. The port is " + mlphttp.DefaultPort +
			" unless the URL names one.",
		Example: "  e911twin probe mpc http://127.0.0.1:9210/ --callback 416-555-0123 --esrd 416-511-0001",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := settings.MSIDType.UnmarshalText([]byte(msidType)); err != nil {
				return err
			}
			settings.Client.Password = cmp.Or(settings.Client.Password, os.Getenv(mpcPasswordVariable))
			client, err := mlphttp.NewClient(args[0], nil)
			if err != nil {
				return err
			}
			report, err := probe.MPC(cmd.Context(), client, settings)
			if err != nil {
				return err
			}
			if err := printResult(cmd, report); err != nil || report.Failed == 0 {
				return err
			}
			return notAccepted(fmt.Errorf("the MPC failed %d of %d checks", report.Failed, len(report.Checks)))
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&settings.Client.ID, "client-id", "e911twin", "the `id` that the carrier gave the ALI")
	flags.StringVar(&settings.Client.Password, "password", "",
		"its `password`; set "+mpcPasswordVariable+" to keep it off the command line")
	flags.StringVar(&msidType, "msid-type", "MSISDN", "the `type` of the callback number: MSISDN, MDN or MIN")
	flags.Func("callback", "the callback `number` of a test call that the MPC can locate",
		setTelephoneNumber(&settings.Callback))
	flags.Func("esrd", "the `number` of that call's cell sector", setTelephoneNumber(&settings.ESRD))
	flags.BoolVar(&settings.ValidOnly, "valid-only", false, "send no wrong password and no broken XML")
	return cmd
}

func setTelephoneNumber(n *nanp.Number) func(string) error {
	return func(text string) (err error) {
		*n, err = nanp.Parse(text)
		return err
	}
}
