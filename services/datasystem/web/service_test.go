package web

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"fmt"
	"io"
	"mime/multipart"
	"net"
	"net/http"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/e911twin/e911twin/proto/nanp"
	"github.com/e911twin/e911twin/services/datasystem"
)

func TestUploadAndCollect(t *testing.T) {
	loads := make(chan bool, 9)
	r := newRig(t, testConfig(), Options{OnLoad: func() { loads <- true }})
	r.expect(r.put(abcToken, "AB00001I", r.file("abc", "A", 1, 47)), 200, `"accepted": true`, `"applied": 1`)
	r.expect(r.put(abcToken, "AB00001I", r.file("abc", "A", 2, 47)), 422, "File Out of Sequence", "applied already")
	r.expect(r.ask(abcToken, "POST /files/AB00002I", strings.NewReader(r.file("abc", "A", 2, 555)), ""), 200,
		`"rejected": 1`, "ESN 555 is not in")
	r.expect(r.ask(abcToken, "POST /files", strings.NewReader(r.file("abc", "A", 2, 47)), ""), 422,
		"is not a two-letter company code")

	file := r.get(abcToken, "/returns/AB00001E.00001")
	r.expect(file, 200, "File OK", "No errors found")
	r.equal("its length and name", []any{len(file.body), file.header.Get("Content-Disposition")}, []any{
		3*363 + 2, "attachment; filename=AB00001E.00001",
	})
	r.expect(r.get(abcToken, fmt.Sprint("/returns/", r.returns(abcToken)[1].ID)), 200,
		"File Out of Sequence 000001 000002")
	r.expect(r.get(abcToken, "/errors"), 200, `"number": "4165110002"`, `"code": 214`)
	r.expect(r.get(abcToken, "/extract/bell-363"), 200, "ABC WIRELESS (1 ABC STREET)")
	r.expect(r.get(abcToken, "/esns"), 200, `"esn": 47`, `"municipality_code": "ZZY"`)
	r.expect(r.get(abcToken, "/extract/soir"), 404, "not set up")
	r.expect(r.get(abcToken, "/extract/other"), 404, "there is no layout")
	r.equal("accepted files told of", len(loads), 2)
}

func TestUploadFromAForm(t *testing.T) {
	r := newRig(t, testConfig(), Options{})
	post := func(cut int, names ...string) answer {
		var body bytes.Buffer
		form := multipart.NewWriter(&body)
		r.equal("a field", form.WriteField("note", "today's"), nil)
		for _, name := range names {
			must(io.WriteString(must(form.CreateFormFile("file", name)), r.file("abc", "A", 1, 47)))
		}
		r.equal("closing", form.Close(), nil)
		body.Truncate(body.Len() - cut)
		return r.ask(abcToken, "POST /files", &body, form.FormDataContentType())
	}
	r.expect(post(0), 400, "no file")
	r.expect(post(0, "AB00001I", "AB00002I"), 400, "more than one file")
	r.expect(post(100, "AB00001I"), 400, "cannot be read")
	r.expect(post(0, "AB00001I"), 200, `"applied": 1`)
}

func TestACompanySeesAndChangesOnlyItsOwn(t *testing.T) {
	r := newRig(t, testConfig(), Options{})
	r.expect(r.put(abcToken, "AB00001I", r.file("abc", "A", 1, 47)), 200)
	r.expect(r.put(abcToken, "AB00002I", r.file("abc", "A", 2, 555)), 200)
	r.equal("log",
		r.system.LogMisses(t.Context(), datasystem.Miss{Host: "ali1", Number: nanp.New(416, 511, 2), At: time.Now()}),
		nil)
	r.expect(r.get(abcToken, "/nrf"), 200, "PENDERR")

	for _, token := range []string{"", "abc", abcToken + "0"} {
		for _, request := range []string{
			"PUT /files/AB00003I", "POST /files", "GET /returns", "GET /returns/1", "GET /errors", "GET /nrf",
			"GET /extract/bell-363", "GET /esns",
		} {
			r.expect(r.ask(token, request, nil, ""), 401)
		}
	}
	r.expect(r.get("", "/healthz"), 200)
	r.expect(r.get(twoToken, "/returns/1"), 404)
	r.expect(r.get(twoToken, "/returns/AB00001E.00001"), 404)
	for _, list := range []string{"/returns", "/errors", "/nrf"} {
		r.expect(r.get(twoToken, list), 200, "[]")
	}
	r.equal("two's extract has a header and a trailer", len(r.get(twoToken, "/extract/bell-363").body), 2*363+1)

	r.expect(r.put(twoToken, "AB00003I", r.file("abc", "D", 1, 47)), 403)
	r.expect(r.put(twoToken, "TW00001I", r.file("abc", "D", 1, 47)), 422, "not the code in the file's name")
	for i, function := range []string{"D", "A"} {
		got := r.put(twoToken, fmt.Sprintf("TW%05dI", i+1), r.file("two", function, 1, 47))
		r.expect(got, 200, `"applied": 0`, "another company's")
		r.equal("the answer tells of abc", strings.Contains(strings.ToUpper(got.body), "ABC"), false)
	}
	r.equal("abc's record and return files", []any{r.posted(), len(r.returns(abcToken))}, []any{
		[]string{"ABC WIRELESS (1 ABC STREET)"},
		2,
	})
}

