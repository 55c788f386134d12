package main

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/cmd/internal/interrupt"
	"github.com/e911twin/e911twin/console"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/outfile"
	"github.com/e911twin/e911twin/loadtest/rehearsal"
)

const (
	defaultConsole = "127.0.0.1:9911"
	tokenVariable  = "E911TWIN_CONSOLE_TOKEN"
)

// consoleFlags say where the console listens, and who may use it. The token is never a flag, because other users can
// read a command line.
type consoleFlags struct {
	address, tokenFile, plan string
	console.Access
}

func (f *consoleFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.address, "listen", "",
		"serve the console on this `address`; any but loopback needs a token (default "+defaultConsole+")")
	cmd.Flags().StringVar(&f.tokenFile, "token-file", "",
		"the `file` with the token that the console asks for ($"+tokenVariable+" holds the token itself)")
	cmd.Flags().StringArrayVar(&f.Hosts, "allow-host", nil, "a host `name` by which the console may be reached")
	cmd.Flags().StringVar(&f.plan, "cutover", "",
		"the `file` of a cutover plan for this scenario, which the console may then start")
}

// loadPlan loads the cutover plan, or returns nil if none is named.
func (f *consoleFlags) loadPlan(cmd *cobra.Command, net *network.Network) (*rehearsal.Plan, error) {
	if f.plan == "" {
		return nil, nil
	}
	plan, _, err := rehearsal.Load(cmd.Context(), f.plan)
	if err != nil {
		return nil, err
	}
	if plan.NetworkToServe(net) == nil {
		return nil, fmt.Errorf("--cutover: the plan is for %s, which is another network", plan.ScenarioPath)
	}
	return plan, plan.CheckLive()
}

func (f *consoleFlags) listen() (net.Listener, error) {
	f.Token = strings.TrimSpace(os.Getenv(tokenVariable))
	if f.tokenFile != "" {
		data, err := os.ReadFile(f.tokenFile)
		if err != nil {
			return nil, fmt.Errorf("--token-file: %w", err)
		}
		f.Token = strings.TrimSpace(strings.TrimPrefix(string(data), "\ufeff"))
		if f.Token == "" || strings.ContainsAny(f.Token, "\r\n") {
			return nil, fmt.Errorf("--token-file: %s must have the token alone, on one line", f.tokenFile)
		}
	}
	listener, err := f.Listen(cmp.Or(f.address, ifFree(defaultConsole)))
	if errors.Is(err, console.ErrNeedsToken) {
		err = fmt.Errorf("%w; give one with --token-file or $%s", err, tokenVariable)
	}
	return listener, err
}

// urlOf returns the URL at which a browser on this machine reaches a listener.
func urlOf(listener net.Listener) string {
	address := *listener.Addr().(*net.TCPAddr)
	if address.IP.IsUnspecified() {
		address.IP = net.IPv4(127, 0, 0, 1)
	}
	return "http://" + address.String() + "/"
}

// rescue writes a run that the database has not taken to files in the working directory. If that fails too, it prints
// the run's summary.
func rescue(cmd *cobra.Command, run console.Unstored) {
	interrupt.Saving("saving the console's runs")
	name := run.Kind + "-" + run.ID
	said := fmt.Sprintf("the database has not taken %s %s", run.Kind, run.ID)
	err := errors.Join(outfile.WriteBytes(name+".html", []byte(run.Page)), outfile.WriteBytes(name+".json", run.JSON))
	if err != nil {
		warn(cmd, fmt.Sprintf("%s, and its files could not be written (%v), so here is its summary", said, err))
		fmt.Fprint(cmd.ErrOrStderr(), run.Text)
		return
	}
	warn(cmd, fmt.Sprintf("%s, so it is saved in %s.html and %[2]s.json", said, name))
}
