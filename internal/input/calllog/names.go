package calllog

import (
	"regexp"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/input/table"
)

// name is a column's header, split up for matching. A name only proposes what a column may be: the choosers test
// each proposal against the rows. A rank is 0 if the name does not suit a role, and higher the better it does.
type name struct {
	header, key string
	words       []string
}

func nameOf(header string) name { return name{header, table.Key(header), table.Words(header)} }

// has looks for any of the terms as a word, or anywhere in the name if the term ends in a star.
func (n name) has(terms string) bool {
	for term := range strings.FieldsSeq(terms) {
		stem, anywhere := strings.CutSuffix(term, "*")
		if anywhere && strings.Contains(n.key, stem) || slices.Contains(n.words, term) {
			return true
		}
	}
	return false
}

// is reports whether the whole name is one of the keys.
func (n name) is(keys string) bool { return slices.Contains(strings.Fields(keys), n.key) }

const (
	startTerms = "start* begin* began debut* arriv* seiz* receiv* recu offered origina* setup* creat* initiat* " +
		"open opened entry entered offhook*"
	hourTerms   = "hour* hr heure* interval* period* halfhr* slot timeslot* hh bh"
	timeTerms   = "time* date* day jour when epoch* unix* ts dt utc horodat* stamp hhmm* tod " + hourTerms
	meanTerms   = "avg* average* mean moy* aht asa mht att percall*"
	sumTerms    = "total* tot sum cumul*"
	lengthTerms = "time* temps duration* duree* dur length* sec secs second* min mins minutes ms msec billsec* " +
		"aht asa mht tta speed*"
	identityTerms = "id name code group grp tgn ext extension"
)

func (n name) isHour() bool { return n.has(hourTerms) }

// isDateOnly matches "Start Date", but not "Date Time".
func (n name) isDateOnly() bool {
	return n.has("date* day jour yymmdd* ymd") && !n.has("time* heure* hour* hhmm*")
}

func (n name) isShare() bool {
	return strings.Contains(n.header, "%") || n.has("percent* pct rate ratio taux probability gos")
}

// isStatistic matches a figure that describes calls but is neither their number nor their length.
func (n name) isStatistic() bool {
	return n.isShare() || len(n.words) > 1 && n.words[0] == "min" ||
		n.has("max maximum minimum longest shortest median std stdev deviation level within threshold target")
}

func (n name) isAnswer() bool { return n.has("answer* connect* repon*") && !n.has("disconnect*") }

// The ranks of an end.
const (
	// closingRank is for a word such as "closed", which may be the end of an incident, long after the call.
	closingRank = 1
	releaseRank = 2
)

func (n name) endRank() int {
	switch {
	case n.isHour() && !n.has("fin"), n.has("wrap* acw cause* reason*"):
		return 0
	case n.has(
		"releas* disconnect* hangup* callend* end ended endtime* enddate* endedat* stop* finish* fin exit onhook*"):
		return releaseRank
	case n.has("close* complet* terminat* clear*"):
		return closingRank
	}
	return 0
}

// The ranks of a start.
const (
	unnamedStart = iota + 1
	laterEvent
	hourStart
	timeStart
	namedStart
)

func (n name) startRank() int {
	part := n.part()
	switch {
	case n.endRank() > 0, n.has(meanTerms), part == wholeCall, n.isUsage(), n.isStatistic():
		return 0
	case n.has("bh busyhour* hourly perhour*") && n.countClass(false) != notCount:
		return 0
	case n.has(startTerms):
		return namedStart
	case n.isAnswer(), n.has("dispatch* updat* modif* export*"):
		return laterEvent
	case part != noPart:
		return 0
	case n.isHour():
		return hourStart
	case n.has(timeTerms):
		return timeStart
	}
	return 0
}

// callPart is the stretch of a call that a column of durations measures.
type callPart int

const (
	noPart callPart = iota
	wholeCall
	settingUp
	inMenu
	queueing
	ringing
	// waiting is the time to answer, which may or may not contain the queueing and the ringing.
	waiting
	talking
	// handling is talk, hold and usually wrap-up.
	handling
	onHold
	parked
	wrappingUp
	// abandoning is the wait of the callers who hung up.
	abandoning
)

// partTerms is in order of precedence: "Ring Duration" is ringing, not the whole call.
var partTerms = []struct {
	part  callPart
	terms string
}{
	{wrappingUp, "wrap* acw aftercall* aftercontact*"},
	{abandoning, "aban* abn"},
	{ringing, "ring ringing ringtime* ringdur* ringsec* alert* sonnerie"},
	{queueing, "queue* q"},
	{talking, "talk* billsec* billable billed conversation* connected connecttime* connectdur* acd ser servicetime* " +
		"agentinteraction*"},
	{waiting, "wait* delay* attente* asa tta answer* ans"},
	{inMenu, "ivr vru menu announce*"},
	{settingUp, "setup*"},
	{handling, "handl* aht"},
	{parked, "park parked parktime* parkdur*"},
	{onHold, "hold holdtime* holddur* held onhold*"},
	{wholeCall, "duration* duree* dur length* holding* elapsed* mht totaltime* trunktime* avgtime* avgcalltime* " +
		"totalcalltime* averagecalltime*"},
}

