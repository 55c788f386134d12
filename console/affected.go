package console

import (
	"slices"

	"github.com/e911twin/e911twin/console/internal/afteraction"
	"github.com/e911twin/e911twin/internal/model/event"
)

// maxAffectedListed is how many of a counter's calls the state lists.
const maxAffectedListed = 25

// affected lists, in order and by kind of harm, the first attempts that faults have harmed in a session. A late or
// missing display counts as soon as it happens, and not minutes later when the call ends.
type affected map[afteraction.Harm]*harmed

type harmed struct {
	Count int `json:"count"`
	// Calls are the numbers of the most recent affected calls.
	Calls []uint64 `json:"calls"`
}

// note moves a call from the harms that it was known to have to those that it has now.
func (a affected) note(call event.CallID, before, now []afteraction.Harm) {
	for _, harm := range before {
		if !slices.Contains(now, harm) {
			a[harm].Count--
			a[harm].Calls = slices.DeleteFunc(a[harm].Calls, func(number uint64) bool {
				return number == call.Number()
			})
		}
	}
	for _, harm := range now {
		if slices.Contains(before, harm) {
			continue
		}
		if a[harm] == nil {
			a[harm] = &harmed{}
		}
		a[harm].Count++
		latest := a[harm].Calls[max(0, len(a[harm].Calls)+1-maxAffectedListed):]
		a[harm].Calls = append(latest, call.Number())
	}
}

func (a affected) lists(number uint64) bool {
	for _, calls := range a {
		if slices.Contains(calls.Calls, number) {
			return true
		}
	}
	return false
}

func (a affected) clone() affected {
	copied := affected{}
	for harm, calls := range a {
		copied[harm] = &harmed{calls.Count, slices.Clone(calls.Calls)}
	}
	return copied
}
