//go:build linux

package main

import (
	"cmp"
	"database/sql"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/e911twin/e911twin/services/datasystem"
	"github.com/e911twin/e911twin/services/datasystem/store"
)

const (
	recordsInFile = 10_000
	carrierToken  = "0123456789abcdef"
)

// The service is killed at points from the start of a load's transaction to just after its answer.
func TestKillDuringALoad(t *testing.T) {
	for _, kind := range []string{"sqlite", "postgres"} {
		t.Run(kind, func(t *testing.T) {
			k := killRig{carrierDesk: newCarrierDesk(t), database: emptyDatabases(t, kind)()}
			service, answered := k.startUpload(1)
			k.awaitTransaction(answered)
			began := time.Now()
			if status := <-answered; status != http.StatusOK {
				t.Fatalf("the first upload got %d", status)
			}
			took := time.Since(began)
			k.kill(service)
			if k.filesApplied() != 1 {
				t.Fatal("an acknowledged file was lost")
			}
			applied := 1
			undone := 0
			// On a busy machine a kill can come late, so the rounds are repeated if none was in time.
			for round := 0; round < 5 || undone == 0 && round < 15; round++ {
				share := 0.3 * float64(round%5)
				service, answered = k.startUpload(applied + 1)
				k.awaitTransaction(answered)
				time.Sleep(time.Duration(share * float64(took)))
				k.kill(service)
				status := <-answered
				now := k.filesApplied()
				t.Logf("killed at %.0f%%: status %d, files applied %d", 100*share, status, now)
				switch {
				case status == 0 && now == applied:
					undone++
				case status != 0 && status != http.StatusOK, now != applied+1:
					t.Fatalf("status %d, and the files applied went from %d to %d", status, applied, now)
				}
				applied = now
			}
			if undone == 0 {
				t.Error("no kill fell within a load")
			}
			k.loadTwiceAtOnce(applied + 1)
		})
	}
}

type killRig struct {
	carrierDesk
	database storageFlags
}

// startUpload starts the service and sends it a file. The channel gets the status, or zero if none comes.
func (k killRig) startUpload(sequence int) (*exec.Cmd, chan int) {
	address := unusedAddress(k)
	path := k.file("bell-363", "MAIN ST", sequence, recordsInFile)
	service := exec.CommandContext(k.Context(), "e911twin",
		k.arguments(k.database, "serve", "datasystem", "--listen", address)...)
	service.Env = append(os.Environ(), "E911TWIN_TOKEN_ABC="+carrierToken)
	k.must(service.Start())
	conn, err := dialWhenUp(address)
	k.must(err)
	k.must(conn.Close())
	body, err := os.Open(path)
	k.must(err)
	request, err := http.NewRequestWithContext(k.Context(), http.MethodPut,
		"http://"+address+"/files/"+filepath.Base(path), body)
	k.must(err)
	request.Header.Set("Authorization", "Bearer "+carrierToken)
	answered := make(chan int, 1)
	go func() {
		defer close(answered)
		if response, err := http.DefaultClient.Do(request); err == nil {
			answered <- response.StatusCode
			_ = response.Body.Close()
		}
	}()
	return service, answered
}

func (k killRig) kill(service *exec.Cmd) {
	k.must(service.Process.Kill())
	_ = service.Wait() // it reports the kill
}

// awaitTransaction asks the database itself whether the load has begun.
func (k killRig) awaitTransaction(answered chan int) {
	driver := "sqlite"
	address := filepath.Join(k.database.dir, store.FileName)
	if k.database.postgres != "" {
		driver = "pgx"
		address = k.database.postgres
	}
	db, err := sql.Open(driver, address)
	k.must(err)
	defer db.Close()
	for deadline := time.Now().Add(2 * time.Minute); len(answered) == 0; time.Sleep(2 * time.Millisecond) {
		var writing bool
		if driver == "pgx" {
			k.must(db.QueryRow(
				`SELECT EXISTS (SELECT FROM pg_locks WHERE relation = 'records'::regclass AND mode = 'RowExclusiveLock')`).Scan(&writing))
		} else if _, err := db.Exec(`BEGIN IMMEDIATE; ROLLBACK`); err != nil {
			writing = strings.Contains(err.Error(), "SQLITE_BUSY")
		}
		if writing {
			return
		}
		if time.Now().After(deadline) {
			k.Fatal("the load did not begin")
		}
	}
}

// filesApplied fails unless the records, the sequence number and the return files all tell of the same whole files.
func (k killRig) filesApplied() int {
	k.Helper()
	open := store.OpenDirectory
	if k.database.postgres != "" {
		open = store.OpenPostgres
	}
	db, err := open(k.Context(), cmp.Or(k.database.postgres, k.database.dir))
	k.must(err)
	defer db.Close()
	// A commit that the killed process had sent ends before another writer's turn.
	k.must(db.Update(k.Context(), func(datasystem.Tx) error { return nil }))
	system := k.system(db)
	records := 0
	confirmed := 0
	k.must(system.Entries(k.Context(), datasystem.Posted, "", func(datasystem.Entry) error { records++; return nil }))
	next, err := system.NextSequence(k.Context(), "abc", datasystem.Layouts()[0])
	k.must(err)
	returns, err := system.Returns(k.Context(), "abc")
	k.must(err)
	for _, r := range returns {
		var text strings.Builder
		k.must(system.CopyReturn(k.Context(), r, &text))
		confirmed += strings.Count(text.String(), "No errors found")
	}
	if records != (next-1)*recordsInFile || confirmed != next-1 {
		k.Fatalf("half applied: %d records and %d return files, with %d next", records, confirmed, next)
	}
	return next - 1
}

// loadTwiceAtOnce has two processes send the file that a kill may have undone.
func (k killRig) loadTwiceAtOnce(sequence int) {
	arguments := k.arguments(k.database, "records", "load", k.file("bell-363", "MAIN ST", sequence, recordsInFile))
	first := exec.CommandContext(k.Context(), "e911twin", arguments...)
	second := exec.CommandContext(k.Context(), "e911twin", arguments...)
	k.must(first.Start())
	k.must(second.Start())
	_ = first.Wait()
	_ = second.Wait() // their statuses are checked below
	a := first.ProcessState.ExitCode()
	b := second.ProcessState.ExitCode()
	if applied := k.filesApplied(); min(a, b) != 0 || max(a, b) != 1 || applied != sequence {
		k.Errorf("two loads of file %d exited with %d and %d, and %d files are applied", sequence, a, b, applied)
	}
}
