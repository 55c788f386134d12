package httpserve

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"net"
	"net/http"
	"testing"
	"testing/synctest"
	"time"
)

// oneConnection is a listener in memory, so that a real server can run on the test's clock.
type oneConnection chan net.Conn

func (l oneConnection) Accept() (net.Conn, error) {
	if conn, open := <-l; open {
		return conn, nil
	}
	return nil, net.ErrClosed
}
func (l oneConnection) Close() error   { close(l); return nil }
func (l oneConnection) Addr() net.Addr { return &net.TCPAddr{} }

// withClient gives a test its connection to a server that has the limits for files.
func withClient(t *testing.T, handle http.HandlerFunc, test func(*testing.T, net.Conn)) {
	synctest.Test(t, func(t *testing.T) {
		client, server := net.Pipe()
		listener := make(oneConnection, 1)
		listener <- server
		ctx, stop := context.WithCancel(t.Context())
		go Serve(ctx, New(handle, ForFiles), listener) //nolint:errcheck // It ends with the test.
		test(t, client)
		client.Close()
		stop()
		time.Sleep(time.Hour)
	})
}

func countBody(w http.ResponseWriter, r *http.Request) {
	size, _ := io.Copy(io.Discard, r.Body)
	fmt.Fprint(w, size)
}

const post = "POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 100\r\n\r\n"

func TestAStalledRequestIsEnded(t *testing.T) {
	ignoreBody := func(http.ResponseWriter, *http.Request) {}
	for _, handle := range []http.HandlerFunc{countBody, ignoreBody} {
		for _, sent := range []string{"", "POST / HT", post, post + "some"} {
			withClient(t, handle, func(t *testing.T, conn net.Conn) {
				began := time.Now()
				go io.WriteString(conn, sent) //nolint:errcheck // The read below shows the outcome.
				_ = conn.SetDeadline(began.Add(time.Hour))
				_, _ = io.ReadAll(conn)
				if waited := time.Since(began); waited > ForFiles.Stall+time.Second {
					t.Errorf("after %q the connection was kept for %v", sent, waited)
				}
			})
		}
	}
}

func TestASlowClientAndASlowHandlerAreServed(t *testing.T) {
	slow := func(w http.ResponseWriter, r *http.Request) {
		size, _ := io.Copy(io.Discard, r.Body)
		time.Sleep(time.Hour)
		fmt.Fprint(w, size, r.Context().Err())
	}
	withClient(t, slow, func(t *testing.T, conn net.Conn) {
		fmt.Fprint(conn, post)
		for range 100 {
			time.Sleep(5 * time.Second)
			fmt.Fprint(conn, "x")
		}
		response, err := http.ReadResponse(bufio.NewReader(conn), nil)
		if err != nil {
			t.Fatal(err)
		}
		defer response.Body.Close()
		if text, _ := io.ReadAll(response.Body); string(text) != "100 <nil>" {
			t.Errorf("got %q", text)
		}
	})
}

func TestATrickleIsEnded(t *testing.T) {
	withClient(t, countBody, func(t *testing.T, conn net.Conn) {
		go io.Copy(io.Discard, conn) //nolint:errcheck // The writes below show the outcome.
		_, err := io.WriteString(conn, post)
		sent := 0
		for ; err == nil && sent < 100; sent++ {
			time.Sleep(ForFiles.Stall - time.Second)
			_, err = io.WriteString(conn, "x")
		}
		if err == nil {
			t.Errorf("all %d bytes were taken, long after %v", sent, ForFiles.Transfer)
		}
	})
}

func TestAClientThatTakesNoAnswerIsEnded(t *testing.T) {
	failed := false
	large := func(w http.ResponseWriter, _ *http.Request) {
		_, err := w.Write(make([]byte, 1<<20))
		failed = err != nil
	}
	withClient(t, large, func(t *testing.T, conn net.Conn) {
		fmt.Fprint(conn, "GET / HTTP/1.1\r\nHost: a\r\n\r\n")
		time.Sleep(ForFiles.Stall + time.Second)
		synctest.Wait()
		if !failed {
			t.Error("the handler is still writing")
		}
	})
}
