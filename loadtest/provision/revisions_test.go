package provision_test

import (
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/loadtest/provision"
	"github.com/e911twin/e911twin/proto/callevent"
	"github.com/e911twin/e911twin/proto/nanp"
	"github.com/e911twin/e911twin/services/datasystem"
)

func TestRevisionsOfLongRecordsFitInNATSMessages(t *testing.T) {
	nats := must(server.NewServer(&server.Options{
		Host: "127.0.0.1", Port: server.RANDOM_PORT, NoSigs: true, NoLog: true,
	}))
	defer nats.Shutdown()
	nats.Start()
	if !nats.ReadyForConnections(time.Minute) {
		t.Fatal("NATS did not start")
	}
	net, _, _ := apply(t, county, nil)
	conn := must(bus.Connect(bus.Server{URL: nats.ClientURL()}, net, "test"))
	defer conn.Close()
	subject := bus.RunID("test").Element(net.DataSystem)
	must(conn.Listen(subject, func(d bus.Delivery) { d.Acknowledge(false) }))

	const records = 9000
	for _, display := range []string{"SHORT", strings.Repeat("X", 230), strings.Repeat("É", 300)} {
		var changes []datasystem.Change
		for line := range records {
			record := datasystem.Record{
				Number: nanp.New(704, 555, line), ESN: 1, Company: "abc", DataProvider: "abc", Address: display,
				Name: display, CompanyID: "ABC", Class: "RES", Location: display, Community: display, State: "NB",
			}
			changes = append(changes, datasystem.Change{Record: record})
		}
		sent := 0
		for _, revision := range provision.Revisions(net, changes) {
			update := &event.Message{Kind: event.Publish, To: net.DataSystem, Extra: &event.Extra{Revision: revision}}
			e := must(bus.Encode(net, 0, update))
			if _, err := conn.Send(t.Context(), subject, []*callevent.Event{e}, time.Minute); err != nil {
				t.Fatalf("%d records of %d bytes: %v", len(revision.Put), len(display), err)
			}
			sent += len(revision.Put)
		}
		if sent != records {
			t.Errorf("%d of %d records were sent", sent, records)
		}
	}
}
