package afteraction

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// writeScenario writes a scenario that extends the network's own with the drill's faults and calls.
func (r *Recorder) writeScenario(net *network.Network, notices []tally.Notice, length clock.Time) string {
	var text strings.Builder
	line := func(format string, args ...any) { fmt.Fprintf(&text, format+"\n", args...) }
	line("# A drill from the console. Save it beside the scenario that it extends, and run it with or without --live.")
	line("version: 1")
	line("extends: %q", filepath.Base(net.Scenario.File))
	line("name: %q", net.Name+" drill")
	line("start: %q", scenario.TimeOfDay(net.Start/clock.Second*clock.Second))
	line("duration: %v", roundUp(length))
	line("traffic: []")
	line("faults: [")
	if host := activeAtStart(net, notices); host != "" {
		line("  {switchover: %q, at: 0s},", host)
	}
	for _, fault := range net.Faults {
		line("  {%s%s},", fault.Keys, timesOf(fault))
	}
	line("  ]")
	line("calls:")
	talked := r.actualTalk(length)
	for i, call := range net.Scripts {
		if talk, differs := talked[i]; differs {
			call.Talk = talk
		}
		handset := ""
		if call.Handset == scenario.MissingESRD {
			handset = ", handset: missing_esrd"
		}
		line("  - {at: %v, sector: %v, talk: %v%s}", roundUp(call.At), net.Sectors[call.Sector].ESRD,
			roundUp(call.Talk), handset)
	}
	return text.String()
}

func roundUp(span clock.Time) clock.Time {
	return (span + clock.Millisecond - 1) / clock.Millisecond * clock.Millisecond
}

func timesOf(fault network.Fault) string {
	at := roundUp(max(0, fault.At))
	if fault.Until == clock.Never || fault.Until == fault.At {
		return fmt.Sprint(", at: ", at)
	}
	return fmt.Sprint(", at: ", at, ", for: ", roundUp(max(clock.Millisecond, fault.Until-at)))
}

// activeAtStart names the ALI host that had taken over before the drill, unless that is the one that starts active.
func activeAtStart(net *network.Network, notices []tally.Notice) string {
	host := ""
	for _, notice := range notices {
		if notice.At < 0 && notice.Finding == event.TookOver {
			host = net.Nodes[notice.Host].ID
		}
	}
	if host != "" && host == net.Nodes[net.ALIHosts[0]].ID {
		return ""
	}
	return host
}

// actualTalk gives, by the caller's index, how long the calls really lasted that a person or outside equipment ended,
// or that the drill's end released. With their whole talk times, a replay would carry more traffic for longer.
func (r *Recorder) actualTalk(length clock.Time) map[int]clock.Time {
	index := map[event.CallID]int{}
	for i, caller := range r.callers {
		index[caller.ID] = i
	}
	talked := map[int]clock.Time{}
	for _, record := range r.records {
		i, isFirstAttempt := index[record.ID]
		switch {
		case !isFirstAttempt || record.Outcome != lifecycle.Answered:
		case record.Attended || record.Outside != nil:
			talked[i] = record.Ended - record.Stays[0].Answered
		case record.Ended >= length && !record.CutOff:
			talked[i] = min(r.callers[i].Talk, record.Ended-talkBegan(&record))
		}
	}
	return talked
}

// talkBegan is when an answered call's talk time started, which for a wrongly routed call is at the right PSAP.
func talkBegan(record *lifecycle.Record) clock.Time {
	if record.Jurisdiction.Wrong && len(record.Stays) > 1 && record.Stays[1].Seat != 0 {
		return record.Stays[1].Answered
	}
	return record.Stays[0].Answered
}
