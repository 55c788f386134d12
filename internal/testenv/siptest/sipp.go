package siptest

import (
	"bytes"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"
	"time"

	"github.com/e911twin/e911twin/internal/testenv"
)

// FreePort finds a port on loopback that is free for both UDP and TCP.
func FreePort(t testing.TB) int {
	t.Helper()
	for {
		stream, err := net.Listen("tcp", "127.0.0.1:0")
		if err != nil {
			t.Fatal(err)
		}
		datagrams, err := net.ListenPacket("udp", stream.Addr().String())
		stream.Close()
		if err == nil {
			datagrams.Close()
			return stream.Addr().(*net.TCPAddr).Port
		}
	}
}

// SIPp is a running sipp process.
type SIPp struct {
	// Patience is how long Wait waits.
	Patience time.Duration

	t      testing.TB
	cmd    *exec.Cmd
	output bytes.Buffer
	trace  string
}

// StartSIPp runs sipp on a port of loopback, until it has made or taken its calls or the test ends.
func StartSIPp(t testing.TB, port int, args ...string) *SIPp {
	t.Helper()
	s := &SIPp{Patience: patience, t: t, trace: filepath.Join(t.TempDir(), "messages.log")}
	s.cmd = exec.CommandContext(t.Context(), testenv.Tool(t, "sipp"), append([]string{
		"-i", "127.0.0.1", "-mi", "127.0.0.1", "-ci", "127.0.0.1", "-bind_local", "-p", strconv.Itoa(port), "-nostdin",
		"-timeout", "10m", "-recv_timeout", "60000", "-trace_msg", "-message_file", s.trace,
	}, args...)...)
	s.cmd.Dir = filepath.Dir(s.trace)
	s.cmd.Stdout = &s.output
	s.cmd.Stderr = &s.output
	err := s.cmd.Start()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = s.cmd.Wait() })
	return s
}

// AwaitListening returns once sipp has bound its port.
func (s *SIPp) AwaitListening(network string, port int) {
	s.t.Helper()
	Eventually(s.t, "sipp listens", func() bool {
		table, err := os.ReadFile("/proc/net/" + network)
		// Where the system has no such table, repeats of the first INVITE must do.
		return err != nil || bytes.Contains(table, fmt.Appendf(nil, "0100007F:%04X 00000000:0000", port))
	})
}

// Wait fails the test unless every call succeeded, and returns all the messages that sipp sent and received.
func (s *SIPp) Wait() string {
	s.t.Helper()
	overdue := time.AfterFunc(s.Patience, func() { _ = s.cmd.Process.Kill() })
	defer overdue.Stop()
	err := s.cmd.Wait()
	messages, _ := os.ReadFile(s.trace)
	if err != nil {
		const tail = 6000
		s.t.Fatalf("sipp: %v\n%s\n%s", err, s.output.Bytes()[max(0, s.output.Len()-tail):],
			messages[max(0, len(messages)-tail):])
	}
	return string(messages)
}
