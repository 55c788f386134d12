package main

import (
	"errors"
	"net"
	"time"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/e911twin/e911twin/internal/infra/tlsfiles"
)

func startNATS(address, token string, files tlsfiles.Files) (*server.Server, error) {
	at, err := claim(address)
	if err != nil {
		return nil, err
	}
	settings, err := files.Server()
	if err != nil {
		return nil, err
	}
	started, err := server.NewServer(&server.Options{
		Host: at.IP.String(), Port: at.Port, Authorization: token, TLSConfig: settings, NoSigs: true, NoLog: true,
	})
	if err != nil {
		return nil, err
	}
	started.Start()
	if !started.ReadyForConnections(30 * time.Second) {
		return nil, errors.New("the server did not start")
	}
	return started, nil
}

// claim finds a free port for port 0. For any other port it returns a clear error if the address is in use.
func claim(address string) (*net.TCPAddr, error) {
	listener, err := net.Listen("tcp4", address)
	if err != nil {
		return nil, err
	}
	return listener.Addr().(*net.TCPAddr), listener.Close()
}
