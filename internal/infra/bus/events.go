package bus

import (
	"context"
	"errors"
	"log/slog"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"google.golang.org/protobuf/proto"

	"github.com/e911twin/e911twin/proto/callevent"
)

// repeated is the receipt for a batch that had come before. Any other receipt is empty.
const repeated = "repeated"

// Delivery is one batch as it arrives.
type Delivery struct {
	Events []*callevent.Event
	msg    *nats.Msg
}

// Run is the session that the batch was sent in.
func (d Delivery) Run() RunID {
	_, rest, _ := strings.Cut(d.msg.Subject, ".run.")
	run, _, _ := strings.Cut(rest, ".")
	return RunID(run)
}

// Acknowledge gives the sender its receipt, if it waits for one.
func (d Delivery) Acknowledge(isRepeat bool) {
	if d.msg.Reply != "" {
		receipt := ""
		if isRepeat {
			receipt = repeated
		}
		_ = d.msg.Respond([]byte(receipt)) // The sender repeats a batch that has no receipt.
	}
}

func unpack(msg *nats.Msg) Delivery {
	var batch callevent.Batch
	if err := proto.Unmarshal(msg.Data, &batch); err != nil {
		slog.Warn("dropped a message that is not call events", "subject", msg.Subject, "error", err)
	}
	return Delivery{batch.Events, msg}
}

// Listen hands over a subject's batches one at a time, in order.
func (c *Conn) Listen(subject Subject, handle func(Delivery)) (Subscription, error) {
	return c.listen(subject, "", func(msg *nats.Msg) { handle(unpack(msg)) })
}

// Share is Listen for processes that divide a subject's batches among them.
func (c *Conn) Share(subject Subject, handle func(Delivery)) (Subscription, error) {
	return c.listen(subject, "shared", func(msg *nats.Msg) { handle(unpack(msg)) })
}

// Publish sends events with no receipt. They keep their order, and are lost only in a break of some connection.
func (c *Conn) Publish(subject Subject, events ...*callevent.Event) error {
	data, err := proto.Marshal(&callevent.Batch{Events: events})
	if err != nil {
		return err
	}
	return c.nats.Publish(c.full(subject), data)
}

// Send waits for a receipt, which says whether the receiver had had the events before.
func (c *Conn) Send(
	ctx context.Context, subject Subject, events []*callevent.Event, wait time.Duration,
) (isRepeat bool, err error) {
	data, err := proto.Marshal(&callevent.Batch{Events: events})
	if err != nil {
		return false, err
	}
	ctx, cancel := context.WithTimeout(ctx, wait)
	defer cancel()
	receipt, err := c.nats.RequestWithContext(ctx, c.full(subject), data)
	return err == nil && string(receipt.Data) == repeated, err
}

// Inbox holds a subject's batches for a reader that wants them only for a while.
type Inbox struct {
	conn         *Conn
	subscription *nats.Subscription
}

// Open subscribes to a subject. The server has the subscription before anything that this connection sends later.
func (c *Conn) Open(subject Subject) (*Inbox, error) {
	subscription, err := c.nats.SubscribeSync(c.full(subject))
	return &Inbox{c, subscription}, err
}

// Next waits for a batch, and returns nil if the context ends first.
func (i *Inbox) Next(ctx context.Context) []*callevent.Event {
	msg, err := i.subscription.NextMsgWithContext(ctx)
	if err != nil {
		return nil
	}
	delivery := unpack(msg)
	delivery.Acknowledge(false)
	return delivery.Events
}

// Close returns what has come and not been read. A batch that crosses with it gets no receipt, and is sent again.
func (i *Inbox) Close() (events []*callevent.Event) {
	for waiting, _, _ := i.subscription.Pending(); waiting > 0; waiting, _, _ = i.subscription.Pending() {
		events = append(events, i.Next(context.Background())...)
	}
	Subscription{i.subscription}.Close()
	return events
}

// These are Tell's time-outs. An activity answers at once, whereas a signal waits for Temporal.
const (
	activityWait = 100 * time.Millisecond
	signalWait   = 2 * time.Second
	tellPatience = time.Minute
)

// Tell delivers events to their call's workflow: directly to an activity that waits for them, or else as a signal. It
// retries, so it survives the loss of a worker.
func (c *Conn) Tell(ctx context.Context, run RunID, events []*callevent.Event) error {
	ctx, cancel := context.WithTimeout(ctx, tellPatience)
	defer cancel()
	for {
		_, err := c.Send(ctx, run.Call(CallOf(events[0])), events, activityWait)
		if err != nil {
			_, err = c.Send(ctx, run.Signals(), events, signalWait)
		}
		if err == nil || errors.Is(err, nats.ErrConnectionClosed) || !Pause(ctx, activityWait) {
			return err
		}
	}
}
