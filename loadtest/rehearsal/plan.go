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
	"github.com/e911twin/e911twin/loadtest/internal/changeplan"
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
	// Path and ScenarioPath are where it and its scenario, or the one before the change, were read from.
	Path, ScenarioPath string
	recordPaths        []string
	// scenarios are those that it names. change is nil if it lists carriers.
	scenarios []*network.Network
	change    *changeplan.Change
	load      *traffic.Plan
	digest    string
	warnings  []scenario.Problem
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
	b, problems, err := build(ctx, path)
	if err != nil {
		return nil, problems, err
	}
	b.Exposures = changeplan.Exposures(&b.Plan.Plan, b.change)
	b.judgeSinglePoints()
	if b.change != nil {
		accepted := b.file.waiver("accept_harms", b.file.AcceptHarms)
		if err := b.change.WeighHarms(ctx, &b.Plan.Plan, accepted); err != nil {
			return nil, problems, err
		}
	}
	b.warnings = problems.Warnings
	return b.Plan, problems, b.sum()
}

// build makes a plan's network, moves and load, and simulates nothing.
func build(ctx context.Context, path string) (*builder, *scenario.Problems, error) {
	f, problems := read(path)
	if f == nil {
		return nil, problems, problems.Err()
	}
	b := &builder{
		Plan:     &Plan{Path: path, ScenarioPath: string(cmp.Or(f.From, f.Scenario))},
		file:     f,
		problems: problems,
		contents: sha256.New(),
	}
	b.settings()
	readMoves := b.readCarriers
	if f.namesChange() {
		readMoves = b.readChange
	}
	if err := readMoves(ctx); err != nil {
		return nil, problems, err
	}
	b.planLoad()
	return b, problems, problems.Err()
}

// Inputs lists every file that it was made from.
func (p *Plan) Inputs() []string {
	inputs := []string{p.Path}
	for _, net := range p.scenarios {
		inputs = append(inputs, net.Scenario.Inputs()...)
	}
	return append(inputs, p.recordPaths...)
}

// Origin reads the files as they are now, so call it as soon as the plan is loaded.
func (p *Plan) Origin(command string) provenance.Origin {
	var files []*scenario.File
	for _, net := range p.scenarios {
		files = append(files, net.Scenario)
	}
	origin := provenance.OfPlan(command, p.Path, p.recordPaths, files...)
	origin.Warn(p.warnings)
	return origin
}

// NetworkToServe is what must be running for the plan to be started on a network, or nil if the plan is for another.
// If the plan names a change, that is the network with the new equipment built beside it and out of service.
func (p *Plan) NetworkToServe(net *network.Network) *network.Network {
	if p.scenarios[0].Fingerprint != net.Fingerprint {
		return nil
	}
	if p.Change == nil {
		return net
	}
	served := *p.Net
	served.Changes = slices.Clone(p.Net.Changes)
	for _, id := range p.Change.Opening.Closed {
		withheld := network.Impairment{Effect: network.Maintenance, Group: id}
		served.AddChanges(network.Change{At: network.Always, Impairment: withheld})
	}
	// The old zones and carriers keep their ids, so the old network's records can be used as they are.
	for _, change := range net.Changes {
		if change.Revision != nil {
			served.AddChanges(change)
		}
	}
	return &served
}

// NetworkOf loads only a plan's network, which is enough to find its cutover on a Temporal server.
func NetworkOf(path string) (*network.Network, error) {
	f, problems := read(path)
	if err := problems.Err(); err != nil {
		return nil, err
	}
	if !f.namesChange() {
		net, _, err := network.Load(string(f.Scenario))
		return net, err
	}
	plan, _, err := build(context.Background(), path)
	if err != nil {
		return nil, err
	}
	return plan.Net, nil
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
}

