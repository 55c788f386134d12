// Package bus carries one network's call events, and the control of its runs, over NATS.
package bus

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"net/url"
	"strings"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/e911twin/e911twin/internal/infra/tlsfiles"
	"github.com/e911twin/e911twin/internal/model/network"
)

// ErrNobody means that no process listens on a subject.
var ErrNobody = nats.ErrNoResponders

// ErrOverheard means that NATS can no longer say ErrNobody.
var ErrOverheard = errors.New("another client of NATS subscribes to the network's subjects with a wildcard, " +
	"which makes a service that is gone look like one that hangs; end that subscription")

// settling is how long after a break in its own connection a process assumes that the others may still be disconnected.
const settling = 3 * time.Second

// inboxSize is how many batches may wait for one call. The library's own 65,536 cost half a megabyte at every step.
const inboxSize = 1024

// Server says how to reach NATS. A user and password, or a token, may stand in the URL.
type Server struct {
	URL string
	// Credentials is a NATS .creds file.
	Credentials string
	TLS         tlsfiles.Files
}

// String leaves out what is secret.
func (s Server) String() string {
	var addresses []string
	for address := range strings.SplitSeq(s.URL, ",") {
		if parsed, err := url.Parse(strings.TrimSpace(address)); err == nil && parsed.Host != "" {
			addresses = append(addresses, parsed.Scheme+"://"+parsed.Host)
		} else {
			addresses = append(addresses, address[strings.LastIndex(address, "@")+1:])
		}
	}
	return strings.Join(addresses, ",")
}

// Conn is one process's connection. It reconnects for as long as it is open.
type Conn struct {
	Net  *network.Network
	nats *nats.Conn
	// breaks counts the times that messages may have been lost.
	breaks    atomic.Int64
	lastBreak atomic.Int64
	// refused is set from the server's first refusal of the credentials until it accepts them again.
	refused atomic.Bool
}

// Connect joins the processes that have the same network.
func Connect(server Server, net *network.Network, name string) (*Conn, error) {
	c := &Conn{Net: net}
	settings, err := server.TLS.Client()
	if err != nil {
		return nil, fmt.Errorf("NATS: %w", err)
	}
	options := []nats.Option{
		nats.Name("e911twin " + name), nats.MaxReconnects(-1), nats.ReconnectWait(200 * time.Millisecond),
		nats.ReconnectJitter(0, 0),
		nats.PingInterval(2 * time.Second), nats.MaxPingsOutstanding(5), nats.NoCallbacksAfterClientClose(),
		nats.SyncQueueLen(inboxSize),
		// Otherwise the library closes the connection for good when the server refuses it twice, as a server does
		// while its credentials are being changed.
		nats.IgnoreAuthErrorAbort(),
		nats.DisconnectErrHandler(func(*nats.Conn, error) { c.noteBreak() }),
		nats.ReconnectHandler(func(*nats.Conn) { c.noteReconnection() }),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) { c.noteError(err) }),
	}
	if settings != nil {
		options = append(options, nats.Secure(settings))
	}
	if server.Credentials != "" {
		options = append(options, nats.UserCredentials(server.Credentials))
	}
	c.nats, err = nats.Connect(server.URL, options...)
	if _, unreadable := errors.AsType[*url.Error](err); unreadable {
		// The parser's error quotes the password.
		return nil, fmt.Errorf(
			"the URL of NATS at %v cannot be read; in a password, write / as %%2F, # as %%23 and %% as %%25", server)
	} else if err != nil {
		return nil, fmt.Errorf("cannot reach NATS at %v: %w", server, err)
	}
	return c, nil
}

func (c *Conn) noteError(err error) {
	c.noteBreak()
	isRefusal := errors.Is(err, nats.ErrAuthorization) || errors.Is(err, nats.ErrAuthExpired) ||
		errors.Is(err, nats.ErrAuthRevoked) || errors.Is(err, nats.ErrAccountAuthExpired)
	if isRefusal && !c.refused.Swap(true) {
		slog.Warn("NATS refuses this process's credentials; it will keep trying", "error", err)
	}
}

