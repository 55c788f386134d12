//go:build unix

package outfile_test

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/e911twin/e911twin/internal/outfile"
)

func check(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func expectText(t *testing.T, path, want string) {
	t.Helper()
	got, err := os.ReadFile(path)
	if err != nil || string(got) != want {
		t.Errorf("%s has %q (%v), want %q", path, got, err, want)
	}
}

func expectNoTemporaryFile(t *testing.T) {
	t.Helper()
	if left, _ := filepath.Glob(".e911twin-*"); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
}

func TestAFileIsReplacedWholeOrNotAtAll(t *testing.T) {
	t.Chdir(t.TempDir())
	check(t, os.WriteFile("a", []byte("old"), 0o600), os.Chmod("a", 0o664))
	broken := errors.New("broken off")
	err := outfile.Write("a", func(w io.Writer) error {
		_, err := w.Write(make([]byte, 1<<20))
		expectText(t, "a", "old")
		return errors.Join(err, broken)
	})
	if !errors.Is(err, broken) {
		t.Errorf("got %v", err)
	}
	expectText(t, "a", "old")

	check(t, outfile.WriteBytes("a", []byte("new")))
	expectText(t, "a", "new")
	if info, _ := os.Stat("a"); info.Mode().Perm() != 0o664 {
		t.Errorf("the permissions became %v", info.Mode())
	}
	if err := outfile.WriteNew("a", nil); !errors.Is(err, fs.ErrExist) {
		t.Errorf("WriteNew over a file: %v", err)
	}
	_, err = outfile.Create("a")
	check(t, err, outfile.WriteNew("b", []byte("first")), outfile.CheckWritable("c"))
	outfile.DiscardAll()
	expectText(t, "a", "new")
	expectText(t, "b", "first")
	expectNoTemporaryFile(t)
}

func TestASymbolicLinkIsWrittenThrough(t *testing.T) {
	t.Chdir(t.TempDir())
	check(t, os.Mkdir("reports", 0o700), os.Symlink("../today", "reports/latest"))
	for _, text := range []string{"while it dangles", "once its target exists"} {
		check(t, outfile.WriteBytes("reports/latest", []byte(text)))
		expectText(t, "today", text)
	}
}

func TestAPipeIsWrittenAndNotReplaced(t *testing.T) {
	t.Chdir(t.TempDir())
	check(t, syscall.Mkfifo("pipe", 0o600), outfile.CheckWritable("pipe"))
	written := make(chan error)
	go func() { written <- outfile.WriteBytes("pipe", []byte("through")) }()
	expectText(t, "pipe", "through")
	check(t, <-written)
	if !outfile.IsStream("pipe") {
		t.Error("the pipe was replaced")
	}
}

func TestADatabaseIsKnownByItsContent(t *testing.T) {
	t.Chdir(t.TempDir())
	const database = "SQLite format 3\x00 and its pages"
	check(t, os.WriteFile("state", []byte(database), 0o600), os.Link("state", "hard"), os.Symlink("state-wal", "soft"))
	for _, path := range []string{"state", "state-wal", "state-shm", "state-journal", "hard", "soft"} {
		if err := outfile.WriteBytes(path, nil); err == nil || !strings.Contains(err.Error(), "part of a database") {
			t.Errorf("%s: got %v", path, err)
		}
	}
	expectText(t, "state", database)
	check(t, outfile.WriteBytes("city-wal", nil))
}

func TestTheGuardComparesFilesAndNotNames(t *testing.T) {
	dir := t.TempDir()
	t.Chdir(dir)
	check(t, os.MkdirAll("a/b", 0o700), os.WriteFile("a/in", nil, 0o600), os.Link("a/in", "hard"))
	check(t, os.Symlink("a/in", "soft"), os.Symlink("a/b", "deep"), os.Symlink("a/new", "dangling"))
	for first, spellings := range map[string][]string{
		"a/in":  {"a/in", "./a/b/../in", dir + "/a/in", "hard", "soft", "deep/../in"},
		"a/new": {"a/new", "a//new", dir + "/a/new", "dangling", "deep/../new"},
	} {
		for _, second := range spellings {
			var inputFirst, outputFirst, twoOutputs outfile.Guard
			check(t, inputFirst.Protect("it reads", first), outputFirst.Claim("--a", first))
			check(t, twoOutputs.Claim("--a", first), twoOutputs.Claim("--b", "in"))
			errs := []error{
				inputFirst.Claim("--b", second),
				outputFirst.Protect("it reads", second),
				twoOutputs.Claim("--b", second),
			}
			for i, err := range errs {
				if err == nil {
					t.Errorf("case %d: %s and %s were taken for two files", i, first, second)
				}
			}
		}
	}
	var guard outfile.Guard
	check(t, guard.Claim("--a", os.DevNull), guard.Claim("--b", os.DevNull), guard.ProtectDatabase("data/db"))
	if guard.Claim("--c", "data/db-wal") == nil {
		t.Error("the log of a database that is yet to be made was not protected")
	}
}
