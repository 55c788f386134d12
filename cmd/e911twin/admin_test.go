//go:build linux

package main

import (
	"io"
	"net/http"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/prometheus/common/expfmt"

	"github.com/e911twin/e911twin/cmd/internal/results"
	"github.com/e911twin/e911twin/loadtest/cluster"
)

func (r *rig) eventually(what string, holds func() bool) {
	r.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !holds(); time.Sleep(100 * time.Millisecond) {
		if time.Now().After(deadline) {
			r.Fatal("it never came about that " + what)
		}
	}
}

// fetch asks as Prometheus 3 does, and is empty while nothing listens.
func (r *rig) fetch(address, path string) string {
	request, err := http.NewRequest(http.MethodGet, "http://"+address+path, nil)
	r.must(err)
	request.Header.Set("Accept", "text/plain;version=0.0.4;escaping=allow-utf-8")
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return ""
	}
	defer response.Body.Close()
	body, _ := io.ReadAll(response.Body)
	return string(body)
}

func (r *rig) awaitReady(address string) {
	r.Helper()
	r.eventually(address+" was ready", func() bool { return strings.HasPrefix(r.fetch(address, "/readyz"), "ready") })
}

// awaitMetrics returns once one page, which Prometheus's parser takes, has all the lines.
func (r *rig) awaitMetrics(address string, lines ...string) {
	r.Helper()
	var missing []string
	defer func() {
		if missing != nil {
			r.Log("missing:", missing)
		}
	}()
	r.eventually("the metrics were as expected", func() bool {
		page := r.fetch(address, "/metrics")
		_, err := new(expfmt.TextParser).TextToMetricFamilies(strings.NewReader(page))
		r.must(err)
		missing = nil
		for _, line := range lines {
			if !strings.Contains(page, "\n"+line+"\n") {
				missing = append(missing, line)
			}
		}
		return missing == nil
	})
}

func (r *rig) health(url string) int {
	check := r.start("e911twin", "health", url)
	_ = check.Wait()
	return check.ProcessState.ExitCode()
}

// Four calls come to three trunks and one position.
const crowded = `
version: 1
tandems: [{id: t1}]
ali_hosts: [{id: ali1}, {id: ali2}]
ali: {heartbeat: 1s}
carriers: [{id: abc}]
switches: [{id: msc1, carrier: abc, routes: [msc1-t1]}]
psaps: [{id: city, positions: 1}]
esns: [{esn: 47, psap: city}]
sectors: [{esrd: 416-511-0001, switch: msc1, esn: 47}]
trunk_groups: [{id: msc1-t1, from: msc1, to: t1, trunks: 3, default_esn: 47}, {id: t1-city, from: t1, to: city, trunks: 5}]
calls:
  - {at: 0s, sector: 416-511-0001, talk: 1h}
  - {at: 0s, sector: 416-511-0001, talk: 1h}
  - {at: 0s, sector: 416-511-0001, talk: 1h}
  - {at: 0s, sector: 416-511-0001, talk: 1h}
`

func TestUpShowsTheWholeNetworksMetricsAndItsReadiness(t *testing.T) {
	r := newRig(t, "")
	r.must(os.WriteFile(r.scenario, []byte(crowded), 0o600))
	address := unusedAddress(t)
	natsAddress := unusedAddress(t)
	nats := r.servers(natsAddress, "", "")
	r.servers("", unusedAddress(t), "")
	up := r.twin("up", "--admin="+strings.TrimPrefix(address, "127.0.0.1"))
	processes := printed[results.Up](r, up).Processes

	r.kill(nats.Process.Pid)
	r.eventually("NATS was missed", func() bool {
		return r.fetch(address, "/readyz") == "not ready\nnats: unreachable\ntemporal: ok\n"
	})
	ready := r.health("http://" + address + "/readyz")
	alive := r.health("http://" + address + "/healthz")
	absent := r.health("http://" + natsAddress)
	if ready != 1 || alive != 0 || absent != 1 {
		t.Errorf("without NATS, health exits with %d for readiness, %d for health and %d for a closed port", ready,
			alive, absent)
	}
	r.servers(natsAddress, "", "")
	r.awaitReady(address)

	driver := unusedAddress(t)
	run := r.twin("run", "--live", "--admin="+driver)
	r.awaitMetrics(driver, `e911_calls_total{attempt="first",outcome="blocked"} 1`,
		`e911_calls_total{attempt="first",outcome="dropped"} 0`)
	r.awaitMetrics(address,
		`e911_trunks{element="msc1",group="msc1-t1",state="busy"} 3`,
		`e911_trunks{element="t1",group="t1-city",state="idle"} 2`,
		`e911_hunts_total{element="msc1",group="msc1-t1"} 4`,
		`e911_hunts_blocked_total{cause="trunks_busy",element="msc1",group="msc1-t1"} 1`,
		`e911_psap_queued{element="city"} 2`, `e911_psap_busy_positions{element="city"} 1`,
		`e911_ali_delay_seconds_bucket{element="city",shown="phase1",le="0.25"} 0`,
		`e911_ali_delay_seconds_count{element="city",shown="phase1"} 3`,
		`e911_ali_active{element="ali1"} 1`, `e911_ali_active{element="ali2"} 0`)

	r.kill(processes[slices.IndexFunc(processes, func(p cluster.Process) bool { return p.Name == "ali1" })].PID)
	r.awaitMetrics(address, `e911_element_up{element="ali1",role="ali"} 0`, `e911_ali_active{element="ali2"} 1`,
		`e911_ali_takeovers_total{element="ali2"} 1`, `e911_heartbeat_failures_total{element="ali2",peer="ali1"} 1`)
	if r.health("http://"+address+"/readyz") != 0 {
		t.Error("a failure in the modelled network made the twin unready")
	}

	r.must(run.Process.Signal(os.Interrupt))
	r.finish(run)
	r.must(up.Process.Signal(os.Interrupt))
	r.must(up.Wait())
}
