package console

import (
	"bufio"
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/services/datasystem"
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

// stalledReader is a client that takes nothing of its answer until the test ends.
type stalledReader struct {
	*httptest.ResponseRecorder
	began, released chan struct{}
}

func (s stalledReader) Write([]byte) (int, error) {
	close(s.began)
	<-s.released
	return 0, net.ErrClosed
}

func TestAStalledDownloadHoldsNoLockOnTheRecords(t *testing.T) {
	r := serve(t, drillOptions(t))
	company := r.Records.Config().Companies[0]
	upload := datasystem.Upload{
		Name:   company.Code + "00001I",
		Body:   strings.NewReader("no records"),
		Sender: company.ID,
	}
	result, err := r.Records.Load(t.Context(), upload)
	must(t, err)
	client := stalledReader{httptest.NewRecorder(), make(chan struct{}), make(chan struct{})}
	defer close(client.released)
	url := fmt.Sprintf("%s/api/records/returns/%d", r.url, result.Returns[0].ID)
	go r.ServeHTTP(client, httptest.NewRequest(http.MethodGet, url, nil))
	<-client.began
	if client.Header().Get("Content-Disposition") == "" {
		t.Fatalf("the download was refused with status %d", client.Code)
	}
	// This would wait for ever if the download still had its transaction open.
	_, err = r.Records.Load(t.Context(), upload)
	must(t, err)
}
