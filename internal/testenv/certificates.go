package testenv

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"net"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/e911twin/e911twin/internal/infra/tlsfiles"
)

// Certificates makes a new authority, and from it files for a server on 127.0.0.1 and for a client.
func Certificates(t testing.TB) (server, client tlsfiles.Files) {
	t.Helper()
	dir := t.TempDir()
	must := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	authority := &x509.Certificate{IsCA: true, BasicConstraintsValid: true, KeyUsage: x509.KeyUsageCertSign}
	var signer *ecdsa.PrivateKey
	issue := func(name string, template *x509.Certificate) tlsfiles.Files {
		key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
		must(err)
		if signer == nil {
			signer = key
		}
		template.Subject = pkix.Name{CommonName: name}
		template.NotBefore = time.Now().Add(-time.Hour)
		template.NotAfter = time.Now().Add(24 * time.Hour)
		certificate, err := x509.CreateCertificate(rand.Reader, template, authority, key.Public(), signer)
		must(err)
		private, err := x509.MarshalPKCS8PrivateKey(key)
		must(err)
		files := tlsfiles.Files{
			CA:   filepath.Join(dir, "authority.pem"),
			Cert: filepath.Join(dir, name+".pem"),
			Key:  filepath.Join(dir, name+".key"),
		}
		must(os.WriteFile(files.Cert, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate}), 0o600))
		must(os.WriteFile(files.Key, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: private}), 0o600))
		return files
	}
	issue("authority", authority)
	return issue("server", &x509.Certificate{
			IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
			ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth},
		}),
		issue("client", &x509.Certificate{ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageClientAuth}})
}
