package sipua

import (
	"bytes"
	"cmp"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/netip"
	"slices"
	"sync"
	"time"

	"github.com/emiago/sipgo/sip"

	"github.com/e911twin/e911twin/proto/sipmsg"
)

// listen returns once the library is reading from every socket.
func (a *Agent) listen() error {
	stream, datagrams, err := a.listenOnBoth()
	if err != nil {
		return err
	}
	a.listeners = append(a.listeners, stream, datagrams)
	a.address = addressOf(datagrams.LocalAddr())
	socket := &screenedSocket{PacketConn: datagrams, agent: a, reading: make(chan struct{})}
	go a.transport.ServeUDP(socket)                                       //nolint:errcheck // It ends when closed.
	go a.transport.ServeTCP(screenedListener{Listener: stream, agent: a}) //nolint:errcheck // It ends when closed.
	<-socket.reading
	if a.config.TLSListen == "" {
		return nil
	}
	if a.config.ServerTLS == nil {
		return errors.New("TLS needs a certificate and its key")
	}
	secure, err := a.listenTCP(a.config.TLSListen)
	if err != nil {
		return err
	}
	a.listeners = append(a.listeners, secure)
	a.tlsAddress = addressOf(secure.Addr())
	go a.transport.ServeTLS(screenedListener{secure, a, a.config.ServerTLS}) //nolint:errcheck // It ends when closed.
	return nil
}

// listenOnBoth takes one port for TCP and UDP. If the system chooses it, it may be free for only one of them.
func (a *Agent) listenOnBoth() (stream net.Listener, datagrams net.PacketConn, err error) {
	const tries = 5
	for range tries {
		stream, err = a.listenTCP(a.config.Listen)
		if err != nil {
			return nil, nil, err
		}
		datagrams, err = net.ListenPacket("udp", stream.Addr().String())
		if err == nil {
			return stream, datagrams, nil
		}
		stream.Close()
	}
	return nil, nil, err
}

func (a *Agent) listenTCP(address string) (net.Listener, error) {
	host, port, err := net.SplitHostPort(cmp.Or(address, ":0"))
	if err != nil {
		return nil, err
	}
	resolved, err := net.ResolveTCPAddr("tcp", net.JoinHostPort(cmp.Or(host, "127.0.0.1"), port))
	if err != nil {
		return nil, err
	}
	if !resolved.IP.IsLoopback() && len(a.config.Allow) == 0 {
		return nil, fmt.Errorf("%s is not on loopback, so SIP needs a list of the peers that are allowed", address)
	}
	return net.ListenTCP("tcp", resolved)
}

func addressOf(address net.Addr) netip.AddrPort { return parseAddress(address.String()) }

func parseAddress(text string) netip.AddrPort {
	address, _ := netip.ParseAddrPort(text) // It is a socket's.
	return netip.AddrPortFrom(address.Addr().Unmap(), address.Port())
}

func (a *Agent) allows(peer netip.Addr) bool {
	if len(a.config.Allow) == 0 {
		return peer.IsLoopback()
	}
	return slices.ContainsFunc(a.config.Allow, func(p netip.Prefix) bool { return p.Contains(peer.WithZone("")) })
}

// addressFor is the address by which a peer knows the agent.
func (a *Agent) addressFor(peer netip.AddrPort, transport sipmsg.Transport) netip.AddrPort {
	own := a.address
	if transport == sipmsg.TLS && a.tlsAddress.IsValid() {
		own = a.tlsAddress
	}
	if own.Addr().IsUnspecified() {
		return netip.AddrPortFrom(cmp.Or(interfaceToward(peer), own.Addr()), own.Port())
	}
	return own
}

// interfaceToward asks the routing table, and sends nothing. Its result is the zero value if there is no route.
func interfaceToward(peer netip.AddrPort) netip.Addr {
	conn, err := net.DialUDP("udp", nil, net.UDPAddrFromAddrPort(peer))
	if err != nil {
		return netip.Addr{}
	}
	defer conn.Close()
	return addressOf(conn.LocalAddr()).Addr()
}

// marked adds the test header to a message that lacks it. The library builds some messages itself, such as the
// responses to a CANCEL and the ACK of a refusal, and the socket is the one place that they all pass.
func (a *Agent) marked(message []byte) []byte {
	headersEnd := bytes.Index(message, []byte("\r\n\r\n"))
	header := "\r\n" + sipmsg.TestHeader + ": "
	if headersEnd <= 0 || bytes.Contains(message[:headersEnd], []byte(header)) {
		return message
	}
	return slices.Concat(message[:headersEnd], []byte(header+cmp.Or(a.config.Mark, "true")), message[headersEnd:])
}

