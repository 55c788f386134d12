//go:build linux

package main

import (
	"cmp"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/cmd/internal/results"
	"github.com/e911twin/e911twin/internal/testenv"
)

const secret = "not-for-any-log"

// refused runs a command that must fail as the machinery does, name the cause, and show no secret.
func (r *rig) refused(env []string, cause string, args ...string) {
	r.Helper()
	p := r.start("env", slices.Concat(env, []string{"e911twin"}, args)...)
	_ = p.Wait()
	if said := p.errors.String(); p.ProcessState.ExitCode() != int(statusTwinFailed) ||
		!strings.Contains(said, cause) ||
		strings.Contains(said, secret) {
		r.Errorf("%v should fail with %q: %v\n%s", args, cause, p.ProcessState, said)
	}
}

func TestServicesPlacedByHandShareTheCallsOverTLSWithCredentials(t *testing.T) {
	r := newRig(t, "")
	server, client := testenv.Certificates(t)
	_, stranger := testenv.Certificates(t)
	database := testenv.StartSecurePostgres(t, server, secret)
	verified := database + "?sslmode=verify-full&sslrootcert=" + client.CA
	servers := printed[map[string]string](r, r.start("env", "E911TWIN_NATS_TOKEN="+secret, testenv.Infra(t),
		"--nats=127.0.0.1:0", "--temporal=127.0.0.1:0", "--tls-cert="+server.Cert, "--tls-key="+server.Key,
		"--tls-ca="+server.CA))
	withToken := func(token string) string { return strings.Replace(servers["nats"], "://", "://"+token+"@", 1) }
	env := []string{
		"E911TWIN_NATS=" + withToken(secret), "E911TWIN_TEMPORAL=" + servers["temporal"], "PGPASSWORD=" + secret,
		"E911TWIN_TOKEN_ABC=" + strings.Repeat("t", 32),
	}
	for _, prefix := range []string{"E911TWIN_NATS", "E911TWIN_TEMPORAL"} {
		env = append(env, prefix+"_CA="+client.CA, prefix+"_CERT="+client.Cert, prefix+"_KEY="+client.Key)
	}

	var workers []*started
	for _, role := range []string{"worker", "worker", "msc", "tandem", "psap", "ali", "mpc", "datasystem"} {
		address := unusedAddress(t)
		args := []string{
			"e911twin", "serve", role, "--scenario=" + r.scenario, "--admin=" + address, "--log-level=debug",
			"--log-format=json",
		}
		needs := map[string]string{"worker": "nats: ok\ntemporal: ok\n", "datasystem": "postgres: ok\nnats: ok\n"}[role]
		if role == "datasystem" {
			args = append(args, "--postgres="+verified, "--listen=127.0.0.1:0")
		}
		p := r.start("env", slices.Concat(env, args)...)
		if role == "worker" {
			workers = append(workers, p)
		}
		r.awaitReady(address)
		ready := r.fetch(address, "/readyz")
		page := r.fetch(address, "/metrics")
		if ready != "ready\n"+cmp.Or(needs, "nats: ok\n") ||
			role != "worker" && !strings.Contains(page, `role="`+role+`"} 1`) {
			t.Errorf("%s: %s%s", role, ready, page)
		}
	}
	run := r.start("env", slices.Concat(env, []string{
		"e911twin", "run", r.scenario, "--json", "--live", "--calls=30", "--speed=3", "--postgres=" + verified,
	})...)
	result, _ := r.finish(run)
	r.allAnswered(result)
	stored := printed[results.Runs](r,
		r.start("env", slices.Concat(env, []string{"e911twin", "runs", "--json", "--postgres=" + verified})...))
	if len(stored.Runs) != 1 || stored.Runs[0].ID != result.Machinery.StoredAs {
		t.Errorf("the database has %+v", stored.Runs)
	}
	r.checkShared(workers, 30)

	worker := []string{"serve", "worker", "--scenario=" + r.scenario}
	r.refused(env, "Authorization Violation", append(worker, "--nats="+withToken(secret+"x"))...)
	r.refused(env, "unknown authority", append(worker, "--nats-ca="+stranger.CA)...)
	r.refused(env, "cannot reach NATS", append(worker, "--nats-cert="+stranger.Cert, "--nats-key="+stranger.Key)...)
	r.refused(env, "unknown authority", append(worker, "--temporal-ca="+stranger.CA)...)
	r.refused(env, "cannot reach Temporal",
		append(worker, "--temporal-cert="+stranger.Cert, "--temporal-key="+stranger.Key)...)
	r.refused(env, "password authentication failed", "runs", "--postgres="+verified+"&password="+secret+"x")
	r.refused(env, "no encryption", "runs", "--postgres="+database+"?sslmode=disable")
	r.refused(env, "unknown authority", "runs", "--postgres="+database+"?sslmode=verify-full&sslrootcert="+stranger.CA)
}

// checkShared stops the workers, and reads in their logs which calls each began.
func (r *rig) checkShared(workers []*started, calls int) {
	r.Helper()
	all := map[string]bool{}
	for i, worker := range workers {
		r.must(worker.Process.Signal(os.Interrupt))
		r.must(worker.Wait())
		own := 0
		for _, line := range logLines(worker.errors.String()) {
			if line.Step == "SeizeTrunkToTandem" {
				all[line.Call] = true
				own++
			}
		}
		r.Logf("worker %d began %d calls", i, own)
		if own == 0 {
			r.Errorf("worker %d had no share of the calls", i)
		}
	}
	if len(all) != calls {
		r.Errorf("the workers began %d calls of %d, so some other process ran the rest", len(all), calls)
	}
}
