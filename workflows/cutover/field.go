package cutover

import (
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// Field is the network on which a cutover is carried out. An engine provides it.
type Field interface {
	Now() clock.Time
	Stage(network.Change)
	// Dial starts a call now.
	Dial(lifecycle.Caller)
	// Await returns the record of the next call to end. It returns nil at the given time, and may do so earlier.
	Await(until clock.Time) (*lifecycle.Record, error)
	// Busy reports whether Await has any record still to give.
	Busy() bool
	// GiveUp ends the calls in progress.
	GiveUp()
	// Behind counts the tandems and ALI hosts that have not yet received every record update.
	Behind() (int, error)
	// Callers returns the scenario's callers from time zero.
	Callers() Callers
	// Slack is the most by which the engine's own delays may make an event late.
	Slack() clock.Time
	// Recalled reports whether a person has asked for a back-out.
	Recalled() bool
}

// Callers yields callers in order of time.
type Callers interface{ Next(*lifecycle.Caller) bool }

// Prepare puts a fresh network into the state in which a stage finds it, so a cutover can go on after a restart.
// At the first stage the new trunks are busy for maintenance, and the new records are absent.
func (p *Plan) Prepare(f Field, number int) error {
	open := func(revision network.Revision) {
		revision.Opening = true
		f.Stage(network.Change{Revision: &revision})
	}
	for _, part := range p.partsInOrder() {
		maintain(f, part.New, true)
		if len(part.Files) > 0 {
			p.removeRecords(part, open)
		}
	}
	if p.Change != nil {
		for _, revision := range p.Change.OpeningRecords {
			open(*revision)
		}
	}
	steps := p.steps()
	for _, done := range steps[:number-1] {
		switch done.Kind {
		case LoadRecords:
			for _, revision := range done.part.revisions() {
				open(*revision)
			}
		case Move, Remove:
			done.part.move(f)
			done.part.withholdDrained(f)
		case TestTrunks, CallThrough, Baseline, Soak:
			// These leave the network as they found it.
		}
	}
	_, err := awaitRecords(f)
	for _, change := range p.Net.Changes {
		if change.At != network.Always && change.At < steps[number-1].from {
			f.Stage(change)
		}
	}
	return err
}

func (p *Plan) removeRecords(carrier *Part, open func(network.Revision)) {
	const mostInRevision = 4000
	for _, id := range carrier.Switches {
		for sectors := range slices.Chunk(p.Net.Nodes[id].Sectors, mostInRevision) {
			var revision network.Revision
			for _, sector := range sectors {
				revision.Removed = append(revision.Removed, p.Net.Sectors[sector].ESRD)
			}
			open(revision)
		}
	}
}

func maintain(f Field, groups []network.GroupID, busy bool) {
	for _, group := range groups {
		f.Stage(network.Change{Ends: !busy, Impairment: network.Impairment{Effect: network.Maintenance, Group: group}})
	}
}

// move opens the new routes before it closes the old, so that there is no instant with none.
func (c *Part) move(f Field) {
	maintain(f, c.New, false)
	maintain(f, c.retired(), true)
	for _, change := range c.Changes {
		f.Stage(change)
	}
}

// withholdDrained takes the groups that a move has closed out of every hunt. Until then, a call that was dialled
// before the move may still need them for a transfer.
func (c *Part) withholdDrained(f Field) { maintain(f, c.Retranslation.Closed, true) }

// stageRun is one stage in progress.
type stageRun struct {
	// Plan has the network as translations have it. whole is the plan with all of the network.
	*Plan
	whole        *Plan
	translations *network.Translations
	// aliased has the variants of translations that the callers of preloaded sectors carry.
	preloaded map[network.SectorID]Preloaded
	aliased   map[zoneAlias]*network.Translations

	step    step
	field   Field
	began   clock.Time
	outcome Outcome
	// testsPlaced numbers the stage's test calls.
	testsPlaced uint64
}

// translate applies to the calls that are dialled from now on.
func (s *stageRun) translate(translations *network.Translations) {
	s.translations = translations
	s.aliased = map[zoneAlias]*network.Translations{}
	s.Plan = s.whole.under(translations)
}

// Perform carries out one stage, on a network that the previous stage or Prepare has left ready. It returns when the
// last of its calls has ended. An error always comes from the field; a failed gate is part of the outcome.
func (p *Plan) Perform(f Field, number int) (*Outcome, error) {
	s := &stageRun{whole: p, step: p.steps()[number-1], field: f, began: f.Now(), outcome: Outcome{Attempts: 1}}
	s.translate(p.translationsAfter(p.partsBefore(number)...))
	var err error
	switch s.step.Kind {
	case LoadRecords:
		err = s.loadRecords()
		s.checkLosses()
		s.checkFitness()
		s.checkRedundancy()
		s.checkHarms()
	case TestTrunks:
		err = s.withTestTranslations(s.testTrunks)
	case CallThrough:
		err = s.withTestTranslations(s.callThrough)
	case Baseline, Move, Soak, Remove:
		err = s.underLoad()
	}
	s.outcome.TookS = (f.Now() - s.began).Seconds()
	return &s.outcome, err
}

// withTestTranslations lets test calls take the new ways through the network. No caller dials meanwhile.
func (s *stageRun) withTestTranslations(tests func() error) error {
	s.translate(s.whole.translationsIn(s.step))
	if s.Change == nil {
		return tests()
	}
	part := s.step.part
	part.move(s.field)
	err := tests()
	maintain(s.field, part.New, true)
	for _, change := range part.Undo {
		s.field.Stage(change)
	}
	return err
}

// checkKnown fails a gate if the stage's part has mistakes that were seen without a call.
func (s *stageRun) checkKnown(gate string) (passed bool) {
	known := s.step.part.Known
	for _, finding := range known {
		s.find(finding.Carrier, finding.Mistake, finding.Subject, finding.Detail)
	}
	s.gate(gate, len(known) == 0, textfmt.Plural(len(known), "mistake"))
	return len(known) == 0
}

// checkLosses fails a gate if the network after the change, working as it is meant to, serves some callers worse.
func (s *stageRun) checkLosses() {
	if s.Change == nil || len(s.Change.Losses) == 0 {
		return
	}
	for _, finding := range s.Change.Losses {
		s.find(finding.Carrier, finding.Mistake, finding.Subject, finding.Detail)
	}
	s.gate("calls keep their cell site and callback number", false,
		"lost on "+textfmt.Plural(len(s.Change.Losses), "route"))
}

// checkFitness fails a gate if the network after the change lacks what routing by location needs.
func (s *stageRun) checkFitness() {
	if s.Change == nil || len(s.Change.Unfit) == 0 {
		return
	}
	for _, finding := range s.Change.Unfit {
		s.record(finding)
	}
	s.gate("the network suits routing by location", false, textfmt.Plural(len(s.Change.Unfit), "mistake"))
}

// checkRedundancy fails a gate if the change leaves calls depending on one part, where they did not before.
func (s *stageRun) checkRedundancy() {
	if s.Change == nil || len(s.Change.SinglePoints) == 0 {
		return
	}
	for _, finding := range s.Change.SinglePoints {
		s.record(finding)
	}
	s.gate("the network keeps its redundancy", false,
		textfmt.Plural(len(s.Change.SinglePoints), "new single point")+" of failure")
}

// opening is the network before the change.
func (s *stageRun) opening() *network.Network {
	return s.whole.Net.Translated(s.whole.translationsAfter())
}

func (s *stageRun) gate(name string, passed bool, measured string) {
	s.outcome.Gates = append(s.outcome.Gates, Gate{name, passed, measured})
}

func (s *stageRun) find(carrier string, mistake Mistake, subject, detail string) {
	s.record(Finding{Carrier: carrier, Mistake: mistake, Subject: subject, Detail: detail})
}

// record adds a finding, unless the stage has it already.
func (s *stageRun) record(finding Finding) {
	const mostFindings = 200
	// A PSAP that cannot be reached is never left out for lack of room.
	hasRoom := len(s.outcome.Findings) < mostFindings || finding.Mistake == PSAPUnreachable
	isRepeat := slices.ContainsFunc(s.outcome.Findings, func(f Finding) bool {
		return f.Mistake == finding.Mistake && f.Subject == finding.Subject && isSamePatch(f.Patch, finding.Patch)
	})
	if hasRoom && !isRepeat {
		finding.Stage = s.step.Number
		s.outcome.Findings = append(s.outcome.Findings, finding)
	}
}

func (s *stageRun) hasFound(mistake Mistake, subject string) bool {
	return slices.ContainsFunc(s.outcome.Findings, func(f Finding) bool {
		return f.Mistake == mistake && f.Subject == subject
	})
}

// recalled reports whether a person has asked for a back-out, and notes that in the outcome.
func (s *stageRun) recalled() bool {
	s.outcome.Recalled = s.outcome.Recalled || s.field.Recalled()
	return s.outcome.Recalled
}

// pause lets time pass. No call may be in progress, since its record would be lost.
func pause(f Field, span clock.Time) (err error) {
	for until := f.Now() + span; f.Now() < until && err == nil; {
		_, err = f.Await(until)
	}
	return err
}
