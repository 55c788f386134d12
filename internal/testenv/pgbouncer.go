//go:build unix

package testenv

import (
	"fmt"
	"net"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// StartPgBouncer puts PgBouncer, in transaction mode, before a test's database, and returns the URL to use instead.
// Its two connections to the server are used in turn, so whatever a client leaves on one soon meets another client.
func StartPgBouncer(t testing.TB, database string) string {
	t.Helper()
	// Debian keeps it in a directory that is not on every user's PATH.
	program, err := exec.LookPath("/usr/sbin/pgbouncer")
	if err != nil {
		program = Tool(t, "pgbouncer")
	}
	address, err := url.Parse(database)
	if err != nil {
		t.Fatal(err)
	}
	dir, err := os.MkdirTemp("", "e911twin-pgbouncer-")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	port := freePort(t)
	settings := fmt.Sprintf(`[databases]
%s = host=127.0.0.1 port=%s user=postgres
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = %s
unix_socket_dir =
auth_type = any
pool_mode = transaction
default_pool_size = 2
server_round_robin = 1
logfile = log
`, strings.TrimPrefix(address.Path, "/"), address.Port(), port)
	if err := os.WriteFile(filepath.Join(dir, "pgbouncer.ini"), []byte(settings), 0o644); err != nil {
		t.Fatal(err)
	}
	pooler := exec.Command(program, "pgbouncer.ini")
	pooler.Dir = dir
	pooler.SysProcAttr = unprivileged(t, dir)
	if err := pooler.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		_ = pooler.Process.Kill()
		_ = pooler.Wait()
	})
	address.Host = net.JoinHostPort("127.0.0.1", port)
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		if conn, err := net.Dial("tcp", address.Host); err == nil {
			conn.Close()
			return address.String()
		}
	}
	said, _ := os.ReadFile(filepath.Join(dir, "log"))
	t.Fatalf("PgBouncer did not start:\n%s", said)
	return ""
}