func TestOneSequenceNumberAtOnceAppliesOnce(t *testing.T) {
	r := newRig(t, testConfig(), Options{})
	statuses := make([]int, 6)
	var group sync.WaitGroup
	for i := range statuses {
		text := r.file("abc", "A", i, 47)
		group.Go(func() { statuses[i] = r.put(abcToken, "AB00001I", text).status })
	}
	group.Wait()
	r.equal("statuses", slices.Sorted(slices.Values(statuses)), []int{200, 422, 422, 422, 422, 422})
	r.equal("records", len(r.posted()), 1)
}

// No upload here ever ends, so an answer shows that the service did not wait for the body.
func TestAnOversizedUploadIsRefusedUnread(t *testing.T) {
	const limit = 2000
	spool := t.TempDir()
	r := newRig(t, testConfig(), Options{MaxUploadBytes: limit, SpoolDir: spool})
	for _, rest := range []string{
		"Content-Length: 10000000000\r\n\r\n",
		"Content-Length: 2001\r\nExpect: 100-continue\r\n\r\n",
		fmt.Sprintf("Transfer-Encoding: chunked\r\n\r\n%x\r\n%s\r\n", limit+1, strings.Repeat("H", limit+1)),
	} {
		conn := must(net.Dial("tcp", strings.TrimPrefix(r.url, "http://")))
		r.equal("deadline", conn.SetDeadline(time.Now().Add(time.Minute)), nil)
		fmt.Fprintf(conn, "PUT /files/AB00001I HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer %s\r\n%s", abcToken,
			rest)
		response, err := http.ReadResponse(bufio.NewReader(conn), nil)
		if err != nil {
			t.Fatalf("%.30q: %v", rest, err)
		}
		r.expect(answer{status: response.StatusCode, body: string(must(io.ReadAll(response.Body)))}, 413,
			"limit of 2000 bytes")
		r.equal("closing", []error{response.Body.Close(), conn.Close()}, []error{nil, nil})
	}
	r.equal("files left behind", len(must(os.ReadDir(spool))), 0)
	r.expect(r.put(abcToken, "AB00001I", r.file("abc", "A", 1, 47)), 200, `"applied": 1`)
}

func TestTokens(t *testing.T) {
	config := testConfig()
	getenv := func(name string) string { return map[string]string{"E911TWIN_TOKEN_ABC": abcToken + "\n"}[name] }
	tokens := must(ReadTokens(&config, getenv,
		fmt.Appendf(nil, "\xef\xbb\xbf# carriers\r\n\r\ntwo\tsha256:%x\r\n", sha256.Sum256([]byte(twoToken)))))
	if got := []string{tokens.company(abcToken), tokens.company(twoToken), tokens.company("")}; !slices.Equal(got,
		[]string{"abc", "two", ""}) {
		t.Errorf("the tokens are those of %q", got)
	}
	for line, cause := range map[string]string{
		"two 0123456":        "at least 16",
		"two " + abcToken:    "the same token",
		twoToken:             "line 1",
		twoToken + " two":    "line 1",
		"two sha256:0123456": "64 hexadecimal",
	} {
		if _, err := ReadTokens(&config, getenv, []byte(line)); err == nil || !strings.Contains(err.Error(), cause) ||
			strings.Contains(err.Error(), "0123456") {
			t.Errorf("%q: got %v, want %q and no token", line, err, cause)
		}
	}
}