// readScenario reads the scenario that a key names, and adds its problems to the plan's.
func (b *builder) readScenario(ctx context.Context, key, path string) (provision.Loaded, error) {
	if _, err := os.Stat(path); err != nil {
		b.problems.Errorf(b.file.Key(key), "%s: cannot read %s: %v", key, path, errors.Unwrap(err))
		return provision.Loaded{}, b.problems.Err()
	}
	loaded, err := provision.Load(ctx, provision.Request{Path: path, SkipGradeCheck: !b.file.namesChange()})
	// One scenario may extend the other, and would then repeat its problems.
	b.problems.Errors = scenario.JoinProblems(b.problems.Errors, loaded.Problems.Errors)
	b.problems.Warnings = scenario.JoinProblems(b.problems.Warnings, loaded.Problems.Warnings)
	if len(loaded.Problems.Errors) > 0 {
		return loaded, b.problems.Err()
	}
	return loaded, err
}

// checkTestPSAP makes sure that the test PSAP takes no real call, and passes no test call on. It reports whether the
// network has it at all.
func (b *builder) checkTestPSAP(net *network.Network) bool {
	at := b.file.Key("test_psap")
	name := string(b.file.TestPSAP)
	id, _ := net.NodeNamed(name)
	psap := net.Nodes[id].PSAP
	if psap == nil {
		var known []string
		for _, other := range net.NodesOf(network.RolePSAP) {
			known = append(known, net.Nodes[other].ID)
		}
		where := "the scenario"
		if b.file.namesChange() {
			where += " after the change"
		}
		b.problems.Errorf(at, "test_psap: %s has no PSAP with the id %q%s", where, name, scenario.Suggest(name, known))
		return false
	}
	b.checkTakesNoRealCalls(net)
	switch {
	case psap.Alternate != 0 || len(psap.Transfers) > 0:
		b.problems.Errorf(at,
			"test_psap: %s has an alternate or transfers, by which a test call could reach a real PSAP", name)
	case len(net.Nodes[id].Ports) == 0:
		b.problems.Errorf(at, "test_psap: no trunk group goes to %s", name)
	}
	return true
}

func (b *builder) checkTakesNoRealCalls(net *network.Network) {
	id, exists := net.NodeNamed(string(b.file.TestPSAP))
	if exists && cutover.TakesRealCalls(net, id) {
		b.problems.Errorf(b.file.Key("test_psap"),
			"test_psap: %s takes real calls; add a PSAP that no ESN, alternate or transfer names", b.file.TestPSAP)
	}
}

// loaded lists the networks whose traffic the plan plays.
func (p *Plan) loaded() []*network.Network {
	if p.change == nil {
		return p.scenarios
	}
	return p.change.Loaded()
}

func (b *builder) planLoad() {
	key := "scenario"
	if b.file.namesChange() {
		key = "from"
	}
	for _, net := range b.loaded() {
		var err error
		if b.load, err = traffic.NewPlan(net, traffic.Length{Duration: b.Length() + b.Lead}); err != nil {
			b.problems.Errorf(b.file.Key(key), "%s: %v", key, err)
		} else if calls := b.load.ExpectedCalls(); calls > mostCalls {
			b.problems.Errorf(b.file.Key("soak"), "the stages have about %s calls, and the limit is %s; shorten them",
				textfmt.Count(int64(calls)), textfmt.Count(mostCalls))
		}
	}
	if last := b.Net.LastChange(); last > b.Length() {
		b.problems.Warnf(b.file.Key(key),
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
	for _, net := range b.loaded() {
		for _, source := range net.Sources {
			fmt.Fprint(b.contents, source.Switch, source.CallsPerHour, source.Talk.Mean(), source.Log, source.Days)
		}
		if b.change != nil {
			fmt.Fprint(b.contents, net.Fingerprint)
		}
	}
	if b.Change != nil && len(b.Change.Forecast.Mistakes) > 0 {
		fmt.Fprint(b.contents, b.Change.Forecast.Mistakes)
	}
	if b.Change != nil && len(b.Change.Forecast.Harms) > 0 {
		fmt.Fprint(b.contents, b.Change.Forecast.Harms)
	}
	b.digest = hex.EncodeToString(b.contents.Sum(nil)[:8])
	return nil
}

// callers returns an endless stream, since a back-out may run past the plan's end.
func (p *Plan) callers(seed uint64) cutover.Callers {
	if p.change != nil {
		return p.change.Callers(seed, p.LastMove())
	}
	return traffic.NewStream(p.Net, seed, traffic.Segment{End: clock.Never, Calls: math.MaxUint64, FirstCall: 1})
}
