package sipua

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/netip"

	"github.com/emiago/sipgo/sip"

	"github.com/e911twin/e911twin/proto/sipmsg"
)

// Peer is the one piece of equipment that an agent calls.
type Peer struct {
	Target sipmsg.Target
	// RequestURI is what an INVITE is addressed to. If that is a service URN, Target goes in a Route header.
	RequestURI sip.Uri
	// TLS is nil to trust the system's authorities.
	TLS *tls.Config

	address netip.AddrPort
}

// Connect opens an agent that calls one peer, and hears only that peer's host. Unless the config says where to
// listen, it takes a free port on the interface that faces the peer.
func Connect(ctx context.Context, config Config, peer Peer) (*Agent, error) {
	hosts, err := net.DefaultResolver.LookupNetIP(ctx, "ip", peer.Target.Host)
	if err != nil {
		return nil, fmt.Errorf("cannot find %v: %w", peer.Target, err)
	}
	host := hosts[0].Unmap()
	for _, other := range hosts {
		if !host.Is4() && other.Unmap().Is4() {
			host = other.Unmap()
		}
	}
	peer.address = netip.AddrPortFrom(host, uint16(peer.Target.Port))
	facing := interfaceToward(peer.address)
	if !facing.IsValid() {
		return nil, fmt.Errorf("there is no route to %v", peer.Target)
	}
	config.Listen = cmp.Or(config.Listen, netip.AddrPortFrom(facing, 0).String())
	if !host.IsLoopback() {
		config.Allow = []netip.Prefix{netip.PrefixFrom(host, host.BitLen())}
	}
	a := newAgent(config)
	a.peer = &peer
	a.dialled = &dialledListener{conns: make(chan net.Conn), closed: make(chan struct{})}
	a.listeners = append(a.listeners, a.dialled)
	err = a.listen()
	if err != nil {
		a.Close()
		return nil, err
	}
	switch peer.Target.Transport {
	case sipmsg.TCP:
		go a.transport.ServeTCP(a.dialled) //nolint:errcheck // It ends when closed.
	case sipmsg.TLS:
		go a.transport.ServeTLS(a.dialled) //nolint:errcheck // It ends when closed.
	case sipmsg.UDP:
	}
	return a, nil
}

// connectToPeer makes sure that the library has a connection to the peer, if its transport needs one.
func (a *Agent) connectToPeer() error {
	transport := a.peer.Target.Transport
	if transport == sipmsg.UDP {
		return nil
	}
	_, err, _ := a.dialling.Do("", func() (any, error) {
		open, err := a.transport.GetConnection(string(transport), a.peer.address.String())
		if err == nil {
			_, _ = open.TryClose() // This only gives back the reference that was just taken.
			return nil, nil
		}
		conn, err := a.dialPeer()
		if err != nil {
			return nil, err
		}
		if !a.admitConnection() {
			conn.Close()
			return nil, errors.New("too many connections are open")
		}
		return nil, a.dialled.handOver(a.track(conn, transport))
	})
	return err
}

func (a *Agent) dialPeer() (net.Conn, error) {
	dialer := &net.Dialer{Timeout: connectionTimeout}
	if a.peer.Target.Transport == sipmsg.TCP {
		return dialer.Dial("tcp", a.peer.address.String())
	}
	settings := cmp.Or(a.peer.TLS, &tls.Config{MinVersion: tls.VersionTLS12}).Clone()
	settings.ServerName = a.peer.Target.Host
	return tls.DialWithDialer(dialer, "tcp", a.peer.address.String(), settings)
}

// dialledListener gives the library the connections that the agent has dialled, as if it had accepted them.
type dialledListener struct {
	conns  chan net.Conn
	closed chan struct{}
}

// handOver returns once the library can send on the connection, which is when it asks for the next one.
func (l *dialledListener) handOver(conn net.Conn) error {
	for _, next := range []net.Conn{conn, nil} {
		select {
		case l.conns <- next:
		case <-l.closed:
			conn.Close()
			return net.ErrClosed
		}
	}
	return nil
}

func (l *dialledListener) Accept() (net.Conn, error) {
	for {
		select {
		case conn := <-l.conns:
			if conn != nil {
				return conn, nil
			}
		case <-l.closed:
			return nil, net.ErrClosed
		}
	}
}

func (l *dialledListener) Close() error {
	close(l.closed)
	return nil
}

func (l *dialledListener) Addr() net.Addr { return &net.TCPAddr{} }

// dialogToPeer has a new Call-ID, and is not yet registered.
func (a *Agent) dialogToPeer() *dialog {
	d := a.newDialog(rand.Text()+"@e911twin.invalid", a.peer.address, a.peer.Target.Transport)
	d.isToPeer = true
	d.view.Target = a.peer.Target.URI()
	d.view.Remote.URI = d.view.Target
	d.view.Local = sipmsg.Party{URI: sipmsg.URIAt("e911twin", d.view.Address), Tag: d.tag}
	return d
}

// Ping sends the peer an OPTIONS, and reports whether it answered as equipment in service does. Any final response
// shows that, except 503 (RFC 3261, section 11.2).
func (a *Agent) Ping(ctx context.Context) bool {
	d := a.dialogToPeer()
	tx, err := d.start(d.next(sip.OPTIONS))
	if err != nil {
		return false
	}
	defer context.AfterFunc(ctx, tx.Terminate)()
	response := finalResponse(tx)
	return response != nil && sipmsg.Status(response.StatusCode) != sipmsg.ServiceUnavailable
}
