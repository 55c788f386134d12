//go:build unix

package testenv

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/e911twin/e911twin/internal/infra/tlsfiles"
)

// StartSecurePostgres gives the URL, without the password, of a database that can be reached only with that
// password and over TLS.
func StartSecurePostgres(t testing.TB, server tlsfiles.Files, password string) string {
	t.Helper()
	files := map[string][]byte{
		"pg_hba.conf": []byte("host all postgres 127.0.0.1/32 trust\nhostssl twin twin 127.0.0.1/32 scram-sha-256\n"),
	}
	for name, path := range map[string]string{"server.crt": server.Cert, "server.key": server.Key} {
		var err error
		if files[name], err = os.ReadFile(path); err != nil {
			t.Fatal(err)
		}
	}
	p := startPostgres(t, func(data string) {
		for name, content := range files {
			if err := os.WriteFile(filepath.Join(data, name), content, 0o600); err != nil {
				t.Fatal(err)
			}
			unprivileged(t, filepath.Join(data, name))
		}
	}, "-c", "ssl=on")
	if out, err := p.client("psql", "-c", "CREATE USER twin PASSWORD '"+password+"'", "-c",
		"CREATE DATABASE twin OWNER twin").CombinedOutput(); err != nil {
		t.Fatalf("psql: %v\n%s", err, out)
	}
	return fmt.Sprintf("postgres://twin@127.0.0.1:%s/twin", p.port)
}
