//go:build unix

package siptest

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"github.com/e911twin/e911twin/internal/testenv"
)

const kamailioConfig = `#!KAMAILIO
children=1
disable_tcp=yes
auto_aliases=no
dns=no
rev_dns=no
listen=udp:%s
loadmodule "sl.so"
loadmodule "pv.so"
loadmodule "textops.so"
loadmodule "http_client.so"
loadmodule "lost.so"
%s`

// StartKamailio runs it with its LoST and HELD client and the given routing, and returns its address on loopback.
func StartKamailio(t *testing.T, routing string) string {
	t.Helper()
	kamailio := testenv.Tool(t, "kamailio")
	dir := t.TempDir()
	address := fmt.Sprintf("127.0.0.1:%d", FreePort(t))
	config := filepath.Join(dir, "kamailio.cfg")
	err := os.WriteFile(config, fmt.Appendf(nil, kamailioConfig, address, routing), 0o600)
	if err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), kamailio, "-DD", "-E", "-f", config, "-Y", dir, "-w", dir)
	// An empty environment keeps its HTTP client from using a proxy.
	cmd.Env = []string{}
	cmd.Stderr = t.Output()
	// SIGTERM lets it stop its own child processes.
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	cmd.WaitDelay = 10 * time.Second
	err = cmd.Start()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = cmd.Wait() }) // It ends by the signal.
	return address
}

// AskKamailio repeats an INVITE with one further header until there is a response, since it may still be starting.
func AskKamailio(t *testing.T, address, header string, body []byte) string {
	t.Helper()
	conn, err := net.Dial("udp", address)
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	request := fmt.Sprintf("INVITE sip:911@%s SIP/2.0\r\nVia: SIP/2.0/UDP %s;branch=z9hG4bK1\r\nMax-Forwards: 70\r\n"+
		"From: <sip:caller@%[2]s>;tag=1\r\nTo: <sip:911@%[1]s>\r\nCall-ID: %[2]s\r\nCSeq: 1 INVITE\r\n"+
		"%[3]s\r\nContent-Length: %[4]d\r\n\r\n%[5]s",
		address, conn.LocalAddr(), header, len(body), body)
	response := make([]byte, 4096)
	length := 0
	Eventually(t, "Kamailio responds", func() bool {
		// A failure of either shows in the read.
		_ = conn.SetDeadline(time.Now().Add(time.Second))
		_, _ = conn.Write([]byte(request))
		length, err = conn.Read(response)
		return err == nil
	})
	return string(response[:length])
}
