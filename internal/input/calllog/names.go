package calllog

import (
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/input/table"
)

// name is a column's name, ready to be judged. Each rank method gives 0 if the name does not suit
// the role, and more the better it does.
type name struct {
	key   string
	words []string
}

func nameOf(header string) name { return name{table.Key(header), table.Words(header)} }

// has looks for any of the terms as a word, or anywhere in the name if the term ends in a star.
func (n name) has(terms string) bool {
	for term := range strings.FieldsSeq(terms) {
		if stem, anywhere := strings.CutSuffix(term, "*"); anywhere && strings.Contains(n.key, stem) ||
			slices.Contains(n.words, term) {
			return true
		}
	}
	return false
}

const (
	startTerms = "start* begin* began debut* arriv* seiz* receiv* recu offered origina* setup* creat* initiat* " +
		"open opened"
	timeTerms = "time* date* day jour hour* hr heure* interval* period* when epoch* unix* ts dt utc horodat* " +
		"answer* connect*"
	hourTerms = "hour* hr heure* interval* period*"
	// partTerms mark a part of a call, or a statistic, that is not its duration.
	partTerms = "ring ringing ringtime* ringdur* wait* queue* answer* wrap* setup* abandon* delay* attente*"
)

func (n name) isHour() bool { return n.has(hourTerms) }

func (n name) endRank() int {
	switch {
	case n.isHour() && !n.has("fin"), n.has(partTerms):
		return 0
	case n.has("releas* disconnect* hangup* clear* callend* end ended endtime* enddate* endedat* stop* finish* fin"):
		return 2
	case n.has("close* complet* terminat*"):
		return 1
	}
	return 0
}

func (n name) startRank() int {
	switch {
	case n.endRank() > 0, n.durationRank() > 0:
		return 0
	case n.has(startTerms):
		return 4
	case n.has("answer* connect* dispatch* updat* modif* export*"):
		return 1
	case n.isHour():
		return 2
	case n.has(timeTerms):
		return 3
	}
	return 0
}

// wholeCallRank and above is the time for which a trunk is held; below it is talk alone.
const wholeCallRank = 3

func (n name) durationRank() int {
	switch {
	case n.has(partTerms), n.has("max maximum minimum longest"), n.has("hold") && n.has("duration on"):
		return 0
	case n.has("talk* billsec* conversation* handl* aht"):
		return 2
	case n.has("duration* duree* dur length* holding* elapsed* usage ccs erlang*"):
		if n.has("total* call*") || len(n.words) == 1 {
			return wholeCallRank + 1
		}
		return wholeCallRank
	case n.has("hold holdtime*"), n.has("seconds secs minutes mins") && !n.has(startTerms+" end epoch* unix* time*"):
		return 1
	}
	return 0
}

func (n name) countRank() int {
	switch {
	case n.durationRank() > 0, n.has("id time date datetime timestamp at percent pct"):
		return 0
	case !n.has(
		"calls count counts cnt callcount* totalcalls* numcalls* ofcalls* volume* offered attempts appels n total"):
		return 0
	case n.has("abandon* answer* block* lost transfer* outgoing outbound admin*"):
		return 1
	case n.has("offered attempts total*"):
		return 3
	}
	return 2
}

func (n name) labelRank() int {
	switch {
	case n.has("time* date* duration* transfer*"), n.countRank() > 0:
		return 0
	case n.has("switch* msc mscid commutateur*"):
		return 3
	case n.has("psap* vertex"):
		return 2
	case n.has("agency* centre center trunkgroup*"):
		return 1
	}
	return 0
}

// isHeader accepts a row that names a start and a measure of the calls, and holds no date, as the
// line "Start date, 9/1/2020, End date, 9/30/2020" above a report does.
func (o Options) isHeader(cells []string) bool {
	var start, measure int
	stamps := newStampReader(monthFirst)
	for _, cell := range cells {
		if cell == "" || len(cell) > 200 {
			continue
		}
		if _, isStamp := stamps.parse(cell); isStamp && strings.ContainsAny(cell, "/-:.") {
			return false
		}
		n := nameOf(cell)
		chosen := func(options ...string) bool {
			return slices.ContainsFunc(options, func(option string) bool {
				return option != "" && table.Key(option) == n.key
			})
		}
		switch {
		case chosen(o.StartColumn, o.DateColumn):
			start++
		case chosen(o.EndColumn, o.DurationColumn, o.CountColumn):
			measure++
		case n.endRank()+n.durationRank()+n.countRank() > 0:
			measure++
		case n.startRank() > 0:
			start++
		}
	}
	return start > 0 && measure > 0
}
