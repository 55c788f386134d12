package shell

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"sync"
	"time"

	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/internal/model/network"
)

// ErrListen marks an address that is taken, or is not this machine's.
var ErrListen = errors.New("cannot listen")

// listen opens the port on which others reach the element, until the service stops.
func (s *Service) listen() (net.Listener, error) {
	listener, err := s.listenOn(cmp.Or(s.options.Listen, s.net.Nodes[s.id].Listen, "127.0.0.1:0"))
	if err == nil {
		s.turn(func() { s.status.Address = cmp.Or(s.options.Advertise, listener.Addr().String()) })
	}
	return listener, err
}

// listenOn takes an address with no host for one on loopback.
func (s *Service) listenOn(address string) (net.Listener, error) {
	if host, port, err := net.SplitHostPort(address); err == nil && host == "" {
		address = net.JoinHostPort("127.0.0.1", port)
	}
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return nil, fmt.Errorf("%s %w: %w", s.net.Nodes[s.id].ID, ErrListen, err)
	}
	context.AfterFunc(s.ctx, func() { listener.Close() })
	return listener, nil
}

// accept serves each connection until it, or the service, ends.
func (s *Service) accept(listener net.Listener, serve func(net.Conn)) {
	for {
		conn, err := listener.Accept()
		if err != nil {
			if !bus.Pause(s.ctx, askWait) {
				return
			}
			continue
		}
		go func() {
			defer conn.Close()
			defer context.AfterFunc(s.ctx, func() { conn.Close() })()
			serve(conn)
		}()
	}
}

// addressOf asks another element where it listens, which changes each time that it starts.
func (s *Service) addressOf(id network.NodeID) (string, error) { return s.addressWithin(id, askWait) }

func (s *Service) addressWithin(id network.NodeID, wait time.Duration) (string, error) {
	if s.conn == nil {
		return "", bus.ErrNobody
	}
	status, err := bus.Ask[struct{}, bus.Status](s.ctx, s.conn, bus.StatusOf(id), struct{}{}, wait)
	if err == nil {
		s.addresses.put(id, status.Address)
	}
	return status.Address, err
}

// addressBook is safe for concurrent use, and its zero value is empty.
type addressBook struct{ byElement sync.Map }

func (b *addressBook) put(id network.NodeID, address string) { b.byElement.Store(id, address) }

// get is empty for an element that has never answered.
func (b *addressBook) get(id network.NodeID) string {
	stored, _ := b.byElement.Load(id)
	address, _ := stored.(string)
	return address
}
