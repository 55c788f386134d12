package web

import (
	"crypto/tls"
	"crypto/x509"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/e911twin/e911twin/services/datasystem"
)

func TestReturnFilesArePostedInOrderUntilTaken(t *testing.T) {
	type post struct{ path, key, disposition, body string }
	posts := make(chan post)
	statuses := make(chan int)
	carrier := httptest.NewTLSServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body) // a short body fails the test
		select {
		case posts <- post{
			r.URL.Path, r.Header.Get("Idempotency-Key"), r.Header.Get("Content-Disposition"), string(body),
		}:
			w.Header().Set("Location", "/elsewhere")
			w.WriteHeader(<-statuses)
		case <-r.Context().Done():
		}
	}))
	t.Cleanup(carrier.Close)
	options := Options{TLS: carrier.TLS, ReturnTLS: &tls.Config{RootCAs: x509.NewCertPool()}}
	options.ReturnTLS.RootCAs.AddCert(carrier.Certificate())
	config := testConfig()
	config.Companies[0].ReturnURL = carrier.URL + "/inbox"
	r := newRig(t, config, options)
	r.expect(r.get(abcToken, "/returns"), 400, "HTTPS")
	r.client = carrier.Client()
	r.url = strings.Replace(r.url, "http", "https", 1)

	r.expect(r.put(twoToken, "TW00001I", r.file("two", "A", 9, 47)), 200)
	r.expect(r.put(abcToken, "AB00001I", r.file("abc", "A", 1, 47)), 200)
	r.expect(r.put(abcToken, "AB00009I", r.file("abc", "A", 2, 47)), 422)
	first := post{"/inbox", "2", "attachment; filename=AB00001E.00001", r.get(abcToken, "/returns/2").body}
	second := post{"/inbox", "3", "attachment; filename=AB00009E.00002", r.get(abcToken, "/returns/3").body}
	await := func(want post, status int) {
		t.Helper()
		select {
		case got := <-posts:
			statuses <- status
			r.equal("the post", got, want)
		case <-time.After(time.Minute):
			t.Fatalf("%s was not posted", want.disposition)
		}
	}
	await(first, http.StatusSeeOther)
	await(first, http.StatusOK)
	await(second, http.StatusServiceUnavailable)
	returns := r.returns(abcToken)
	r.equal("delivered", []bool{returns[0].Delivered, returns[1].Delivered}, []bool{true, false})

	r.stop()
	r.serve(options)
	await(second, http.StatusNoContent)
}

func TestAReturnAddressMustBeHTTP(t *testing.T) {
	config := testConfig()
	config.Companies[0].ReturnURL = "mailto:desk@abc.example"
	if _, err := New(must(datasystem.New(config, datasystem.NewMemory())), Options{}); err == nil ||
		!strings.Contains(err.Error(), "return_url") {
		t.Errorf("got %v", err)
	}
}
