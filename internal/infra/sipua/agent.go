// Package sipua is the SIP user agent through which outside equipment calls the twin and is called by it. The
// transports and transactions are sipgo's; this package adds dialogs, limits, and the rules that keep it from being a
// relay:
//
//   - It hears only loopback, or the peers on its list.
//   - It opens a connection only to its one Peer. The library's own dialling and name look-ups are turned off.
//   - Every request of a dialog goes to the address that the dialog began with, whatever Contact, Record-Route or a
//     redirect may say.
package sipua

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"log/slog"
	"maps"
	"net"
	"net/netip"
	"slices"
	"sync"
	"syscall"
	"time"

	"github.com/emiago/sipgo/sip"
	"golang.org/x/sync/singleflight"
	"golang.org/x/time/rate"

	"github.com/e911twin/e911twin/proto/sipmsg"
)

// The limits of an agent. Those on calls can be changed in its Config.
const (
	// MaxMessageBytes is the size of the largest request that is accepted. A larger one gets 513.
	MaxMessageBytes = 48 << 10
	// maxBufferedBytes is the size past which a message is not read to its end, and its connection is closed.
	maxBufferedBytes = 1 << 20
	// MaxConnections counts TCP and TLS connections together.
	MaxConnections = 256

	DefaultMaxCalls       = 1000
	DefaultCallsPerSecond = 50
	// requestsPerCall sets the rate of requests other than new calls, from the rate of calls.
	requestsPerCall = 10
)

const (
	// connectionTimeout bounds connecting, the TLS handshake, and each write.
	connectionTimeout = 3 * time.Second
	// closingWait is how long calls get to clear when the agent closes.
	closingWait = 500 * time.Millisecond
)

// Config is an agent's settings.
type Config struct {
	// Listen is the address for UDP and TCP. With no host it is on loopback.
	Listen string
	// TLSListen, if set, is the address for TLS, which needs ServerTLS.
	TLSListen string
	ServerTLS *tls.Config
	// Allow lists the peers that are heard. If it is empty they are those on loopback.
	Allow                    []netip.Prefix
	MaxCalls, CallsPerSecond int
	// Mark goes in every message, and a call that arrives with it is refused as a loop.
	Mark string
	// OnCall gets each new call, and must not block. Without it calls are refused.
	OnCall func(*Incoming)
	// Tap, if set, sees every message that is sent or parsed. No method of a call waits for it.
	Tap func(sipmsg.Packet)
}

// Agent is one SIP endpoint.
type Agent struct {
	config       Config
	transport    *sip.TransportLayer
	transactions *sip.TransactionLayer
	// address and tlsAddress are those listened on, and may be wildcards.
	address, tlsAddress netip.AddrPort
	listeners           []interface{ Close() error }
	// connections has an element for each that is open.
	connections chan struct{}

	calls, requests, strangers *rate.Limiter

	// peer is nil in an agent that only listens.
	peer     *Peer
	dialled  *dialledListener
	dialling singleflight.Group

	mu      sync.Mutex
	dialogs map[string]*dialog
	closed  bool
}

// configureLibrary sets what sipgo keeps in package variables.
var configureLibrary = sync.OnceFunc(func() {
	// An INVITE with a location is larger than the 1,300 bytes that the library would send on UDP.
	const largestDatagram = 65535
	sip.UDPMTUSize = largestDatagram
	sip.TransportBufferReadSize = largestDatagram
	// The library logs every bad message whole, which would let a peer fill the log.
	sip.SetDefaultLogger(slog.New(slog.DiscardHandler))
})

var errNoDialling = errors.New("the agent connects only to its own peer")

// Listen opens an agent, which must be closed.
func Listen(config Config) (*Agent, error) {
	a := newAgent(config)
	err := a.listen()
	if err != nil {
		a.Close()
		return nil, err
	}
	return a, nil
}

func newAgent(config Config) *Agent {
	configureLibrary()
	config.MaxCalls = cmp.Or(config.MaxCalls, DefaultMaxCalls)
	config.CallsPerSecond = cmp.Or(config.CallsPerSecond, DefaultCallsPerSecond)
	perSecond := func(count int) *rate.Limiter { return rate.NewLimiter(rate.Limit(count), count) }
	a := &Agent{
		config:      config,
		connections: make(chan struct{}, MaxConnections),
		calls:       perSecond(config.CallsPerSecond),
		requests:    perSecond(requestsPerCall * max(config.CallsPerSecond, DefaultCallsPerSecond)),
		strangers:   perSecond(1),
		dialogs:     map[string]*dialog{},
	}
	// Left to itself, the library would look up and dial the host in a Via header whose connection has closed.
	noResolver := &net.Resolver{PreferGo: true, Dial: func(context.Context, string, string) (net.Conn, error) {
		return nil, errNoDialling
	}}
	stream := func() *sip.TransportTCP {
		return &sip.TransportTCP{WriteTimeout: connectionTimeout, DialerCreate: func(net.Addr) net.Dialer {
			return net.Dialer{Control: func(string, string, syscall.RawConn) error { return errNoDialling }}
		}}
	}
	parser := sip.NewParser()
	parser.MaxMessageLength = maxBufferedBytes
	a.transport = sip.NewTransportLayer(noResolver, parser, nil, sip.WithTransportLayerTransports(
		sip.TransportsConfig{TCP: stream(), TLS: &sip.TransportTLS{TransportTCP: stream()}}))
	a.transport.OnMessage(a.tapReceived)
	a.transactions = sip.NewTransactionLayer(a.transport, sip.WithTransactionLayerTerminateOnConnClose())
	a.transactions.OnRequest(a.receive)
	return a
}

// Address is where the agent takes UDP and TCP.
func (a *Agent) Address() netip.AddrPort { return a.address }

// TLSAddress is where it takes TLS, if it does.
func (a *Agent) TLSAddress() netip.AddrPort { return a.tlsAddress }

// Dialogs counts the calls that are open, those being set up or cleared included.
func (a *Agent) Dialogs() int {
	a.mu.Lock()
	defer a.mu.Unlock()
	return len(a.dialogs)
}

// Close releases every call, waits a moment for the releases to be confirmed, and stops listening.
func (a *Agent) Close() {
	a.mu.Lock()
	a.closed = true
	open := slices.Collect(maps.Values(a.dialogs))
	a.mu.Unlock()
	for _, d := range open {
		d.Release(causeTemporaryFailure)
	}
	for deadline := time.Now().Add(closingWait); a.Dialogs() > 0 && time.Now().Before(deadline); {
		time.Sleep(closingWait / 50)
	}
	for _, listener := range a.listeners {
		listener.Close()
	}
	a.transactions.Close()
	a.transport.Close()
}

// register returns the status that refuses a new dialog, or zero.
func (a *Agent) register(d *dialog) sipmsg.Status {
	a.mu.Lock()
	defer a.mu.Unlock()
	switch {
	case a.dialogs[d.callID] != nil:
		// The same request has come by two paths (RFC 3261, section 8.2.2.2).
		return sipmsg.LoopDetected
	case a.closed || len(a.dialogs) >= a.config.MaxCalls:
		return sipmsg.ServiceUnavailable
	}
	a.dialogs[d.callID] = d
	return 0
}

func (a *Agent) forget(d *dialog) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.dialogs[d.callID] == d {
		delete(a.dialogs, d.callID)
	}
}

func (a *Agent) find(callID string) *dialog {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.dialogs[callID]
}
