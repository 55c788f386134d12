package outfile

import (
	"context"
	"fmt"
	"os"
	"sync"
)

// Guard knows the files that one command reads and writes, and refuses an output that is any other of them. It
// compares files, not their names, so links and other spellings make no difference. Inputs and outputs may be added
// in any order. A nil Guard refuses nothing.
type Guard struct {
	mu      sync.Mutex
	inputs  []use
	outputs []use
}

type use struct {
	path string
	// label starts a message: the flag that names an output, or a phrase such as "the scenario reads" for an input.
	label string
}

type guardKey struct{}

// WithGuard returns a context that carries a new Guard, for code that works out the names of its own outputs.
func WithGuard(ctx context.Context) context.Context {
	return context.WithValue(ctx, guardKey{}, &Guard{})
}

// GuardOf returns the context's Guard, or nil.
func GuardOf(ctx context.Context) *Guard {
	guard, _ := ctx.Value(guardKey{}).(*Guard)
	return guard
}

// Protect adds inputs, and fails if one is already an output. The reason goes before a path in the message, as in
// "the scenario reads".
func (g *Guard) Protect(reason string, paths ...string) error {
	if g == nil {
		return nil
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	for _, path := range paths {
		input := use{path, reason}
		g.inputs = append(g.inputs, input)
		for _, output := range g.outputs {
			err := checkAgainstInput(output, input)
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// ProtectDatabase is Protect for a SQLite database and the files that SQLite keeps beside it.
func (g *Guard) ProtectDatabase(path string) error {
	var paths []string
	for _, suffix := range databaseSuffixes {
		paths = append(paths, path+suffix, resolve(path)+suffix)
	}
	return g.Protect("the database is kept in", paths...)
}

// Claim adds an output, and fails if it is an input or another output. The flag is the one that led to it, such as
// "--html". Claiming a path twice for one flag is no error.
func (g *Guard) Claim(flag, path string) error {
	if g == nil {
		return nil
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	output := use{path, flag}
	for _, input := range g.inputs {
		err := checkAgainstInput(output, input)
		if err != nil {
			return err
		}
	}
	for _, other := range g.outputs {
		if other != output && sameFile(other.path, path) && !isDevice(path) {
			return fmt.Errorf("%s and %s both name %s", flag, other.label, path)
		}
	}
	if isOpenAs(path, os.Stdout) && !IsStream(path) {
		return fmt.Errorf("%s and standard output both go to %s", flag, path)
	}
	g.outputs = append(g.outputs, output)
	return nil
}

func checkAgainstInput(output, input use) error {
	switch {
	case !sameFile(output.path, input.path) || isDevice(output.path):
		return nil
	case output.path == input.path:
		return fmt.Errorf("%s: %s %s; give another name", output.label, input.label, input.path)
	default:
		return fmt.Errorf("%s: %s %s, and %s is the same file; give another name",
			output.label, input.label, input.path, output.path)
	}
}

// isDevice reports whether a path is a terminal, /dev/null or the like, which holds nothing that could be lost.
func isDevice(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode()&os.ModeCharDevice != 0
}
