// Package interrupt makes every command obey Ctrl-C in time. A signal cancels the command's context. Work that does not
// watch the context, such as parsing a large file, is ended by exiting the process, which loses nothing: outputs are
// renamed into place whole, the database rolls back, and child processes exit with their parent.
package interrupt

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"
	"sync/atomic"
	"syscall"
	"time"
)

const (
	// promptly is how long a command has to return by itself. It leaves time to exit within two seconds.
	promptly = 1500 * time.Millisecond
	// eventually is the time limit for a command that has asked for more time.
	eventually = time.Minute
)

var (
	// saving holds what would be lost by a forced exit, or is nil.
	saving  atomic.Pointer[string]
	serving atomic.Bool
)

// Saving asks for more time after a signal, for a command that has results to save. If it does take longer, the user
// is told why, as in "saving the results so far".
func Saving(what string) { saving.Store(&what) }

// Serving marks the process as a server. SIGTERM, unlike Ctrl-C, lets a server finish the requests in progress.
func Serving() { serving.Store(true) }

// Watch returns a context that Ctrl-C or SIGTERM cancels. If the process is still running soon after, or at a second
// signal, it calls quit, which must exit. server is set if Serving was called.
func Watch(log io.Writer, quit func(server bool)) context.Context {
	ctx, cancel := context.WithCancel(context.Background())
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		first := <-signals
		cancel()
		if !signalledWithin(signals, promptly) {
			waitIfAsked(signals, first, log)
		}
		quit(serving.Load())
	}()
	return ctx
}

func waitIfAsked(signals <-chan os.Signal, first os.Signal, log io.Writer) {
	switch what := saving.Load(); {
	case what != nil:
		fmt.Fprintf(log, "Still %s. Press Ctrl-C again to quit at once.\n", *what)
		signalledWithin(signals, eventually)
	case first == syscall.SIGTERM && serving.Load():
		signalledWithin(signals, eventually)
	}
}

func signalledWithin(signals <-chan os.Signal, limit time.Duration) bool {
	select {
	case <-signals:
		return true
	case <-time.After(limit):
		return false
	}
}
