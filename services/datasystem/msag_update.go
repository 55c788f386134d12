package datasystem

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"time"
)

// GuideUpdate changes the MSAG. Removals come first. An added range overwrites one of the same street, numbers and
// side.
type GuideUpdate struct {
	Add, Remove []Range
	// Replace removes every range that Add does not have.
	Replace bool
	At      time.Time
	// Rehearse reports the effects and changes nothing.
	Rehearse bool
}

// Revision reports the effects of a change to the MSAG.
type Revision struct {
	Ranges  int `json:"ranges"`
	Added   int `json:"added"`
	Removed int `json:"removed"`
	// Released counts held records that posted, and Rerouted posted records whose ESN changed.
	Released int `json:"released"`
	Rerouted int `json:"rerouted"`
	// Orphaned are posted numbers whose address has gone. They keep routing as before, with error 738.
	Orphaned []string `json:"orphaned"`
}

// Effects summarises the revision without telephone numbers, since a carrier that reads it may not own them.
func (r *Revision) Effects() string {
	return fmt.Sprintf("%d held records posted, %d moved to another ESN, %d lost their address", r.Released, r.Rerouted,
		len(r.Orphaned))
}

// WriteText writes the counts.
func (r *Revision) WriteText(w io.Writer) error {
	text := fmt.Sprintf("MSAG ranges: %d added, %d removed, %d in all\nRecords: %s\n", r.Added, r.Removed, r.Ranges,
		r.Effects())
	if len(r.Orphaned) > 0 {
		text += "Error 738: " + someOf(r.Orphaned) + "\n"
	}
	_, err := io.WriteString(w, text)
	return err
}

// Guide lists the MSAG in force: the configured one with the updates made to it.
func (s *System) Guide(ctx context.Context) ([]Range, error) {
	g, err := view(ctx, s.store, s.msagIn)
	if err != nil {
		return nil, err
	}
	return slices.Clone(g.ranges), nil
}

func (s *System) msagIn(tx Tx) (*msag, error) {
	amendments, err := tx.Amendments()
	if err != nil || len(amendments) == 0 {
		return s.configured, err
	}
	g, err := newMSAG(s.config.Zones, slices.Collect(maps.Values(s.amended(amendments))))
	if err != nil {
		return nil, fmt.Errorf("the scenario's MSAG no longer fits the updates imported into the database: %w", err)
	}
	return g, nil
}

// amended returns the MSAG with its amendments, keyed by place.
func (s *System) amended(amendments []Amendment) map[Range]Range {
	ranges := map[Range]Range{}
	for _, r := range s.configured.ranges {
		ranges[r.place()] = r
	}
	for _, a := range amendments {
		ranges[a.place()] = a.Range
		if a.Removed {
			delete(ranges, a.place())
		}
	}
	return ranges
}

// UpdateGuide changes the MSAG and validates every record against it again. An empty update only applies changes in the
// scenario's MSAG, as Load also does.
func (s *System) UpdateGuide(ctx context.Context, update GuideUpdate) (revision *Revision, err error) {
	err = s.store.Update(ctx, func(tx Tx) error {
		amendments, err := tx.Amendments()
		if err != nil {
			return err
		}
		before := s.amended(amendments)
		after, err := s.updated(before, update)
		if err != nil {
			return err
		}
		p := s.newPosting(tx, update.At, false)
		if p.msag, err = newMSAG(s.config.Zones, slices.Collect(maps.Values(after))); err != nil {
			return err
		}
		if err := tx.SetAmendments(difference(s.amended(nil), after)); err != nil {
			return err
		}
		if revision, err = p.revise(); err != nil {
			return err
		}
		revision.Ranges = len(after)
		revision.Added = countMissing(after, before)
		revision.Removed = countMissing(before, after)
		if update.Rehearse {
			return errRehearsal
		}
		return nil
	})
	if errors.Is(err, errRehearsal) {
		err = nil
	}
	return revision, err
}

func (s *System) updated(before map[Range]Range, update GuideUpdate) (map[Range]Range, error) {
	after := maps.Clone(before)
	added := map[Range]Range{}
	for _, r := range update.Remove {
		r = r.folded()
		if _, ok := before[r.place()]; !ok {
			return nil, badInput("the MSAG has no entry %s to delete", r)
		}
		delete(after, r.place())
	}
	if update.Replace {
		clear(after)
	}
	for _, r := range update.Add {
		r = r.folded()
		if _, ok := s.configured.zones[r.ESN]; !ok {
			return nil, badInput("MSAG entry %s: the scenario has no ESN %d", r, r.ESN)
		}
		if twin, ok := added[r.place()]; ok && twin != r {
			return nil, badInput("MSAG entry %s is given twice, with different ESNs or municipality codes", r)
		}
		after[r.place()] = r
		added[r.place()] = r
	}
	return after, nil
}

func countMissing(ranges, from map[Range]Range) (count int) {
	for place, r := range ranges {
		if from[place] != r {
			count++
		}
	}
	return count
}

func difference(configured, wanted map[Range]Range) (amendments []Amendment) {
	for place, r := range wanted {
		if configured[place] != r {
			amendments = append(amendments, Amendment{Range: r})
		}
	}
	for place, r := range configured {
		if _, kept := wanted[place]; !kept {
			amendments = append(amendments, Amendment{r, true})
		}
	}
	return amendments
}
