package network

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"maps"
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/draw"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/proto/nanp"
)

// Limits on a network's size, which keep a run within memory.
const (
	MostElements = 20_000
	MostTandems  = 1_000
	MostMPCs     = 32
	MostTrunks   = 5_000_000
)

type builder struct {
	*Network
	file     *scenario.File
	problems *scenario.Problems
	// original is the network of which this is a variant, or nil.
	original *Network

	declared     map[scenario.ID]scenario.Place
	sectorPlaces []scenario.Place
	records      []Record
	// spreadsEvenly marks the switches whose calls are divided equally because the scenario does not say how.
	spreadsEvenly map[NodeID]bool
	npas          map[NodeID][]int
	// surges divides each switch's timeline at the starts and ends of the surges read so far.
	surges map[NodeID][]surgePart
}

// Load reads and builds a scenario. The problems hold its warnings, and are also the error if there is one.
func Load(path string) (*Network, *scenario.Problems, error) {
	return Build(scenario.Load(path))
}

// Build checks a file's references and rules, and adds what it finds to the problems met in reading it.
func Build(file *scenario.File, problems *scenario.Problems) (*Network, *scenario.Problems, error) {
	return build(file, problems, map[logUse]loggedCalls{}, nil)
}

// Variant builds a changed copy of the network's scenario, without reading its logs again. Its warnings are dropped.
func (n *Network) Variant(file *scenario.File) (*Network, error) {
	net, _, err := build(file, &scenario.Problems{}, maps.Clone(n.logs), n)
	return net, err
}

func build(
	file *scenario.File, problems *scenario.Problems, logs map[logUse]loggedCalls, original *Network,
) (*Network, *scenario.Problems, error) {
	if file == nil {
		return nil, problems, problems.Err()
	}
	b := builder{
		Network: &Network{
			Name:         file.Name,
			Profile:      file.Profile,
			Start:        clock.Time(file.Start),
			Scenario:     file,
			logs:         logs,
			Nodes:        []Node{{ID: "call"}},
			Groups:       []Group{{}},
			Zones:        []Zone{{}},
			nodeByID:     map[string]NodeID{},
			groupByID:    map[string]GroupID{},
			carrierByID:  map[string]CarrierID{},
			zoneByESN:    map[int]ZoneID{},
			sectorByESRD: map[nanp.Number]SectorID{},
		},
		file: file, problems: problems, original: original,
		declared:      map[scenario.ID]scenario.Place{},
		spreadsEvenly: map[NodeID]bool{},
	}
	b.settings()
	b.declareElements()
	if len(b.Nodes) > MostElements || len(file.Tandems) > MostTandems {
		problems.Errorf(file.Place, "a network may have %d elements, of which %d tandems", MostElements, MostTandems)
		return nil, problems, problems.Err()
	}
	for _, step := range []func(){
		b.tandems, b.psaps, b.zones, b.switches, b.sectors, b.impliedSectors, b.groups, b.pools, b.callers,
		b.sources, b.scripts, b.facilities, b.faults, b.failureRates, b.expectations, b.outsideSIP, b.boundaries,
		b.ecrfs, b.locationServers,
	} {
		step()
	}
	if err := problems.Err(); err != nil {
		return nil, problems, err
	}
	b.Directory = NewDirectory(b.records)
	b.checkRules()
	b.buildLater()
	b.fingerprint()
	return b.Network, problems, problems.Err()
}

func (b *builder) settings() {
	b.GradeOfService = map[scenario.Profile]float64{scenario.Bell: 0.001, scenario.BellSouth: 0.01}[b.Profile]
	if share := b.file.GradeOfService; share != nil {
		b.GradeOfService = float64(*share)
		if *share == 0 || *share == 1 {
			b.problems.Errorf(b.file.Key("grade_of_service"),
				"grade_of_service: it must lie between 0 and 1, such as 0.001")
		}
	}
	b.Duration = b.atLeast(clock.Millisecond, b.file.Duration, 0, b.file.Place, "duration")
	b.UpdateDelay = or(optionalSpan(b.file.UpdateDelay),
		draw.Quantiles([]clock.Time{b.realistic(5 * clock.Second), b.realistic(15 * clock.Second)}))
	ali := b.file.ALI
	b.ManualSwitchover = ali.Switchover == scenario.Manual
	b.Timers = Timers{
		Heartbeat:        b.atLeast(100*clock.Millisecond, ali.Heartbeat, 2*clock.Second, ali.Place, "heartbeat"),
		MissedHeartbeats: or(ali.MissedHeartbeats, 3),
		BidTimeout:       b.atLeast(clock.Second, ali.BidTimeout, 3*clock.Second, ali.Place, "bid_timeout"),
		BidTries:         or(ali.BidTries, 5),
		ALILookup:        b.realistic(300 * clock.Millisecond),
		ECRFLookup:       b.realistic(50 * clock.Millisecond),
		SIP:              b.sipTimers(),
	}
}

