// Package tlsfiles makes TLS settings from certificate files.
package tlsfiles

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"os"
)

// Files names PEM files. Any may be empty.
type Files struct {
	// CA is the authority that the other end's certificate must come from.
	CA string
	// Cert and Key are this end's own.
	Cert, Key string
}

// Client returns a client's TLS settings, or nil if no file is named.
func (f Files) Client() (*tls.Config, error) {
	if f == (Files{}) {
		return nil, nil
	}
	settings := &tls.Config{MinVersion: tls.VersionTLS12}
	if f.Cert != "" || f.Key != "" {
		own, err := tls.LoadX509KeyPair(f.Cert, f.Key)
		if err != nil {
			return nil, fmt.Errorf("certificate %q with key %q: %w", f.Cert, f.Key, err)
		}
		settings.Certificates = []tls.Certificate{own}
	}
	if f.CA != "" {
		pem, err := os.ReadFile(f.CA)
		if err != nil {
			return nil, err
		}
		settings.RootCAs = x509.NewCertPool()
		if !settings.RootCAs.AppendCertsFromPEM(pem) {
			return nil, fmt.Errorf("%s holds no PEM certificate", f.CA)
		}
	}
	return settings, nil
}

// Server returns a server's TLS settings, or nil if no file is named. With a CA, clients must present a certificate.
func (f Files) Server() (*tls.Config, error) {
	settings, err := f.Client()
	switch {
	case settings == nil:
	case f.Cert == "":
		return nil, errors.New("TLS needs a certificate and its key")
	case f.CA != "":
		settings.ClientCAs = settings.RootCAs
		settings.ClientAuth = tls.RequireAndVerifyClientCert
	}
	return settings, err
}
