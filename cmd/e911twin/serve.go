package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/internal/infra/childproc"
	"github.com/e911twin/e911twin/internal/infra/losthttp"
	"github.com/e911twin/e911twin/internal/infra/mlphttp"
	"github.com/e911twin/e911twin/internal/infra/temporalconn"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/loadtest/cluster"
	"github.com/e911twin/e911twin/loadtest/provision"
	"github.com/e911twin/e911twin/services/shell"
	"github.com/e911twin/e911twin/workflows/callflow"
)

func newServeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "serve ROLE",
		Short: "Run one element of a live network as a service",
		Long: "'e911twin up' starts every service on one machine. Use serve to place them yourself, or to answer " +
			"your own equipment.",
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	for _, role := range network.Roles {
		if role != network.RoleData {
			cmd.AddCommand(newServeRoleCommand(role))
		}
	}
	cmd.AddCommand(newServeDataSystemCommand(), newServeWorkerCommand())
	return cmd
}

// serviceFlags are the flags of every service.
type serviceFlags struct {
	servers    serverFlags
	scenario   string
	supervised bool
}

func (f *serviceFlags) register(cmd *cobra.Command, servers string) {
	f.servers.register(cmd, servers)
	registerObservation(cmd)
	cmd.Flags().StringVar(&f.scenario, "scenario", "", "the scenario `file`, the same for every service")
	childproc.Register(cmd.Flags(), &f.supervised)
	_ = cmd.MarkFlagRequired("scenario") // The flag was just made.
}

// forServices removes the parts of a scenario that only the driver of a run reads.
func forServices(file *scenario.File, problems *scenario.Problems) {
	file.Records = nil
	withoutCallsOrFaults(file, problems)
}

func withoutCallsOrFaults(file *scenario.File, _ *scenario.Problems) {
	file.Traffic = nil
	file.Faults = nil
}

func (f *serviceFlags) network(ctx context.Context) (net *network.Network, err error) {
	if !f.supervised {
		request := provision.Request{Path: f.scenario, Amendments: []provision.Amendment{forServices}}
		loaded, err := provision.Load(ctx, request)
		return loaded.Net, err
	}
	file, err := cluster.ReceiveScenario(os.Stdin)
	if err == nil {
		net, _, err = provision.Build(file, &scenario.Problems{})
	}
	return net, err
}

// lifetime returns a context that ends with the command or, for a supervised service, with its parent. A supervised
// service also prints nothing.
func (f *serviceFlags) lifetime(cmd *cobra.Command) (context.Context, io.Writer) {
	if f.supervised {
		return childproc.UntilOrphaned(cmd.Context()), io.Discard
	}
	return cmd.Context(), cmd.ErrOrStderr()
}

type roleFlags struct {
	serviceFlags
	role    network.Role
	ids     []string
	options shell.Options
	// storage is the database of an ALI host that stands alone.
	storage storageFlags
}

func newServeRoleCommand(role network.Role) *cobra.Command {
	f := &roleFlags{role: role}
	cmd := &cobra.Command{
		Use:   role.String(),
		Short: "Serve one " + role.Noun() + ", or all of them",
		Args:  cobra.NoArgs,
		RunE:  f.serve,
	}
	f.register(cmd, "nats")
	cmd.Flags().StringArrayVar(&f.ids, "id", nil, "the `id` of one to serve; repeat it for more (default all)")
	switch role {
	case network.RoleTandem, network.RolePSAP, network.RoleData:
		// These roles have no flags of their own here.
	case network.RoleSwitch:
		cmd.Aliases = []string{"switch"}
	case network.RoleMPC:
		cmd.Long = standsAloneHelp
		f.registerPort(cmd, "MLP (default 127.0.0.1:"+mlphttp.DefaultPort+" when alone)")
	case network.RoleALI:
		cmd.Long = standsAloneHelp +
			"\nIt then serves the scenario's record files, and the database of --data or --postgres."
		f.registerPort(cmd, "bids")
		f.storage.follow = true
		f.storage.register(cmd)
	case network.RoleECRF:
		cmd.Long = standsAloneHelp + "\nIt says which PSAP serves a point or a shape (RFC 5222), from the " +
			"scenario's boundaries.\nAlone and with no --id, it is the scenario's first ECRF."
		f.registerPort(cmd, "LoST (default 127.0.0.1:"+losthttp.DefaultPort+" when alone)")
	case network.RoleLocationServer:
		f.registerPort(cmd, "HELD")
	}
	return cmd
}

const standsAloneHelp = "Without --nats it stands alone, and answers only the equipment that connects to it."

func (f *roleFlags) registerPort(cmd *cobra.Command, takes string) {
	cmd.Flags().StringVar(&f.options.Listen, "listen", "", "the `address` on which it takes "+takes)
	cmd.Flags().StringVar(&f.options.Advertise, "advertise", "",
		"the `address` by which other services reach this one, if it differs from --listen")
}

