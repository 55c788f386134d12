package rehearsal

import (
	"slices"

	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/workflows/cutover"
)

// judgeSinglePoints makes a finding of each loss of redundancy that the plan does not accept. A change to a network
// that routes by sector keeps the verdict that it has always had, and its single points are only named.
func (b *builder) judgeSinglePoints() {
	const key = "accept_single_points"
	for _, id := range b.file.AcceptSinglePoints {
		index := slices.IndexFunc(b.Exposures, func(e cutover.Exposure) bool {
			return e.IsNewSinglePoint() && e.Subject == id
		})
		if index < 0 {
			b.problems.Warnf(b.file.Key(key), "%s: the change does not make %s a single point of failure", key, id)
			continue
		}
		b.Exposures[index].Accepted = true
	}
	if b.Change == nil || !b.scenarios[1].RoutesByLocation() {
		return
	}
	for _, e := range b.Exposures {
		if e.LosesRedundancy && !e.Accepted {
			b.Change.SinglePoints = append(b.Change.SinglePoints, cutover.Finding{
				Mistake: cutover.NewSinglePoint, Subject: e.Subject,
				Detail: "after the change, " + e.Detail + "; mend that, or list it in the plan's " + key,
			})
		}
	}
}

// singlePointCaveat names the single points of failure that the change leaves, or is empty if there are none.
func (r Report) singlePointCaveat() string {
	var ids []string
	for _, e := range r.Exposures {
		if e.IsNewSinglePoint() {
			ids = append(ids, e.Subject)
		}
	}
	if len(ids) == 0 {
		return ""
	}
	return textfmt.Plural(len(ids), "new single point") + " of failure (" + textfmt.And(ids) + ")"
}
