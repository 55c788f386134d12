package cutover

import (
	"fmt"
	"slices"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// transferToAgencies makes a selective transfer to each agency. A transfer that fails because one of its two PSAPs is
// unreachable is on the sheet, but is no further finding.
func (s *stageRun) transferToAgencies(unreachable []string) error {
	var untestable map[network.SectorID]bool
	if s.Change != nil && s.step.Kind == CallThrough {
		untestable = setOf(s.Change.Untestable)
	}
	planned := s.transferTests(untestable)
	var made []TestCall
	for _, transfer := range planned {
		if s.recalled() {
			return nil
		}
		test, err := s.tryTransfer(transfer)
		if err != nil {
			return err
		}
		if test == nil {
			continue
		}
		made = append(made, *test)
		if !test.Passed && !slices.Contains(unreachable, test.Intended.PSAP) {
			s.find("", TransferFailed, test.Intended.PSAP, test.Detail)
		}
	}
	if len(planned) == 0 {
		return nil
	}
	s.outcome.Sheet = append(s.outcome.Sheet, made...)
	passed := countPassed(made)
	measured := fmt.Sprintf("%d of %d transfers", passed, len(made)) + turnedAwayNote(made)
	if len(made) == 0 {
		measured = "no transfer was made"
	}
	if len(made) < len(planned) {
		measured += fmt.Sprintf("; %d could not be tried, since no call from their zones was routed by its number "+
			"and answered", len(planned)-len(made))
	}
	s.gate("no selective transfer to an agency fails", passed == len(made), measured)
	return nil
}

// tryTransfer returns nil if no call got as far as the transfer.
func (s *stageRun) tryTransfer(transfer transferTest) (*TestCall, error) {
	var test *TestCall
	for try := range mostTries {
		from := transfer.origins[try%len(transfer.origins)]
		delivery := lifecycle.RealDelivery{Transfer: &transfer.agency}
		record, err := s.callRealPSAP(from.sector, s.trunkForTry(from.route, try), delivery)
		if err != nil {
			return nil, err
		}
		routedByNumber := record.DefaultCause == event.NoCause && record.Zone == s.Net.Sectors[from.sector].Zone
		if !routedByNumber || record.Outcome != lifecycle.Answered || record.Stays[0].PSAP == transfer.to {
			continue
		}
		test = new(s.judgeTransfer(record, transfer.transferPath))
		test.Tries = try + 1
		if test.Passed {
			break
		}
	}
	return test, nil
}

func (s *stageRun) judgeTransfer(r *lifecycle.Record, path transferPath) TestCall {
	test := s.realCall(TransferTest, r, path.to)
	test.Agency = path.agency.String()
	what := fmt.Sprintf("a selective transfer from %s to %s (%s)",
		s.Net.Nodes[r.Stays[0].PSAP].ID, test.Intended.PSAP, test.Agency)
	return s.judgeTransferTo(test, r, path.to, what)
}

// judgeTransferTo completes the line of an answered call that was to be transferred. what describes the transfer.
func (s *stageRun) judgeTransferTo(test TestCall, r *lifecycle.Record, to network.NodeID, what string) TestCall {
	switch last := r.Stays[len(r.Stays)-1]; {
	case last.PSAP == to && last.Seat != 0 && !r.CutOff:
		test.Passed = true
	case s.closedByShifts(r, to):
		test.Passed = true
		test.Detail = test.Intended.PSAP + turnedAway
	case r.Transferred() && !r.CutOff:
		test.Detail = what + " was answered by " + test.Observed.PSAP
	case r.TransferCause != event.NoCause:
		test.Detail = fmt.Sprintf("%s failed (%v)", what, r.TransferCause)
	default:
		test.Detail = what + " was not answered"
	}
	if !test.Passed {
		test.Mistake = TransferFailed
	}
	return test
}
