package web

import (
	"context"
	"encoding/json"
	"io"
	"net"
	"net/http"
	"reflect"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/e911twin/e911twin/proto/cri"
	"github.com/e911twin/e911twin/proto/nanp"
	"github.com/e911twin/e911twin/services/datasystem"
	"github.com/e911twin/e911twin/services/datasystem/store"
)

const abcToken, twoToken = "abc-0123456789abcdef", "two-0123456789abcdef"

func testConfig() datasystem.Config {
	return datasystem.Config{
		Companies: []datasystem.Company{
			{ID: "abc", Name: "ABC WIRELESS", Code: "AB", LSPID: "ABC"},
			{ID: "two", Name: "TWO TELECOM", Code: "TW", LSPID: "TWO"},
		},
		Zones: []datasystem.Zone{{ESN: 47, Municipality: "TORONTO", MunicipalityCode: "ZZY"}},
	}
}

// rig is the service on loopback, over SQLite.
type rig struct {
	*testing.T
	system *datasystem.System
	client *http.Client
	url    string
	stop   func()
}

func newRig(t *testing.T, config datasystem.Config, options Options) *rig {
	db := must(store.OpenDirectory(t.Context(), t.TempDir()))
	t.Cleanup(func() { _ = db.Close() })
	r := &rig{
		T:      t,
		system: must(datasystem.New(config, db)),
		client: &http.Client{Transport: &http.Transport{DisableKeepAlives: true}},
	}
	r.serve(options)
	return r
}

func (r *rig) serve(options Options) {
	options.Tokens = must(ReadTokens(r.system.Config(), func(string) string { return "" },
		[]byte("abc "+abcToken+"\ntwo "+twoToken)))
	service := must(New(r.system, options))
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	ctx, cancel := context.WithCancel(r.Context())
	ended := make(chan error)
	go func() { ended <- service.Serve(ctx, listener) }()
	r.url = "http://" + listener.Addr().String()
	r.stop = sync.OnceFunc(func() {
		cancel()
		r.equal("the service's end", <-ended, nil)
	})
	r.Cleanup(r.stop)
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func (r *rig) equal(what string, got, want any) {
	r.Helper()
	if !reflect.DeepEqual(got, want) {
		r.Errorf("%s:\n got %+v\nwant %+v", what, got, want)
	}
}

// file has one record, for the ESRD 416-511-line.
func (r *rig) file(company, function string, line, esn int) string {
	c := must(r.system.Config().Company(company))
	composer := must(r.system.NewComposer(r.Context(), datasystem.Layouts()[0], c, time.Time{}))
	record := must(composer.Compose(datasystem.Site{
		Number:  nanp.New(416, 511, line),
		ESN:     47,
		Address: "1 " + company + " Street",
	})).Must(cri.CivicNumber, strconv.Itoa(esn))
	var text strings.Builder
	w := cri.Bell363.NewWriter(&text, cri.Bell363.Header.New().Must(cri.CompanyCode, c.Code).
		Must(cri.ContactNumber, "416-555-0100").Must(cri.Stamp, "26:01:15:09:30"))
	r.equal("writing", []error{w.Write(record.Must(cri.Function, function)), w.Close()}, []error{nil, nil})
	return text.String()
}

type answer struct {
	status int
	header http.Header
	body   string
}

// ask sends a request such as "GET /returns".
func (r *rig) ask(token, request string, body io.Reader, contentType string) answer {
	method, path, _ := strings.Cut(request, " ")
	out := must(http.NewRequestWithContext(r.Context(), method, r.url+path, body))
	out.Header.Set("Authorization", "Bearer "+token)
	out.Header.Set("Content-Type", contentType)
	response, err := r.client.Do(out)
	if err != nil {
		return answer{body: err.Error()}
	}
	defer response.Body.Close()
	return answer{response.StatusCode, response.Header, string(must(io.ReadAll(response.Body)))}
}

func (r *rig) get(token, path string) answer { return r.ask(token, "GET "+path, nil, "") }

func (r *rig) put(token, name, text string) answer {
	return r.ask(token, "PUT /files/"+name, strings.NewReader(text), "")
}

// expect checks an answer's status, and that its body has each part.
func (r *rig) expect(got answer, status int, parts ...string) {
	r.Helper()
	r.equal("the status of "+got.body, got.status, status)
	for _, part := range parts {
		if !strings.Contains(got.body, part) {
			r.Errorf("%q is not in:\n%s", part, got.body)
		}
	}
}

func (r *rig) returns(token string) []datasystem.Return {
	var list struct{ Returns []datasystem.Return }
	r.equal("decoding", json.Unmarshal([]byte(r.get(token, "/returns").body), &list), nil)
	return list.Returns
}

func (r *rig) posted() (displays []string) {
	r.equal("listing", r.system.Posted(r.Context(), "", func(record datasystem.Record) error {
		displays = append(displays, record.Display)
		return nil
	}), nil)
	return displays
}