func (n name) part() callPart {
	if n.isStatistic() || n.isUsage() {
		return noPart
	}
	if n.is("service") {
		return talking
	}
	for _, entry := range partTerms {
		if n.has(entry.terms) {
			return entry.part
		}
	}
	if n.has("seconds secs minutes mins") && !n.has(startTerms+" end epoch* unix* time* interval* period*") {
		return wholeCall
	}
	return noPart
}

// namesLength tells "Queue Time" and "Talk" from "Queue" and "Calls Handled", whose cells are plain numbers too.
func (n name) namesLength() bool {
	switch {
	case n.part() == noPart, n.has(identityTerms + " count"):
		return false
	case n.has(lengthTerms), n.part() == wholeCall:
		return true
	case n.has("calls appels number num"):
		return false
	}
	return n.has(meanTerms + " talk* ring ringing wait delay hold park conversation service handle wrap* acw")
}

// isUsage matches the time for which trunks were busy, summed over an interval.
func (n name) isUsage() bool {
	return n.has(usageTerms) && !n.isShare() &&
		!n.has(maintenanceTerms+" capacity engineered type class max date* "+identityTerms)
}

const (
	//nolint:misspell // "trafic" is French.
	usageTerms = "usage* usg tru ccs erl erlang* traffic trafic load mou " +
		"callseconds* callminutes* busysec* busymin*"
	maintenanceTerms = "maint* mtce mnt mbu"
)

// isMaintenanceUsage matches the time for which trunks were made busy for repair.
func (n name) isMaintenanceUsage() bool {
	return n.has(maintenanceTerms) && n.has(usageTerms+" mbu") && !n.isShare()
}

var perTrunk = regexp.MustCompile(`(?i)(/|per)[ _]*(trunk|trk|circuit|ckt|member|channel|line)s?([^a-z]|$)`)

// isPerTrunk matches "CCS/Trk" and "Usage per Circuit", but not "Usage per Trunk Group".
func (n name) isPerTrunk() bool { return perTrunk.MatchString(n.header) && !n.has("group grp") }

// countClass is the kind of call that a column of counts holds.
type countClass int

const (
	notCount countClass = iota
	// subsetCount is some of the calls, such as those transferred or answered within 10 seconds.
	subsetCount
	// foreignCount is calls that take no 9-1-1 trunk: outbound and administrative ones.
	foreignCount
	overflowCount
	abandonedCount
	answeredCount
	plainCount
	totalCount
	offeredCount
)

const (
	foreignTerms  = "outgoing outbound out sortant* admin* nonemerg* non911* internal 10digit* tendigit* 7digit*"
	overflowTerms = "overflow* ovf* ofl oflo ovrfl* block* lost reject* busies congest* denied atb deborde*"
)

func (n name) isOverflow() bool {
	return n.has(overflowTerms) || n.has("busy") && !n.has("busyhour* busyhr* "+maintenanceTerms)
}

// countClass sets the direction aside in a trunk group's usage, where outgoing calls are the group's own.
func (n name) countClass(ofTrunkGroup bool) countClass {
	switch {
	case n.namesLength(), n.isUsage(), n.isStatistic(), n.has("time date datetime timestamp at " + meanTerms),
		n.has("id name code trunks circuits members channels agents positions staff*"):
		return notCount
	case n.isOverflow():
		return overflowCount
	case n.has(foreignTerms) && !ofTrunkGroup:
		return foreignCount
	case n.has("transfer* queued held short long under over sec secs seconds callback* text* tty"):
		return subsetCount
	case n.has("aban* abn missed unanswered*"):
		return abandonedCount
	case n.has("answer* ans handled acd carried complet* seiz* served connected repondu*"):
		return answeredCount
	case n.has(
		"offer* attempt* attmpt* att atts peg* pc bids presented received arrivals incoming inbound recus tentatives"):
		return offeredCount
	case n.has("total*"):
		return totalCount
	case n.has("calls count counts cnt callcount* numcalls* ofcalls* volume* appels n contacts"):
		return plainCount
	}
	return notCount
}

func (n name) isEmergency() bool { return n.has("911* emergency 112 999") && !n.has(foreignTerms) }

func (n name) isTrunkGroup() bool {
	if n.has("size type count trunks members") || n.isUsage() {
		return false
	}
	return n.has("tgn tg tgid* trunkgroup* trunkgrp* trkgrp* tkgp* circuitgroup* faisceau* tgsn tsc 26code*")
}

// groupRank ranks the columns that may name the trunk group in a usage report.
func (n name) groupRank() int {
	switch {
	case n.isTrunkGroup():
		return 5
	case n.has("group grp route trunk circuit") && !n.has("size type count busy") && !n.isUsage():
		return 4
	}
	return n.labelRank()
}

func (n name) labelRank() int {
	switch {
	case n.has("time* date* duration* transfer*"), n.countClass(false) != notCount:
		return 0
	case n.has("switch* msc mscid commutateur*"):
		return 3
	case n.has("psap* vertex"):
		return 2
	case n.has("agency* centre center"), n.isTrunkGroup():
		return 1
	}
	return 0
}

// callIDRank ranks the columns whose value is the same in all the legs of one call.
func (n name) callIDRank() int {
	switch {
	case n.has("leg* sip* caller* manager* segment*"):
		return 0
	case n.has("linkedid* globalcallid* ucid"):
		return 3
	case n.has("callid* callref* callkey* callguid* calluuid* sessionid* conversationid* contactid* interactionid*"):
		return 2
	case n.is("uniqueid callno callnum"):
		return 1
	}
	return 0
}
