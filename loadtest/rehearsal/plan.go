package rehearsal

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"hash"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/provenance"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/provision"
	"github.com/e911twin/e911twin/loadtest/traffic"
	"github.com/e911twin/e911twin/services/datasystem"
	"github.com/e911twin/e911twin/workflows/cutover"
)

// Limits that keep a rehearsal short.
const (
	mostCalls    = 2_000_000
	longestStage = 30 * clock.Day
)

// Plan is a plan file with its scenario, and the results of loading its record files.
type Plan struct {
	cutover.Plan
	// Path and ScenarioPath are where it and its scenario were read from.
	Path, ScenarioPath string
	recordPaths        []string
	load               *traffic.Plan
	digest             string
}

type builder struct {
	*Plan
	file     *file
	problems *scenario.Problems
	system   *datasystem.System
	contents hash.Hash
}

// Load reads a plan, its scenario and its record files. The problems hold the warnings, and are also the error if
// the files have any.
func Load(ctx context.Context, path string) (*Plan, *scenario.Problems, error) {
	f, problems := read(path)
	if f == nil || f.Scenario == "" {
		return nil, problems, problems.Err()
	}
	b := builder{
		Plan:     &Plan{Path: path, ScenarioPath: string(f.Scenario)},
		file:     f,
		problems: problems,
		contents: sha256.New(),
	}
	b.settings()
	if err := b.readScenario(ctx); err != nil {
		return nil, problems, err
	}
	b.testPSAP()
	b.removeScenarioRecords()
	for _, entry := range f.Carriers {
		if err := b.carrier(ctx, entry); err != nil {
			return nil, problems, err
		}
	}
	b.planLoad()
	if err := problems.Err(); err != nil {
		return nil, problems, err
	}
	return b.Plan, problems, b.sum()
}

// Inputs lists every file that it was made from.
func (p *Plan) Inputs() []string {
	return slices.Concat([]string{p.Path}, p.Net.Scenario.Inputs(), p.recordPaths)
}

// Origin reads the files as they are now, so call it as soon as the plan is loaded.
func (p *Plan) Origin(command string) provenance.Origin {
	return provenance.OfPlan(command, p.Path, p.Net.Scenario, p.recordPaths)
}

// NetworkOf loads only a plan's network, which is enough to find its cutover on a Temporal server.
func NetworkOf(path string) (*network.Network, error) {
	f, problems := read(path)
	if err := problems.Err(); err != nil {
		return nil, err
	}
	net, _, err := network.Load(string(f.Scenario))
	return net, err
}

func (b *builder) settings() {
	f := b.file
	span := func(key string, given *scenario.Span, fallback clock.Time) clock.Time {
		if given == nil {
			return fallback
		}
		if clock.Time(*given) < clock.Second || clock.Time(*given) > longestStage {
			b.problems.Errorf(f.Key(key), "%s: it must be from 1s to %v", key, longestStage)
			return fallback
		}
		return clock.Time(*given)
	}
	b.Name = cmp.Or(f.Name, strings.TrimSuffix(filepath.Base(b.Path), filepath.Ext(b.Path)))
	b.Baseline = span("baseline", f.Baseline, 30*clock.Minute)
	b.Lead = span("lead", f.Lead, 5*clock.Minute)
	b.Watch = span("watch", f.Watch, 30*clock.Minute)
	b.Soak = span("soak", f.Soak, 2*clock.Hour)
	b.Limits = cutover.Limits{
		Lost:       float64(f.Gates.Lost),
		Misrouted:  float64(f.Gates.Misrouted),
		Unlocated:  float64(f.Gates.Unlocated),
		LeastCalls: *cmp.Or(f.Gates.LeastCalls, new(1)),
	}
	if len(f.Carriers) == 0 {
		b.problems.Errorf(f.Key("carriers"), "carriers: a plan needs at least one")
	}
}