func (a *Agent) tapSent(to net.Addr, transport sipmsg.Transport, data []byte) {
	if a.config.Tap != nil {
		peer := addressOf(to)
		a.config.Tap(sipmsg.Packet{From: a.addressFor(peer, transport), To: peer, Data: slices.Clone(data)})
	}
}

func (a *Agent) tapReceived(message sip.Message) {
	if a.config.Tap != nil && len(message.Body()) <= MaxMessageBytes {
		peer := parseAddress(message.Source())
		own := a.addressFor(peer, sipmsg.Transport(message.Transport()))
		a.config.Tap(sipmsg.Packet{From: peer, To: own, Received: true, Data: []byte(message.String())})
	}
}

// screenedSocket keeps strangers' datagrams from the library.
type screenedSocket struct {
	net.PacketConn
	agent   *Agent
	reading chan struct{}
	once    sync.Once
}

func (s *screenedSocket) ReadFrom(buffer []byte) (int, net.Addr, error) {
	s.once.Do(func() { close(s.reading) })
	for {
		n, from, err := s.PacketConn.ReadFrom(buffer)
		if err != nil || s.agent.allows(addressOf(from).Addr()) {
			return n, from, err
		}
		s.refuseStranger(buffer[:n], from)
	}
}

// refuseStranger answers at most once a second, so that a forged source address gains nothing.
func (s *screenedSocket) refuseStranger(data []byte, from net.Addr) {
	if !s.agent.strangers.Allow() {
		return
	}
	slog.Warn("refused SIP from a peer that is not allowed", "peer", from)
	message, err := sip.ParseMessage(data)
	request, isRequest := message.(*sip.Request)
	if err == nil && isRequest && !request.IsAck() {
		response := s.agent.refusal(request, sipmsg.Forbidden, "this address is not among the allowed peers")
		_, _ = s.PacketConn.WriteTo([]byte(response.String()), from) // Nothing is owed to a stranger.
	}
}

func (s *screenedSocket) WriteTo(data []byte, to net.Addr) (int, error) {
	marked := s.agent.marked(data)
	s.agent.tapSent(to, sipmsg.UDP, marked)
	n, err := s.PacketConn.WriteTo(marked, to)
	return min(n, len(data)), err
}

// screenedListener closes connections from strangers, and those past the limit.
type screenedListener struct {
	net.Listener
	agent *Agent
	// tls is nil for plain TCP.
	tls *tls.Config
}

func (l screenedListener) Accept() (net.Conn, error) {
	for {
		conn, err := l.Listener.Accept()
		switch {
		case errors.Is(err, net.ErrClosed):
			return nil, err
		case err != nil:
			// The library would stop listening for good, although a lack of file descriptors passes.
			time.Sleep(closingWait)
		case !l.agent.allows(addressOf(conn.RemoteAddr()).Addr()):
			if l.agent.strangers.Allow() {
				slog.Warn("refused SIP from a peer that is not allowed", "peer", conn.RemoteAddr())
			}
			conn.Close()
		case !l.agent.admitConnection():
			conn.Close()
		case l.tls != nil:
			return l.agent.track(tls.Server(conn, l.tls), sipmsg.TLS), nil
		default:
			return l.agent.track(conn, sipmsg.TCP), nil
		}
	}
}

func (a *Agent) admitConnection() bool {
	select {
	case a.connections <- struct{}{}:
		return true
	default:
		return false
	}
}

// track takes over a connection that has been admitted.
func (a *Agent) track(conn net.Conn, transport sipmsg.Transport) net.Conn {
	return &trackedConn{Conn: conn, agent: a, transport: transport, leave: sync.OnceFunc(func() { <-a.connections })}
}

type trackedConn struct {
	net.Conn
	agent     *Agent
	transport sipmsg.Transport
	leave     func()
}

// Read closes a connection that has ended. The library would keep it open for as long as it counts references to it.
func (c *trackedConn) Read(buffer []byte) (int, error) {
	n, err := c.Conn.Read(buffer)
	if err != nil {
		c.Close()
	}
	return n, err
}

func (c *trackedConn) Write(data []byte) (int, error) {
	const keepAliveBytes = 2
	marked := c.agent.marked(data)
	if len(data) > keepAliveBytes {
		c.agent.tapSent(c.RemoteAddr(), c.transport, marked)
	}
	n, err := c.Conn.Write(marked)
	return min(n, len(data)), err
}

func (c *trackedConn) Close() error {
	c.leave()
	return c.Conn.Close()
}