func (f *roleFlags) elements(net *network.Network) ([]network.NodeID, error) {
	all := net.NodesOf(f.role)
	var chosen []network.NodeID
	var known []string
	for _, id := range all {
		known = append(known, net.Nodes[id].ID)
	}
	for _, name := range f.ids {
		id, _ := net.NodeNamed(name)
		chosen = append(chosen, id)
		if net.Nodes[id].Role != f.role {
			return nil, fmt.Errorf("--id: %s has no %s %q; it has: %s", f.scenario, f.role.Noun(), name,
				cmp.Or(strings.Join(known, ", "), "none"))
		}
	}
	if f.ids == nil {
		chosen = all
	}
	switch {
	case len(chosen) == 0:
		return nil, fmt.Errorf("%s has no %s", f.scenario, f.role.Noun())
	case len(chosen) > 1 && (f.options.Listen != "" || f.options.Advertise != ""):
		return nil, fmt.Errorf("one address serves one %s; choose with --id from: %s", f.role.Noun(),
			strings.Join(known, ", "))
	}
	return chosen, nil
}

// standsAlone reports whether the service joins no network, and serves only outside equipment.
func (f *roleFlags) standsAlone() bool {
	return f.servers.given().NATS.URL == "" &&
		(f.role == network.RoleMPC || f.role == network.RoleALI || f.role == network.RoleECRF)
}

// load loads the scenario, with its records for a standalone ALI host. Any other host gets its records from the data
// system.
func (f *roleFlags) load(cmd *cobra.Command) (loadedNetwork, error) {
	if f.role == network.RoleALI && f.standsAlone() && !f.supervised {
		return f.storage.loadNetwork(cmd, f.scenario, false, withoutCallsOrFaults)
	}
	if f.role == network.RoleECRF && f.standsAlone() && !f.supervised {
		net, err := f.loadLoneECRF(cmd)
		return loadedNetwork{net: net}, err
	}
	if f.storage.given() {
		return loadedNetwork{}, errors.New("with --nats an ALI host gets its records from the data system; " +
			"give the database to 'e911twin serve datasystem'")
	}
	net, err := f.network(cmd.Context())
	return loadedNetwork{net: net}, err
}

func (f *roleFlags) serve(cmd *cobra.Command, _ []string) error {
	loaded, err := f.load(cmd)
	if err != nil {
		return err
	}
	defer loaded.close()
	net := loaded.net
	elements, err := f.elements(net)
	if err != nil {
		return err
	}
	ctx, out := f.lifetime(cmd)
	var conn *bus.Conn
	if !f.standsAlone() {
		if conn, err = bus.Connect(f.servers.orDefault().NATS, net, f.role.String()); err != nil {
			return twinFailed(err)
		}
		defer conn.Close()
		observationOf(cmd).NeedNATS(conn)
	} else if f.role == network.RoleMPC && len(elements) == 1 {
		f.options.Listen = cmp.Or(f.options.Listen, ":"+mlphttp.DefaultPort)
	}
	var services []*shell.Service
	for _, id := range elements {
		service, err := shell.Start(ctx, net, id, conn, f.options)
		if errors.Is(err, shell.ErrListen) {
			return err
		} else if err != nil {
			return twinFailed(err)
		}
		services = append(services, service)
		if address := service.Status().Address; address != "" {
			fmt.Fprintf(out, "%s is listening on %s\n", net.Nodes[id].ID, address)
		} else {
			fmt.Fprintf(out, "%s is ready\n", net.Nodes[id].ID)
		}
	}
	if loaded.follower != nil {
		go loaded.follower.Run(ctx, func(revisions []*network.Revision) { shell.ReviseAll(services, revisions) })
	}
	observationOf(cmd).Export(net, services...)
	observationOf(cmd).Started()
	<-ctx.Done()
	for _, service := range services {
		service.Wait()
	}
	return nil
}

func newServeWorkerCommand() *cobra.Command {
	var f serviceFlags
	cmd := &cobra.Command{
		Use:   cluster.WorkerRole,
		Short: "Run calls' Temporal workflows; any number of workers share the calls",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			net, err := f.network(cmd.Context())
			if err != nil {
				return err
			}
			ctx, out := f.lifetime(cmd)
			conn, err := bus.Connect(f.servers.orDefault().NATS, net, cluster.WorkerRole)
			if err != nil {
				return twinFailed(err)
			}
			defer conn.Close()
			temporal, err := temporalconn.Connect(ctx, f.servers.orDefault().Temporal)
			if err != nil {
				return twinFailed(err)
			}
			defer temporal.Close()
			observed := observationOf(cmd)
			observed.NeedNATS(conn)
			observed.NeedTemporal(temporal)
			observed.Started()
			fmt.Fprintf(out, "The worker is on the task queue %s\n", callflow.TaskQueue(net))
			return twinFailed(callflow.Serve(ctx, conn, temporal))
		},
	}
	f.register(cmd, "")
	return cmd
}
