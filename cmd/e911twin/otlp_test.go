//go:build linux

package main

import (
	"encoding/hex"
	"encoding/json"
	"slices"
	"strings"
	"testing"
)

// logLine is the fields of the JSON log that tests look at.
type logLine struct {
	Msg, Service, Call, Step string
	TraceID                  string `json:"trace_id"`
	Attempt, First           int
}

func logLines(log string) (lines []logLine) {
	for text := range strings.Lines(log) {
		var line logLine
		if json.Unmarshal([]byte(text), &line) == nil {
			lines = append(lines, line)
		}
	}
	return lines
}

// paths follows each span up to its root, and gives each trace's paths and call by the trace's id.
func (r *rig) paths(spans []span) (paths map[string][]string, calls map[string]string) {
	r.Helper()
	byID := map[string]span{}
	for _, s := range spans {
		byID[string(s.TraceId)+string(s.SpanId)] = s
	}
	paths = map[string][]string{}
	calls = map[string]string{}
	for _, s := range spans {
		trace := hex.EncodeToString(s.TraceId)
		path := s.service + ": " + s.Name
		if len(s.ParentSpanId) == 0 {
			if calls[trace] != "" {
				r.Errorf("trace %s has two roots", trace)
			}
			calls[trace] = attributeOf(s.Attributes, "e911.call")
		}
		for len(s.ParentSpanId) > 0 {
			s = byID[string(s.TraceId)+string(s.ParentSpanId)]
			if s.Span == nil {
				r.Fatalf("%s has no parent in its trace", path)
			}
			path = s.service + ": " + s.Name + " > " + path
		}
		paths[trace] = append(paths[trace], strings.ReplaceAll(path, "e911twin-", ""))
	}
	return paths, calls
}

func TestOneCallIsOneConnectedTraceAcrossNATSTemporalMLPAndSQL(t *testing.T) {
	for _, protocol := range []string{"grpc", "http/protobuf"} {
		t.Run(protocol, func(t *testing.T) {
			const dialled = 3
			r := newRig(t, "")
			c := r.collector(protocol)
			run := r.start("env", "OTEL_TRACES_EXPORTER=otlp", "OTEL_EXPORTER_OTLP_TRACES_PROTOCOL="+protocol,
				"OTEL_EXPORTER_OTLP_PROTOCOL="+protocol,
				// Nothing is sent before the processes exit.
				"OTEL_EXPORTER_OTLP_ENDPOINT="+c.url, "OTEL_BSP_SCHEDULE_DELAY=3600000",
				"OTEL_METRIC_EXPORT_INTERVAL=3600000",
				"e911twin", "run", r.scenario, "--json", "--live", "--calls=3", "--speed=2", "--data="+t.TempDir(),
				"--log-level=debug", "--log-format=json")
			result, _ := r.finish(run)
			paths, calls := r.paths(c.spans)
			if result.Calls.Phase2 != dialled || len(paths) != dialled {
				t.Fatalf("%d traces for %+v", len(paths), result.Calls)
			}
			for trace := range paths {
				for _, want := range []string{
					"run: 9-1-1 call > worker: SeizeTrunkToTandem > msc: msc seize > tandem: tandem setup",
					"run: 9-1-1 call > worker: BidForALI > psap: psap bid_ali > ali: ali query > ali: MLP request > " +
						"mpc: mpc locate",
					"run: 9-1-1 call > worker: FileCallRecord",
					"run: 9-1-1 call > run: INSERT calls",
				} {
					if !slices.Contains(paths[trace], want) {
						t.Errorf("call %s lacks %s among:\n%s", calls[trace], want, strings.Join(paths[trace], "\n"))
					}
				}
			}
			r.checkLogNamesCalls(run.errors.String(), calls)
			for _, metric := range [][3]string{
				{"e911.calls", "outcome", "answered"},
				{"e911.hunts", "group", "msc1-t1"},
				{"e911.trunk.seizures", "group", "t1-city"},
				{"e911.ali.delay", "shown", "phase2"},
			} {
				if got := c.total(metric[0], metric[1], metric[2]); got != dialled {
					t.Errorf("%v is %d", metric, got)
				}
			}
			if c.total("e911.heartbeats", "direction", "heard") == 0 {
				t.Error("no heartbeat was counted")
			}
		})
	}
}

// checkLogNamesCalls takes the calls by their traces' ids.
func (r *rig) checkLogNamesCalls(log string, calls map[string]string) {
	r.Helper()
	services := map[string]bool{}
	for _, line := range logLines(log) {
		if line.TraceID == "" {
			continue
		}
		services[line.Service] = true
		if line.Call != calls[line.TraceID] {
			r.Errorf("%+v is in the trace of call %s", line, calls[line.TraceID])
		}
	}
	if len(services) != 7 {
		r.Errorf("the driver, the worker and five roles should log calls, and these did: %v", services)
	}
}

func TestACollectorThatIsAwayCostsOnlyAWarning(t *testing.T) {
	r := newRig(t, "")
	run := r.start("env", "OTEL_EXPORTER_OTLP_ENDPOINT=http://"+unusedAddress(t), "e911twin", "run", r.scenario,
		"--json", "--live", "--calls=1", "--speed=5")
	result, _ := r.finish(run)
	log := run.errors.String()
	if lost := strings.Count(log, "telemetry was lost"); result.Calls.Answered != 1 || lost == 0 || lost > 11 ||
		strings.Count(log, "level=") != lost {
		t.Errorf("want the call answered, and in the log nothing but one warning at most from each process: %+v\n%s",
			result.Calls, log)
	}
}
