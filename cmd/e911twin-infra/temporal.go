package main

import (
	"cmp"
	"context"
	"errors"
	"net"
	"time"

	"go.temporal.io/server/common/authorization"
	"go.temporal.io/server/common/cluster"
	"go.temporal.io/server/common/config"
	"go.temporal.io/server/common/dynamicconfig"
	"go.temporal.io/server/common/log"
	"go.temporal.io/server/common/membership/static"
	"go.temporal.io/server/common/metrics"
	plugin "go.temporal.io/server/common/persistence/sql/sqlplugin/sqlite"
	"go.temporal.io/server/common/primitives"
	"go.temporal.io/server/temporal"

	"github.com/e911twin/e911twin/internal/infra/tlsfiles"
)

const clusterName = "e911twin"

// The worker service runs only the server's own housekeeping workflows, which the twin does not need.
var roles = []primitives.ServiceName{primitives.FrontendService, primitives.HistoryService, primitives.MatchingService}

// checkpointInterval is how soon a queue drops its finished tasks. Until then, each of its reads goes through them all.
const checkpointInterval = 500 * time.Millisecond

// tuning adapts Temporal's defaults, which suit a cluster, to one small machine.
var tuning = dynamicconfig.StaticClient{
	// Timers fire within milliseconds, where by default they may be a second late.
	dynamicconfig.TimerProcessorMaxTimeShift.Key():          10 * time.Millisecond,
	dynamicconfig.TimerProcessorMaxPollRPS.Key():            200,
	dynamicconfig.TransferProcessorMaxPollRPS.Key():         200,
	dynamicconfig.VisibilityProcessorMaxPollRPS.Key():       2,
	dynamicconfig.TimerProcessorUpdateAckInterval.Key():     checkpointInterval,
	dynamicconfig.TransferProcessorUpdateAckInterval.Key():  checkpointInterval,
	dynamicconfig.MatchingNumTaskqueueReadPartitions.Key():  1,
	dynamicconfig.MatchingNumTaskqueueWritePartitions.Key(): 1,
	// By default, three reads in a second are taken for a stuck reader, whose timers then fire seconds late.
	dynamicconfig.QueueReaderStuckCriticalAttempts.Key(): 0,
	// The cache holds finished workflows too, so at its default of 128,000 it grows with every call.
	dynamicconfig.HistoryCacheHostLevelMaxSize.Key(): 2500,
	// The twin keeps no payloads outside Temporal, and looking for them walks through every event.
	dynamicconfig.ExternalPayloadsEnabled.Key(): false,
	// By default up to 30 minutes are added to the retention, at random.
	dynamicconfig.RetentionTimerJitterDuration.Key(): time.Duration(0),
}

func (o options) startTemporal(ctx context.Context) (listening string, stop func() error, err error) {
	retention := o.retention
	if o.state == "" {
		retention = cmp.Or(retention, temporaryRetention)
	}
	db, err := openDatabase(ctx, o.state, retention)
	if err != nil {
		return "", nil, err
	}
	settings := &config.Config{
		Persistence: config.Persistence{
			DefaultStore:     plugin.PluginName,
			VisibilityStore:  plugin.PluginName,
			NumHistoryShards: 1,
			DataStores:       map[string]config.DataStore{plugin.PluginName: {SQL: db.settings}},
		},
		Services: map[string]config.Service{},
	}
	hosts := map[primitives.ServiceName]static.Hosts{}
	names := []string{}
	for _, role := range roles {
		wanted := "127.0.0.1:0"
		if role == primitives.FrontendService {
			wanted = o.temporal
		}
		at, err := claim(wanted)
		if err != nil {
			return "", nil, err
		}
		settings.Services[string(role)] = config.Service{RPC: config.RPC{GRPCPort: at.Port, BindOnIP: at.IP.String()}}
		if at.IP.IsUnspecified() {
			at.IP = net.IPv4(127, 0, 0, 1)
		}
		hosts[role] = static.SingleLocalHost(at.String())
		names = append(names, string(role))
	}
	listening = hosts[primitives.FrontendService].Self
	// The server wants an address even for the role that does not run, and never calls it.
	hosts[primitives.WorkerService] = static.SingleLocalHost(listening)
	settings.PublicClient.HostPort = listening
	settings.ClusterMetadata = &cluster.Config{
		FailoverVersionIncrement: 10, MasterClusterName: clusterName, CurrentClusterName: clusterName,
		ClusterInformation: map[string]cluster.ClusterInformation{
			clusterName: {Enabled: true, InitialFailoverVersion: 1, RPCAddress: listening},
		},
	}
	if o.tls.Cert != "" {
		settings.Global.TLS.Frontend = frontendTLS(o.tls)
	}
	server, err := temporal.NewServer(
		temporal.WithConfig(settings), temporal.ForServices(names), temporal.WithStaticHosts(hosts),
		temporal.WithDynamicConfigClient(tuning), temporal.WithCustomMetricsHandler(metrics.NoopMetricsHandler),
		temporal.WithLogger(log.NewZapLogger(log.BuildZapLogger(log.Config{Level: "dpanic"}))),
		temporal.WithPersistenceFactoryProvider(persistenceProvider(o.unlisted)),
		temporal.WithAuthorizer(authorization.NewNoopAuthorizer()),
		temporal.WithClaimMapper(func(*config.Config) authorization.ClaimMapper {
			return authorization.NewNoopClaimMapper()
		}),
	)
	if err != nil {
		return "", nil, err
	}
	stop = func() error { return errors.Join(server.Stop(), db.checkpoint()) }
	return listening, stop, server.Start()
}

func frontendTLS(files tlsfiles.Files) config.GroupTLS {
	server := config.ServerTLS{CertFile: files.Cert, KeyFile: files.Key}
	if files.CA != "" {
		server.RequireClientAuth = true
		server.ClientCAFiles = []string{files.CA}
	}
	return config.GroupTLS{Server: server}
}
