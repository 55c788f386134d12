package console

import (
	"bufio"
	"fmt"
	"net"
	"net/http"
	"strings"
	"testing"
)

// stall starts a request, and returns once its handler is waiting for a body that never comes.
func (r *rig) stall(t *testing.T, route string) {
	t.Helper()
	host := strings.TrimPrefix(r.url, "http://")
	conn, err := net.Dial("tcp", host)
	must(t, err)
	t.Cleanup(func() { conn.Close() })
	fmt.Fprintf(conn, "%s HTTP/1.1\r\nHost: %s\r\nContent-Length: 1000\r\nExpect: 100-continue\r\n\r\n", route, host)
	status, err := bufio.NewReader(conn).ReadString('\n')
	if err != nil || !strings.Contains(status, "100 Continue") {
		t.Fatalf("got %q, %v", status, err)
	}
}

func TestAStalledUploadBlocksNoOther(t *testing.T) {
	r := serve(t, drillOptions(t))
	r.stall(t, "POST /api/runs?name=a.yaml")
	r.stall(t, "POST /api/records/files?name=AB00001I")
	r.send(t, "POST /api/runs?calls=10", "").want(t, http.StatusAccepted, "")
	r.send(t, "POST /api/records/files?name=AB00001I", "no records").want(t, http.StatusUnprocessableEntity, "")
}
