package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/internal/infra/childproc"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/provision"
	"github.com/e911twin/e911twin/services/datasystem"
	"github.com/e911twin/e911twin/services/shell"
)

// feedFlags join the data system to a live network, whose tandems and ALI hosts then get its records.
type feedFlags struct{ roleFlags }

// register adds the flags. It also lets the command run with no database, as just the network element, which is how
// 'e911twin up' starts it.
func (f *feedFlags) register(cmd *cobra.Command) {
	f.role = network.RoleData
	f.servers.register(cmd, "nats")
	registerObservation(cmd)
	childproc.Register(cmd.Flags(), &f.supervised)
	cmd.Flags().StringArrayVar(&f.ids, "id", nil, "its `id`, which is always "+network.DataSystemID)
	serveFiles := cmd.RunE
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		f.scenario = cmd.Flag("scenario").Value.String()
		if f.servers.given().NATS.URL == "" || cmd.Flag("data").Changed || cmd.Flag("postgres").Changed {
			return serveFiles(cmd, args)
		}
		return f.serve(cmd, args)
	}
}

// join connects to the network, and returns a function to call after each load. The function is nil if no NATS server
// is named.
func (f *feedFlags) join(cmd *cobra.Command, system *datasystem.System) (func(), error) {
	if f.servers.given().NATS.URL == "" {
		return nil, nil
	}
	net, err := f.network(cmd.Context())
	if err != nil {
		return nil, err
	}
	conn, err := bus.Connect(f.servers.NATS, net, network.DataSystemID)
	if err != nil {
		return nil, twinFailed(err)
	}
	ctx := cmd.Context()
	context.AfterFunc(ctx, conn.Close)
	observationOf(cmd).NeedNATS(conn)
	follower, err := provision.Follow(ctx, net, system.Store())
	if err != nil {
		return nil, twinFailed(err)
	}
	service, err := shell.Start(ctx, net, net.DataSystem, conn, shell.Options{Opening: follower.Opening})
	if err != nil {
		return nil, twinFailed(err)
	}
	observationOf(cmd).Export(net, service)
	go follower.Run(ctx, func(revisions []*network.Revision) {
		for _, revision := range revisions {
			service.Publish(revision)
		}
	})
	return follower.Wake, nil
}