func (c *Conn) noteReconnection() {
	c.noteBreak()
	c.refused.Store(false)
}

func (c *Conn) noteBreak() {
	c.breaks.Add(1)
	c.lastBreak.Store(time.Now().UnixNano())
}

// Breaks grows whenever messages may have been lost.
func (c *Conn) Breaks() int64 { return c.breaks.Load() }

// Settled is false while silence may be the fault of NATS, and not of the process that was asked.
func (c *Conn) Settled() bool {
	return c.nats.IsConnected() && time.Since(time.Unix(0, c.lastBreak.Load())) > settling
}

// Connected says whether NATS can be reached now.
func (c *Conn) Connected() bool { return c.nats.IsConnected() }

// Closed reports whether the connection will never come back. The library gives up on a few errors from the server.
func (c *Conn) Closed() bool { return c.nats.IsClosed() }

// Overheard says whether someone listens to every subject, as 'nats sub ">"' does.
func (c *Conn) Overheard() bool {
	replies, err := c.nats.SubscribeSync(c.nats.NewInbox())
	if err != nil {
		return false
	}
	defer Subscription{replies}.Close()
	// The server's "no responders" status comes before the flush is answered, so no time-out is needed.
	if c.nats.PublishRequest(c.full(unheard), replies.Subject, nil) != nil || c.nats.FlushTimeout(time.Second) != nil {
		return false
	}
	_, err = replies.NextMsg(0)
	return !errors.Is(err, ErrNobody) && c.Settled()
}

// Close sends what is queued, and ends the connection.
func (c *Conn) Close() {
	if c.nats.IsConnected() {
		_ = c.nats.FlushTimeout(time.Second) // Nothing more can be done for what is left.
	}
	c.nats.Close()
}

// Subscription lasts until it is closed.
type Subscription struct{ nats *nats.Subscription }

// Close may be called on the zero value.
func (s Subscription) Close() {
	if s.nats != nil {
		_ = s.nats.Unsubscribe() // It fails only if the connection is closed, which ends it too.
	}
}

// listen returns once the server knows of the subscription. Its handler gets one message at a time, in order.
func (c *Conn) listen(subject Subject, queue string, handle nats.MsgHandler) (Subscription, error) {
	subscription, err := c.nats.QueueSubscribe(c.full(subject), queue, handle)
	if err != nil {
		return Subscription{}, err
	}
	return Subscription{subscription}, c.nats.Flush()
}

type answer[A any] struct {
	Value A      `json:"value"`
	Error string `json:"error,omitempty"`
}

// Serve answers questions, which unlike events are JSON and no part of the modelled network.
func Serve[Q, A any](c *Conn, subject Subject, handle func(Q) (A, error)) (Subscription, error) {
	return c.listen(subject, "", func(msg *nats.Msg) {
		var question Q
		var reply answer[A]
		err := json.Unmarshal(msg.Data, &question)
		if err == nil {
			reply.Value, err = handle(question)
		}
		if err != nil {
			reply.Error = err.Error()
		}
		if data, err := json.Marshal(reply); err == nil {
			_ = msg.Respond(data) // The asker repeats a question that has no answer.
		}
	})
}

// Ask waits for what Serve answers.
func Ask[Q, A any](ctx context.Context, c *Conn, subject Subject, question Q, wait time.Duration) (A, error) {
	var reply answer[A]
	data, err := json.Marshal(question)
	if err != nil {
		return reply.Value, err
	}
	ctx, cancel := context.WithTimeout(ctx, wait)
	defer cancel()
	msg, err := c.nats.RequestWithContext(ctx, c.full(subject), data)
	if err == nil {
		err = json.Unmarshal(msg.Data, &reply)
	}
	if err == nil && reply.Error != "" {
		err = errors.New(reply.Error)
	}
	return reply.Value, err
}

// Pause waits for a span, and returns false if the context ends first.
func Pause(ctx context.Context, span time.Duration) bool {
	timer := time.NewTimer(span)
	defer timer.Stop()
	select {
	case <-ctx.Done():
		return false
	case <-timer.C:
		return true
	}
}