// realistic returns the given delay, or zero under ideal timing.
func (b *builder) realistic(delay clock.Time) clock.Time {
	if b.file.Timing == scenario.Ideal {
		return 0
	}
	return delay
}

func (b *builder) atLeast(
	least clock.Time, given *scenario.Span, fallback clock.Time, entry scenario.Place, key string,
) clock.Time {
	if given == nil {
		return fallback
	}
	if clock.Time(*given) < least {
		b.problems.Errorf(entry.Key(key), "%s: it must be at least %v", key, least)
	}
	return clock.Time(*given)
}

func or[T any](given *T, fallback T) T {
	if given == nil {
		return fallback
	}
	return *given
}

// declare registers an id. It returns false if the id is missing or already used.
func (b *builder) declare(id scenario.ID, at scenario.Place) bool {
	if first, taken := b.declared[id]; taken {
		b.problems.Errorf(at,
			"the id %q is already used at %v; ids are unique across elements, carriers and trunk groups", id, first)
		return false
	}
	if id != "" {
		b.declared[id] = at
	}
	return id != ""
}

func (b *builder) ids() []string {
	return slices.Concat(slices.Sorted(maps.Keys(b.nodeByID)), slices.Sorted(maps.Keys(b.groupByID)))
}

// node resolves a reference to an element of one of the roles. It returns zero if the key is absent or wrong.
func (b *builder) node(id scenario.ID, entry scenario.Place, key string, roles ...Role) NodeID {
	found, ok := b.nodeByID[string(id)]
	if id == "" || ok && slices.Contains(roles, b.Nodes[found].Role) {
		return found
	}
	wanted := roles[0].Noun()
	var known []string
	for i, role := range roles {
		if i > 0 {
			wanted += " or " + role.Noun()
		}
		for _, candidate := range b.NodesOf(role) {
			known = append(known, b.Nodes[candidate].ID)
		}
	}
	if ok {
		b.problems.Errorf(entry.Key(key), "%s: %q is the id of the %s at %v, but a %s is needed", key, id,
			b.Nodes[found].Role.Noun(), b.declared[id], wanted)
	} else {
		b.unknown(entry.Key(key), key, id, wanted, known)
	}
	return 0
}

// maxSuggestions keeps a long table with a wrong column from taking minutes to refuse.
const maxSuggestions = 200

func (b *builder) unknown(at scenario.Place, key string, id scenario.ID, noun string, known []string) {
	var hint string
	if len(b.problems.Errors) <= maxSuggestions {
		hint = cmp.Or(b.file.WhyMissing(id), scenario.Suggest(string(id), known))
	}
	b.problems.Errorf(at, "%s: no %s has the id %q%s", key, noun, id, hint)
}

// fingerprint hashes the scenario without its load, faults, failure rates and record files, which no service reads.
func (b *builder) fingerprint() {
	shared := *b.file
	shared.Name = ""
	shared.Duration = nil
	shared.GradeOfService = nil
	shared.Traffic = nil
	shared.Faults = nil
	shared.FailureRates = nil
	shared.Expect = nil
	shared.Extends = ""
	shared.Records = nil
	if b.Boundaries != nil {
		// Each machine may keep the file elsewhere, so its content counts in place of its path.
		shared.Boundaries = new(*shared.Boundaries)
		shared.Boundaries.File = ""
	}
	shared.ECRFs = slices.Clone(shared.ECRFs)
	for i := range shared.ECRFs {
		shared.ECRFs[i].File = ""
	}
	hash := sha256.New()
	if err := json.NewEncoder(hash).Encode(shared); err != nil {
		b.problems.Errorf(b.file.Place, "%v", err)
	}
	if b.Boundaries != nil {
		hash.Write(b.Boundaries.digest)
	}
	for _, id := range b.ECRFs {
		if own := b.Nodes[id].Boundaries; own != nil {
			hash.Write(own.digest)
		}
	}
	if b.Later != nil && b.file.Later.Areas != nil {
		hash.Write([]byte(b.Later.Fingerprint))
	}
	b.Fingerprint = hex.EncodeToString(hash.Sum(nil)[:6])
}
