package main

import (
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"path/filepath"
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
	"go.temporal.io/server/schema/sqlite"
	"go.temporal.io/server/temporal"
	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/e911twin/e911twin/internal/infra/tlsfiles"
)

const (
	clusterName   = "e911twin"
	namespaceName = "default"
	// memoryRetention bounds the memory that finished calls' histories take.
	memoryRetention = 30 * time.Minute
)

// The worker service runs only the server's own housekeeping workflows, which the twin does not need.
var roles = []primitives.ServiceName{primitives.FrontendService, primitives.HistoryService, primitives.MatchingService}

// checkpointInterval is how soon a queue drops its finished tasks. Until then, each of its reads goes through them all.
const checkpointInterval = 500 * time.Millisecond

// promptness has timers fire within milliseconds, where by default they may be a second late.
var promptness = dynamicconfig.StaticClient{
	dynamicconfig.TimerProcessorMaxTimeShift.Key():          10 * time.Millisecond,
	dynamicconfig.TimerProcessorMaxPollRPS.Key():            200,
	dynamicconfig.TransferProcessorMaxPollRPS.Key():         200,
	dynamicconfig.VisibilityProcessorMaxPollRPS.Key():       2,
	dynamicconfig.TimerProcessorUpdateAckInterval.Key():     checkpointInterval,
	dynamicconfig.TransferProcessorUpdateAckInterval.Key():  checkpointInterval,
	dynamicconfig.MatchingNumTaskqueueReadPartitions.Key():  1,
	dynamicconfig.MatchingNumTaskqueueWritePartitions.Key(): 1,
	// Three reads in a second would pass for a stuck reader, whose timers are set aside and fire seconds late.
	dynamicconfig.QueueReaderStuckCriticalAttempts.Key(): 0,
}

func startTemporal(
	address, state, unlisted string, files tlsfiles.Files,
) (listening string, stop func() error, err error) {
	database, err := openDatabase(state)
	if err != nil {
		return "", nil, err
	}
	settings := &config.Config{
		Persistence: config.Persistence{
			DefaultStore: plugin.PluginName, VisibilityStore: "listing", NumHistoryShards: 1,
			DataStores: map[string]config.DataStore{
				plugin.PluginName: {SQL: database},
				"listing": {
					CustomDataStoreConfig: &config.CustomDatastoreConfig{
						Name:      plugin.PluginName,
						IndexName: database.DatabaseName,
					},
				},
			},
		},
		Services: map[string]config.Service{},
	}
	hosts := map[primitives.ServiceName]static.Hosts{}
	names := []string{}
	for _, role := range roles {
		wanted := "127.0.0.1:0"
		if role == primitives.FrontendService {
			wanted = address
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
	if files.Cert != "" {
		settings.Global.TLS.Frontend = frontendTLS(files)
	}
	server, err := temporal.NewServer(
		temporal.WithConfig(settings), temporal.ForServices(names), temporal.WithStaticHosts(hosts),
		temporal.WithDynamicConfigClient(promptness), temporal.WithCustomMetricsHandler(metrics.NoopMetricsHandler),
		temporal.WithLogger(log.NewZapLogger(log.BuildZapLogger(log.Config{Level: "dpanic"}))),
		temporal.WithCustomVisibilityStoreFactory(listing{database: *database, unlisted: unlisted}),
		temporal.WithAuthorizer(authorization.NewNoopAuthorizer()),
		temporal.WithClaimMapper(func(*config.Config) authorization.ClaimMapper {
			return authorization.NewNoopClaimMapper()
		}),
	)
	if err != nil {
		return "", nil, err
	}
	return listening, server.Stop, server.Start()
}

func frontendTLS(files tlsfiles.Files) config.GroupTLS {
	server := config.ServerTLS{CertFile: files.Cert, KeyFile: files.Key}
	if files.CA != "" {
		server.RequireClientAuth = true
		server.ClientCAFiles = []string{files.CA}
	}
	return config.GroupTLS{Server: server}
}

func openDatabase(state string) (*config.SQL, error) {
	database := &config.SQL{
		PluginName:        plugin.PluginName,
		DatabaseName:      "temporal",
		ConnectAttributes: map[string]string{"mode": "memory", "cache": "shared"},
	}
	space, err := sqlite.NewNamespaceConfig(clusterName, namespaceName, false, nil)
	if err != nil {
		return nil, err
	}
	if state == "" {
		space.Detail.Config.Retention = durationpb.New(memoryRetention)
	} else {
		database.DatabaseName = filepath.Join(state, "temporal.db")
		database.ConnectAttributes = map[string]string{"mode": "rwc", "_journal_mode": "wal", "_synchronous": "normal"}
		if _, err := os.Stat(database.DatabaseName); errors.Is(err, fs.ErrNotExist) {
			if err := errors.Join(os.MkdirAll(state, 0o750), sqlite.SetupSchema(database)); err != nil {
				return nil, fmt.Errorf("cannot keep its state in %s: %w", state, err)
			}
		}
	}
	return database, sqlite.CreateNamespaces(database, space)
}
