// Package livetest gives tests a live network on real NATS and Temporal servers. Its services run in the test's own
// process, each on its own connection, so an element simulates being down and is not killed.
package livetest

import (
	"context"
	"os"
	"sync"
	"testing"
	"time"

	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/internal/infra/temporalconn"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/loadtest/cluster"
	"github.com/e911twin/e911twin/loadtest/live"
	"github.com/e911twin/e911twin/services/shell"
	"github.com/e911twin/e911twin/workflows/callflow"
)

// Servers starts NATS and Temporal for the length of a test. Networks that differ can share them.
func Servers(t testing.TB) live.Servers {
	t.Helper()
	processes := cluster.New(os.Stderr, func(err error) { t.Error(err) })
	t.Cleanup(processes.Stop)
	ready, err := processes.StartInfra(t.Context(), cluster.Infra{
		Program:  testenv.Infra(t),
		NATS:     "127.0.0.1:0",
		Temporal: "127.0.0.1:0",
	})
	if err != nil {
		t.Fatal(err)
	}
	return live.Servers{NATS: bus.Server{URL: ready.NATS}, Temporal: temporalconn.Server{Address: ready.Temporal}}
}

// Start serves a network, with one worker, for the length of a test.
func Start(t testing.TB, servers live.Servers, net *network.Network) *live.Network {
	t.Helper()
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	connect := func(name string) *bus.Conn {
		conn, err := bus.Connect(servers.NATS, net, name)
		must(err)
		t.Cleanup(conn.Close)
		return conn
	}
	ctx, stop := context.WithCancel(context.Background())
	driver, err := live.Connect(ctx, net, servers)
	if err != nil {
		stop()
		t.Fatal(err)
	}
	t.Cleanup(driver.Close)
	var working sync.WaitGroup
	// The services stop before their connections close.
	defer t.Cleanup(func() { stop(); working.Wait() })
	for _, id := range net.Elements() {
		_, err := shell.Start(ctx, net, id, connect(net.Nodes[id].ID), shell.Options{})
		must(err)
	}
	conn := connect("worker")
	working.Go(func() {
		if err := callflow.Serve(ctx, conn, driver.Temporal); err != nil {
			t.Error(err)
		}
	})
	must(driver.Await(ctx, 2*time.Minute))
	return driver
}
