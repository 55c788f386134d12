//go:build linux

package main

import (
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/e911twin/e911twin/cmd/internal/results"
)

func TestALoadReachesTheNetworkThatIsUpOnItsDatabase(t *testing.T) {
	r := newRig(t, "")
	dir := t.TempDir()
	text, err := os.ReadFile(r.scenario)
	r.must(err)
	ids := strings.NewReplacer("{id: abc,", "{id: abc, company_code: AB, lsp_id: ABC,", "psap: city}",
		"psap: city, municipality_code: ZZY}")
	r.must(os.WriteFile(r.scenario, []byte(ids.Replace(string(text))), 0o600))
	sites := filepath.Join(dir, "sites.csv")
	data := "--data=" + filepath.Join(dir, "data")
	r.must(os.WriteFile(sites, []byte("esrd,esn,address,town\n416-511-0001,47,7 King Rd,York\n"), 0o600))
	r.must(r.start("e911twin", "records", "build", sites, "--scenario="+r.scenario, "--carrier=abc", "--out="+dir).
		Wait())

	r.servers(unusedAddress(t), unusedAddress(t), "")
	up := printed[results.Up](r, r.twin("up", data, "--listen=127.0.0.1:0"))
	r.must(r.start("e911twin", "records", "load", filepath.Join(dir, "AB00001I"), "--scenario="+r.scenario, data).
		Wait())
	var body []byte
	for deadline := time.Now().Add(time.Minute); !strings.Contains(string(body), "7 KING RD"); time.Sleep(100 *
		time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("the network still has %s", body)
		}
		response, err := http.Get(up.Console + "api/records/numbers/416-511-0001")
		r.must(err)
		body, err = io.ReadAll(response.Body)
		r.must(err)
		r.must(response.Body.Close())
	}
}
