package bus

import (
	"errors"
	"net"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"github.com/e911twin/e911twin/internal/model/network"
)

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("timed out waiting until " + what)
		}
	}
}

func TestAConnectionComesBackAfterRepeatedRefusals(t *testing.T) {
	start := func(port int, token string) *server.Server {
		started := sure(server.NewServer(&server.Options{
			Host: "127.0.0.1", Port: port, Authorization: token, NoSigs: true, NoLog: true,
		}))
		t.Cleanup(started.Shutdown)
		started.Start()
		if !started.ReadyForConnections(time.Minute) {
			t.Fatal("NATS did not start")
		}
		return started
	}
	first := start(server.RANDOM_PORT, "right")
	address := first.Addr().(*net.TCPAddr)
	conn := sure(Connect(Server{URL: "nats://right@" + address.String()}, &network.Network{}, "test"))
	defer conn.Close()
	sure(Serve(conn, CurrentSession, func(question int) (int, error) { return question + 1, nil }))
	first.Shutdown()

	refusing := start(address.Port, "another")
	eventually(t, "the server has refused four times", func() bool {
		return conn.Closed() || sure(refusing.Varz(nil)).TotalConnections > 4
	})
	refusing.Shutdown()
	if conn.Closed() || !conn.refused.Load() {
		t.Fatalf("closed: %v, refusal noted: %v", conn.Closed(), conn.refused.Load())
	}

	start(address.Port, "right")
	eventually(t, "the subscription works again", func() bool {
		answer, err := Ask[int, int](t.Context(), conn, CurrentSession, 1, time.Second)
		return err == nil && answer == 2
	})
}

func TestTheFirstReleasesSubjectsAreNotShared(t *testing.T) {
	address := guardedServer(t, server.Options{})
	released := sure(nats.Connect(address))
	defer released.Close()
	sure(released.Subscribe("e911twin.950ec135ae88.>", func(msg *nats.Msg) { _ = msg.Respond([]byte("{}")) }))
	if err := released.Flush(); err != nil {
		t.Fatal(err)
	}
	conn := sure(Connect(Server{URL: address}, &network.Network{Fingerprint: "950ec135ae88"}, "test"))
	defer conn.Close()
	_, err := Ask[struct{}, Session](t.Context(), conn, CurrentSession, struct{}{}, time.Minute)
	if !errors.Is(err, ErrNobody) {
		t.Errorf("the question reached the other release: %v", err)
	}
}
