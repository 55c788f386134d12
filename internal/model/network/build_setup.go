package network

import (
	"cmp"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/proto/nanp"
)

// includeSetup adjusts a source whose times are trunk usage as measured at the switch. The network adds set-up and
// ringing to every call, so their mean is subtracted from the talk time. Calling it again changes nothing.
func (b *builder) includeSetup(source *Source) {
	if source.Setup != 0 || len(source.Sectors) == 0 || len(b.problems.Errors) > 0 {
		return
	}
	var seconds, total float64
	for _, id := range source.Sectors {
		sector := &b.Sectors[id]
		weight := cmp.Or(sector.Weight, 1)
		seconds += weight * b.timeToAnswer(sector).Seconds()
		total += weight
	}
	source.Setup = clock.FromSeconds(seconds / total)
	if mean := source.Talk.Mean(); mean > 0 {
		source.Talk = source.Talk.Scaled(float64(source.TalkOf(mean)) / float64(mean))
	}
}

// timeToAnswer runs from the seizure of the first trunk to the answer, on the usual path and with a position free.
func (b *builder) timeToAnswer(sector *Sector) clock.Time {
	zone := &b.Zones[sector.Zone]
	path := []GroupID{b.Nodes[sector.Switch].FirstRoute}
	tandem := b.Groups[path[0]].To
	if home := b.Nodes[tandem].Toward(zone.Home); home != 0 {
		path = append(path, home)
		tandem = zone.Home
	}
	if last := b.Nodes[tandem].Toward(zone.PSAP); last != 0 {
		path = append(path, last)
	}
	callback := nanp.New(sector.ESRD.NPA(), 555, 100)
	total := b.Nodes[zone.PSAP].PSAP.AnswerTime.Mean()
	for _, id := range path {
		total += b.Groups[id].SetupTime(sector.ESRD, callback)
	}
	return total
}

// TalkOf returns the talk time of a call whose length the source's log gives.
func (s *Source) TalkOf(logged clock.Time) clock.Time { return max(0, logged-s.Setup) }
