//go:build unix

package testenv

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strconv"
	"sync/atomic"
	"syscall"
	"testing"
	"time"
)

// Postgres is a PostgreSQL server that a test has started for itself on loopback.
type Postgres struct {
	bin, port string
	databases atomic.Int32
}

// StartPostgres starts a server in a new directory, and stops it when the test ends.
func StartPostgres(t testing.TB) *Postgres {
	t.Helper()
	return startPostgres(t, func(string) {})
}

// startPostgres lets the test change the data directory first.
func startPostgres(t testing.TB, prepare func(data string), args ...string) *Postgres {
	t.Helper()
	Slow(t, "it starts PostgreSQL")
	p := &Postgres{bin: postgresDirectory(t), port: freePort(t)}
	// The directory is not t.TempDir, whose parent another user cannot enter.
	dir, err := os.MkdirTemp("", "e911twin-postgres-")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	owner := unprivileged(t, dir)
	command := func(name string, args ...string) *exec.Cmd {
		cmd := exec.Command(filepath.Join(p.bin, name), args...)
		cmd.Dir = dir
		cmd.SysProcAttr = owner
		return cmd
	}
	if out, err := command("initdb", "--pgdata=data", "--username=postgres", "--auth=trust", "--encoding=UTF8",
		"--no-locale", "--no-sync").CombinedOutput(); err != nil {
		t.Fatalf("initdb: %v\n%s", err, out)
	}
	prepare(filepath.Join(dir, "data"))
	log, err := os.Create(filepath.Join(dir, "log"))
	if err != nil {
		t.Fatal(err)
	}
	defer log.Close()
	server := command("postgres", append(args, "-D", "data", "-h", "127.0.0.1", "-p", p.port, "-k", "")...)
	server.Stderr = log
	if err := server.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		_ = server.Process.Signal(syscall.SIGQUIT)
		_ = server.Wait()
	})
	for deadline := time.Now().Add(time.Minute); p.client("pg_isready").Run() != nil; time.Sleep(50 *
		time.Millisecond) {
		if time.Now().After(deadline) {
			said, _ := os.ReadFile(log.Name())
			t.Fatalf("PostgreSQL did not start:\n%s", said)
		}
	}
	return p
}

// Database makes an empty database and returns its URL.
func (p *Postgres) Database(t testing.TB) string {
	t.Helper()
	name := fmt.Sprint("test", p.databases.Add(1))
	if out, err := p.client("createdb", name).CombinedOutput(); err != nil {
		t.Fatalf("createdb: %v\n%s", err, out)
	}
	return fmt.Sprintf("postgres://postgres@127.0.0.1:%s/%s?sslmode=disable", p.port, name)
}

func (p *Postgres) client(name string, args ...string) *exec.Cmd {
	return exec.Command(filepath.Join(p.bin, name),
		append([]string{"-h", "127.0.0.1", "-p", p.port, "-U", "postgres"}, args...)...)
}

// postgresDirectory also looks where Debian keeps the server's programs, which is off the PATH.
func postgresDirectory(t testing.TB) string {
	t.Helper()
	if found, _ := filepath.Glob("/usr/lib/postgresql/*/bin/initdb"); len(found) > 0 {
		return filepath.Dir(found[len(found)-1])
	}
	return filepath.Dir(Tool(t, "initdb"))
}

// unprivileged gives dir to the user nobody if the test runs as root, as which PostgreSQL refuses to run.
func unprivileged(t testing.TB, dir string) *syscall.SysProcAttr {
	t.Helper()
	if os.Geteuid() != 0 {
		return nil
	}
	nobody, err := user.Lookup("nobody")
	if err != nil {
		t.Fatal(err)
	}
	uid, _ := strconv.Atoi(nobody.Uid)
	gid, _ := strconv.Atoi(nobody.Gid)
	if err := os.Chown(dir, uid, gid); err != nil {
		t.Fatal(err)
	}
	return &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}}
}

func freePort(t testing.TB) string {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	return strconv.Itoa(listener.Addr().(*net.TCPAddr).Port)
}
