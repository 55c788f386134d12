package isupdecode

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/proto/isup"
)

// WriteText writes a line for each message, the explanation of each IAM, and the counts if there are several.
func (r Report) WriteText(w io.Writer) error {
	out := bufio.NewWriter(w)
	for _, m := range r.Messages {
		fmt.Fprintln(out, m.heading())
		if m.IAM != nil {
			m.IAM.write(out)
		}
	}
	if hidden := r.Total - len(r.Messages); hidden > 0 {
		fmt.Fprintf(out, "... and %d more; --limit 0 lists them all\n", hidden)
	}
	if r.Total != 1 {
		fmt.Fprintf(out, "\n%d messages: %s\n", r.Total,
			strings.Join(append(counts(r.Types), fmt.Sprintf("%d other, %d malformed", r.Other, r.Malformed)), ", "))
		if len(r.Options) > 0 {
			fmt.Fprintf(out, "IAMs by option: %s\n", strings.Join(counts(r.Options), "; "))
		}
	}
	if r.ITU > 0 && r.Total != 1 {
		fmt.Fprintf(out, "ITU ISUP, among the other: %d\n", r.ITU)
	}
	if r.Retransmissions > 0 {
		fmt.Fprintf(out, "SCTP retransmissions passed over: %d\n", r.Retransmissions)
	}
	return out.Flush()
}

func counts(byName map[string]int) (texts []string) {
	for _, name := range slices.Sorted(maps.Keys(byName)) {
		texts = append(texts, fmt.Sprintf("%d %s", byName[name], name))
	}
	return texts
}

func (m Message) heading() string {
	start := strings.TrimSpace(fmt.Sprintf("%d  %s", m.Number, m.Time))
	if m.Header == nil {
		return start + "  not read: " + m.Error
	}
	var note string
	switch {
	case m.Cause != nil:
		note = fmt.Sprintf(", cause %v", *m.Cause)
	case m.Type == isup.COT && *m.Continuity:
		note = ", continuity check passed"
	case m.Type == isup.COT:
		note = ", continuity check failed"
	case m.Type == isup.IAM && *m.Continuity:
		note = ", continuity check to follow"
	}
	return fmt.Sprintf("%s  %v from %v to %v, circuit %d%s", start, m.Type, m.Origin, m.Destination, m.Circuit, note)
}

func (iam IAM) write(w io.Writer) {
	row := func(label, value string) { fmt.Fprintf(w, "   %-16s%s\n", label, cmp.Or(value, "absent")) }
	generic := iam.Generic.String()
	category := fmt.Sprint(iam.Category)
	oli := ""
	if iam.GenericType != nil {
		generic += fmt.Sprintf(", type %d", *iam.GenericType)
		if *iam.GenericType != isup.LocationDigits {
			generic += " (a pANI needs type 13)"
		}
	}
	if iam.Category == isup.CategoryEmergency {
		category += " (emergency)"
	}
	if iam.OLI != nil {
		oli = fmt.Sprint(*iam.OLI)
		if iam.OLI.Wireless() {
			oli += " (wireless)"
		}
	}
	row("called", iam.Called.String())
	row("calling", iam.Calling.String())
	row("charge", iam.Charge.String())
	row("generic digits", generic)
	row("category", category)
	row("OLI", oli)
	row("option", either(iam.Options))
	for _, t := range iam.Trunks {
		row(t.Option.String(), t.sentence())
	}
}

func (t Trunk) sentence() string {
	callback := ", no callback number"
	if t.Callback != 0 {
		callback = ", callback " + t.Callback.String()
	}
	text := "routes on " + t.PANI.String() + callback
	switch t.Outcome {
	case Routed:
	case Refused:
		text = "refuses with cause " + t.Cause.String()
	case DefaultRouted:
		text = "default routes" + callback
	}
	if t.Reason != "" {
		text += ": " + t.Reason
	}
	return text
}