// readScenario adds the scenario's problems to the plan's.
func (b *builder) readScenario(ctx context.Context) error {
	if _, err := os.Stat(b.ScenarioPath); err != nil {
		b.problems.Errorf(b.file.Key("scenario"), "scenario: cannot read %s: %v", b.ScenarioPath, errors.Unwrap(err))
		return b.problems.Err()
	}
	loaded, err := provision.Load(ctx, provision.Request{Path: b.ScenarioPath, SkipGradeCheck: true})
	b.Net = loaded.Net
	b.system = loaded.System
	own := loaded.Problems
	b.problems.Errors = append(b.problems.Errors, own.Errors...)
	b.problems.Warnings = append(b.problems.Warnings, own.Warnings...)
	if len(own.Errors) > 0 {
		return b.problems.Err()
	}
	return err
}

// testPSAP makes sure that the test PSAP takes no real call, and passes no test call on.
func (b *builder) testPSAP() {
	at := b.file.Key("test_psap")
	name := string(b.file.TestPSAP)
	net := b.Net
	id, _ := net.NodeNamed(name)
	psap := net.Nodes[id].PSAP
	if psap == nil {
		var known []string
		for _, other := range net.NodesOf(network.RolePSAP) {
			known = append(known, net.Nodes[other].ID)
		}
		b.problems.Errorf(at, "test_psap: the scenario has no PSAP with the id %q%s", name,
			scenario.Suggest(name, known))
		return
	}
	b.TestPSAP = id
	switch {
	case cutover.TakesRealCalls(net, id):
		b.problems.Errorf(at, "test_psap: %s takes real calls; add a PSAP that no ESN, alternate or transfer names",
			name)
	case psap.Alternate != 0 || len(psap.Transfers) > 0:
		b.problems.Errorf(at,
			"test_psap: %s has an alternate or transfers, by which a test call could reach a real PSAP", name)
	case len(net.Nodes[id].Ports) == 0:
		b.problems.Errorf(at, "test_psap: no trunk group goes to %s", name)
	}
}

func (b *builder) planLoad() {
	var err error
	if b.load, err = traffic.NewPlan(b.Net, traffic.Length{Duration: b.Length() + b.Lead}); err != nil {
		b.problems.Errorf(b.file.Key("scenario"), "scenario: %v", err)
	} else if calls := b.load.ExpectedCalls(); calls > mostCalls {
		b.problems.Errorf(b.file.Key("soak"), "the stages have about %s calls, and the limit is %s; shorten them",
			textfmt.Count(int64(calls)), textfmt.Count(mostCalls))
	}
	if last := b.Net.LastChange(); last > b.Length() {
		b.problems.Warnf(b.file.Key("scenario"),
			"the stages under load end at %v, before the scenario's last fault has started or ended at %v", b.Length(),
			last)
	}
}

// sum computes the plan's digest. It covers all that a stage's outcome depends on, but not where the files are.
func (b *builder) sum() error {
	settings := b.Plan.Plan
	settings.Net = nil
	settings.Carriers = slices.Clone(b.Carriers)
	for i := range settings.Carriers {
		settings.Carriers[i].Files = nil
	}
	if err := json.NewEncoder(b.contents).Encode([]any{
		settings, b.Net.Fingerprint, b.Net.Changes, b.Net.Scenario.Faults,
	}); err != nil {
		return err
	}
	for _, source := range b.Net.Sources {
		fmt.Fprint(b.contents, source.Switch, source.CallsPerHour, source.Talk.Mean(), source.Log, source.Days)
	}
	b.digest = hex.EncodeToString(b.contents.Sum(nil)[:8])
	return nil
}

// callers returns an endless stream, since a back-out may run past the plan's end.
func (p *Plan) callers(seed uint64) cutover.Callers {
	return traffic.NewStream(p.Net, seed, traffic.Segment{End: clock.Never, Calls: math.MaxUint64, FirstCall: 1})
}
