package cutover

import (
	"fmt"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/textfmt"
)

// distributionLimit is how long records may take to reach the last tandem or ALI host.
const distributionLimit = 15 * clock.Minute

// revisions are the records that are added before any traffic moves.
func (c *Part) revisions() (revisions []*network.Revision) {
	revisions = slices.Clone(c.Added)
	for _, file := range c.Files {
		revisions = append(revisions, file.Revisions...)
	}
	return revisions
}

// loadRecords checks the returns and distributes the records, as in items 3 to 5 of Schedule D.
func (s *stageRun) loadRecords() error {
	if s.recalled() {
		return nil
	}
	carrier := s.step.part
	if s.Change != nil {
		s.checkKnown("the new and changed records agree with the scenario")
	}
	for _, file := range carrier.Files {
		measured := file.Summary
		if len(file.Returns) > 0 {
			measured += "; returned " + strings.Join(file.Returns, ", ")
		}
		s.gate("the return for "+file.Name+" is clean", file.Accepted && file.Unposted == 0, measured)
		detail := strings.Join(append([]string{file.Summary}, file.Faults...), "; ")
		if !file.Accepted {
			s.find(carrier.ID, FileRefused, file.Name, detail)
		} else if file.Unposted > 0 {
			s.find(carrier.ID, RecordRejected, file.Name, detail)
		}
	}
	for _, revision := range carrier.revisions() {
		s.field.Stage(network.Change{Revision: revision})
	}
	return s.checkDistribution("all had them after %s")
}

// checkDistribution waits for every copy of the records to be up to date. The time that it waited takes the place of
// %s in the gate's measure.
func (s *stageRun) checkDistribution(success string) error {
	began := s.field.Now()
	behind, err := awaitRecords(s.field)
	measured := strings.Replace(success, "%s", (s.field.Now() - began).Rough(), 1)
	if behind > 0 {
		measured = fmt.Sprintf("%s still lacked them after %v", textfmt.Count(behind), distributionLimit)
		s.find(s.step.Carrier, NotDistributed, s.Net.Nodes[s.Net.DataSystem].ID,
			"of the tandems and ALI hosts, "+measured)
	}
	s.gate("the records reach every tandem and ALI host", behind == 0, measured)
	return err
}

// awaitRecords returns how many tandems and ALI hosts were still behind when it stopped waiting.
func awaitRecords(f Field) (behind int, err error) {
	for limit := f.Now() + distributionLimit + 4*f.Slack(); ; {
		if behind, err = f.Behind(); err != nil || behind == 0 || f.Now() >= limit {
			return behind, err
		}
		if err := pause(f, max(clock.Second, f.Slack()/50)); err != nil {
			return behind, err
		}
	}
}
