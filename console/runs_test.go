package console

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/loadtest/live"
	"github.com/e911twin/e911twin/loadtest/report"
)

func contents(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	must(t, err)
	return string(data)
}

func (r *rig) finish(t *testing.T, id string) run {
	t.Helper()
	return await(t, r, "/api/runs/"+id, func(found run) bool { return found.Status != running })
}

func TestAnUploadedScenarioReadsNoFileAndCallsNobody(t *testing.T) {
	r := serve(t, drillOptions(t))
	drill := contents(t, "testdata/drill.yaml")
	// Each of these would be read without complaint from a file on the command line.
	dir := t.TempDir()
	file := func(name, text string) string {
		path := filepath.Join(dir, name)
		must(t, os.WriteFile(path, []byte(text), 0o600))
		return path
	}
	for name, text := range map[string]string{
		"a base":  "version: 1\nextends: " + file("base.yaml", drill),
		"a table": strings.Replace(drill, "[{id: ali1}, {id: ali2}]", file("hosts.csv", "id\nali1\n"), 1),
		"a call log": strings.Replace(drill, "calls_per_hour: 600, talk: 5s",
			"log: "+file("log.csv", "start,duration\n2026-01-01 10:00:00,60\n"), 1),
		"a file":       drill + "records: [{file: " + file("AB00001I", contents(t, "testdata/AB00001I")) + "}]\n",
		"an MPC":       strings.Replace(drill, "client_id: twin", "urls: ['"+r.url+"/'], client_id: twin", 1),
		"a return":     strings.Replace(drill, "lsp_id: ABC", "lsp_id: ABC\n    return_url: "+r.url+"/", 1),
		"its own port": strings.Replace(drill, "{id: ali1}", "{id: ali1, listen: '127.0.0.1:0'}", 1),
	} {
		t.Run(name, func(t *testing.T) {
			r.send(t, "POST /api/runs?name=up.yaml&calls=10", text).want(t, http.StatusUnprocessableEntity, "uploaded")
		})
	}
	r.send(t, "POST /api/runs?name=up.yaml", drill+"#"+strings.Repeat("x", maxScenarioBytes)).
		want(t, http.StatusRequestEntityTooLarge, "4 MiB")
	// A report cites the files of a scenario by their digests, and must not take an upload for the server's file of
	// that name.
	id := parsed[runSummary](t,
		r.send(t, "POST /api/runs?name=console.go&calls=10", drill).want(t, http.StatusAccepted, "running")).ID
	r.finish(t, id)
	if page := r.send(t, "GET /api/runs/"+id+"/report", "").want(t, http.StatusOK,
		"FIRE DISPATCH"); strings.Contains(page.body, "SHA-256") {
		t.Error("the report has the digest of a file on the server")
	}
}

func TestOneRunGoesOnAtATimeAndCanBeStopped(t *testing.T) {
	r := serve(t, drillOptions(t))
	long := parsed[runSummary](t, r.send(t, "POST /api/runs?calls=50000000", "").want(t, http.StatusAccepted, ""))
	r.send(t, "POST /api/runs?calls=10", "").want(t, http.StatusTooManyRequests, "another run")
	await(t, r, "/api/runs/"+long.ID, func(going run) bool { return going.Done > 0 && going.Most == 50_000_000 })
	r.send(t, "POST /api/runs/"+long.ID+"/stop", "").want(t, http.StatusAccepted, "")
	if ended := r.finish(t, long.ID); ended.Status != stopped ||
		!strings.Contains(string(ended.Result), `"interrupted":true`) {
		t.Errorf("the run is %s, with %.200s", ended.Status, ended.Result)
	}
	sized := parsed[runSummary](t,
		r.send(t, "POST /api/runs?kind=size&calls=5000", "").want(t, http.StatusAccepted, ""))
	if ended := r.finish(t, sized.ID); ended.Status != finished || !strings.Contains(ended.Text, "msc1-t1") {
		t.Errorf("the sizing is %s: %s%s", ended.Status, ended.Error, ended.Text)
	}
}

func TestARunOutlivesTheConsoleInItsDatabase(t *testing.T) {
	options := storedOptions(t)
	first := serve(t, options)
	id := parsed[runSummary](t,
		first.send(t, "POST /api/runs?calls=2000&seed=7", "").want(t, http.StatusAccepted, "")).ID
	fresh := first.finish(t, id)

	second := serve(t, options)
	second.send(t, "GET /api/runs", "").want(t, http.StatusOK, id)
	past := second.finish(t, id)
	var result report.Result
	must(t, json.Unmarshal(past.Result, &result))
	if page := second.send(t, "GET /api/runs/"+id+"/report", "").want(t, http.StatusOK,
		"--seed 7 --calls 2000"); strings.Contains(page.body, "open-sesame") {
		t.Error("the report shows the MLP password")
	}
	if result.Calls.Offered != 2000 || result.Seed != 7 || past.Text != fresh.Text {
		t.Errorf("the stored run reads\n%s\nand not\n%s", past.Text, fresh.Text)
	}
}

func TestAReportCitesTheTablesAsTheyWereWhenTheNetworkCameUp(t *testing.T) {
	const hosts = "id\nali1\nali2\n"
	drill := strings.Replace(contents(t, "testdata/drill.yaml"), "[{id: ali1}, {id: ali2}]", "hosts.csv", 1)
	dir := t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, "hosts.csv"), []byte(hosts), 0o600))
	net, _, err := network.Build(scenario.Parse(filepath.Join(dir, "drill.yaml"), []byte(drill)))
	must(t, err)
	r := serve(t, Options{Network: &live.Network{Network: net}})
	must(t, os.WriteFile(filepath.Join(dir, "hosts.csv"), []byte("id\nali1\n"), 0o600))
	id := parsed[runSummary](t, r.send(t, "POST /api/runs?calls=10", "").want(t, http.StatusAccepted, "")).ID
	r.finish(t, id)
	r.send(t, "GET /api/runs/"+id+"/report", "").want(t, http.StatusOK, fmt.Sprintf("%x", sha256.Sum256([]byte(hosts))))
}
