package drills

import (
	"context"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/docker/docker/api/types/container"
	"github.com/docker/docker/api/types/network"
)

// TestDrills runs them in turn on one network, so each also shows that the last one left it whole.
func TestDrills(t *testing.T) {
	s := startStack(t)
	checkConfinement(s)
	s.upload(s.nextFile())
	showTheMissingRecord(s)
	s.upload(s.nextFile(newSite))
	for _, drill := range []struct {
		name string
		run  func(stack)
	}{
		{"restart PostgreSQL during an upload", restartPostgres},
		{"cut the ALI pair apart and heal it", cutALIPair},
		{"kill the primary tandem", killPrimaryTandem},
		{"restart Temporal in mid-call", restartTemporal},
		{"kill the active ALI host", killActiveALIHost},
	} {
		t.Run(drill.name, func(t *testing.T) {
			s := s
			s.T = t
			for name := range s.services {
				s.awaitHealth(name)
			}
			drill.run(s)
			s.checkRecords()
		})
	}
}

func checkConfinement(s stack) {
	const elements, others = 8, 5
	if len(s.services) != elements+others {
		s.Errorf("there are %d containers", len(s.services))
	}
	for name, service := range s.services {
		details, err := service.Inspect(s.Context())
		s.must(err)
		if user, _, _ := strings.Cut(details.Config.User, ":"); slices.Contains([]string{"", "0", "root"}, user) {
			s.Errorf("%s runs as root", name)
		}
		for port, bindings := range details.NetworkSettings.Ports {
			for _, binding := range bindings {
				if binding.HostIP != "127.0.0.1" {
					s.Errorf("%s publishes %s on %q", name, port, binding.HostIP)
				}
			}
		}
	}
}

// showTheMissingRecord is the control: it proves that the calls would show it if a drill lost the new site's record.
func showTheMissingRecord(s stack) {
	calls := s.dial("--duration=10s", "--speed=2")
	got := calls.finish()
	if c := got.Calls; c.Answered != c.Offered || c.NoRecord == 0 || c.NoRecord == c.Offered ||
		c.DefaultRouted != c.NoRecord {
		s.Errorf("before the new site has a record: %+v", c)
	}
}

func killActiveALIHost(s stack) {
	calls := s.dial("--duration=25s")
	calls.awaitCalls(1)
	s.kill("ali1")
	s.upload(s.nextFile())
	got := calls.finish()
	calls.valid(got)
	calls.allServed(got)
	if len(got.Faults) != 1 || !strings.Contains(got.Faults[0].Fault, "ali1") || got.Faults[0].FailoverS == nil ||
		got.Calls.LateDisplay == 0 {
		s.Errorf("no failover from ali1 held displays up: %+v, %+v", got.Faults, got.Notices)
	}
}

func cutALIPair(s stack) {
	link := s.project + "_ali-link"
	host := s.services["ali1"].ID
	calls := s.dial("--duration=30s")
	calls.awaitCalls(1)
	s.must(s.docker.Client().NetworkDisconnect(s.Context(), link, host, true))
	s.upload(s.nextFile())
	// These calls take longer than the missed heartbeats do.
	calls.awaitCalls(14)
	s.must(s.docker.Client().NetworkConnect(s.Context(), link, host,
		&network.EndpointSettings{Aliases: []string{"ali1"}}))
	got := calls.finish()
	calls.valid(got)
	calls.allServed(got)
	var story []string
	for _, notice := range got.Notices {
		story = append(story, notice.Host+" "+notice.Finding)
	}
	s.Log(story, got.TwoActive)
	if len(got.TwoActive) != 1 || !slices.Contains(story, "ali2 took_over") ||
		!slices.Contains(story, "ali1 stood_down") {
		s.Errorf("two hosts were active %+v, and they said %q", got.TwoActive, story)
	}
}

func killPrimaryTandem(s stack) {
	calls := s.dial("--duration=35s")
	calls.awaitCalls(1)
	s.kill("t1")
	s.upload(s.nextFile())
	got := calls.finish()
	calls.valid(got)
	// The calls on it are cut off, and those being set up through it are dropped. Later ones take its mate.
	c := got.Calls
	if c.CutOff == 0 || c.Overflowed == 0 || c.Answered+c.Dropped != c.Offered || c.Dropped >= c.Overflowed ||
		c.DefaultRouted+c.NoRecord != 0 {
		s.Errorf("calls %+v", c)
	}
	if len(got.Faults) != 1 || !strings.Contains(got.Faults[0].Fault, "t1") {
		s.Errorf("faults %+v", got.Faults)
	}
}

func restartPostgres(s stack) {
	file := s.nextFile()
	calls := s.dial("--duration=15s")
	calls.awaitCalls(1)
	// The lock stops the upload inside its transaction: after its records, and before its return file.
	holder, err := s.docker.Client().ContainerExecCreate(s.Context(), s.services["postgres"].ID, container.ExecOptions{
		Cmd: []string{
			"psql", "-U", "e911twin", "-d", "postgres", "-c",
			"BEGIN; LOCK return_files IN SHARE MODE; SELECT pg_sleep(600)",
		},
	})
	s.must(err)
	s.must(s.docker.Client().ContainerExecStart(context.Background(), holder.ID,
		container.ExecStartOptions{Detach: true}))
	s.awaitSQL("count(*) = 1 FROM pg_stat_activity WHERE wait_event = 'PgSleep'")
	answered := make(chan int, 1)
	go func() {
		status, _, _ := s.request(http.MethodPut, "/files/"+file.name, file.body) // With an error there is no status.
		answered <- status
	}()
	s.awaitSQL("count(*) = 1 FROM pg_locks waiting JOIN pg_locks held USING (pid) " +
		"WHERE NOT waiting.granted AND held.relation = 'records'::regclass AND held.mode = 'RowExclusiveLock'")
	s.kill("postgres")
	s.start("postgres")
	if status := <-answered; status != http.StatusInternalServerError {
		s.Errorf("the upload that was cut short was answered with %d", status)
	}
	s.awaitSQL("true")
	s.checkRecords()
	// Its sequence number was not used up.
	s.upload(file)
	got := calls.finish()
	calls.valid(got)
	calls.allServed(got)
}

// restartTemporal wants no valid run, since the calls' steps are late while it is away.
func restartTemporal(s stack) {
	calls := s.dial("--duration=15s")
	calls.awaitCalls(1)
	s.kill("temporal")
	s.start("temporal")
	if c := calls.finish().Calls; c.Answered != c.Offered {
		s.Errorf("calls %+v", c)
	}
}
