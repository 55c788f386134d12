package admin

import (
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
)

func TestHealthFailsOnceSomethingVitalIsLost(t *testing.T) {
	var readiness Readiness
	var lost atomic.Bool
	readiness.Vital("nats", lost.Load)
	server, err := Listen(":0", &readiness, http.NotFoundHandler())
	if err != nil {
		t.Fatal(err)
	}
	defer server.Close()
	url := "http://" + server.Address + "/healthz"
	if err := Check(t.Context(), url); err != nil {
		t.Error(err)
	}
	lost.Store(true)
	if err := Check(t.Context(), url); err == nil || !strings.Contains(err.Error(), `503: "nats: lost for good`) {
		t.Errorf("got %v", err)
	}
}
