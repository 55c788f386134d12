package logstats

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/e911twin/e911twin/internal/outfile"
)

// TalkModel is how a block gives its talk times.
type TalkModel string

// The talk models of a scenario.
const (
	Empirical   TalkModel = "empirical"
	Exponential TalkModel = "exponential"
	Lognormal   TalkModel = "lognormal"
)

// BlockOptions shape a traffic block.
type BlockOptions struct {
	// Switch takes all the calls. Without it each label is a switch.
	Switch string
	// Talk defaults to Empirical, or to Exponential for counts.
	Talk TalkModel
}

const blockHeading = "# Traffic measured by e911twin traffic"

// Block is the traffic block of a scenario, as YAML.
func (r *Report) Block(options BlockOptions) ([]byte, error) {
	if r.MeanTalk == nil {
		return nil, fmt.Errorf("%s: a traffic block needs a talk time; give --talk", r.File)
	}
	if r.SummaryOf != "" && options.Switch != "" {
		return nil, fmt.Errorf("%s: trunk groups cannot be added up for one switch, since a call is counted on "+
			"several; choose one with --where", r.File)
	}
	groups := r.Groups
	if options.Switch != "" || len(groups) == 0 {
		groups = []Group{{cmp.Or(options.Switch, "msc1"), r.Summary}}
	}
	var out bytes.Buffer
	fmt.Fprintf(&out, "%s from %q.\n", blockHeading, r.File)
	fmt.Fprintln(&out,
		"# Each hour's rate is its erlangs over the mean talk time, so that every hour keeps its traffic.")
	if options.Switch == "" {
		fmt.Fprintln(&out, "# Each switch must be the id of a switch in the scenario.")
	}
	if r.SummaryOf != "" {
		fmt.Fprintln(&out,
			"# These are trunk groups: keep each switch's first route alone, or calls are counted twice.")
	}
	fmt.Fprintln(&out, "traffic:")
	for _, g := range groups {
		if err := g.writeEntry(&out, options.Talk, r.IncludesSetup); err != nil {
			return nil, err
		}
	}
	return out.Bytes(), nil
}

func (g Group) writeEntry(out *bytes.Buffer, model TalkModel, includesSetup bool) error {
	if g.MeanTalk == nil || *g.MeanTalk < 0.001 {
		fmt.Fprintf(out, "  # %q has no talk time, and so no traffic.\n", g.Label)
		return nil
	}
	mean := *g.MeanTalk
	busy := *g.blockPeak.Erlangs
	fmt.Fprintf(out, "  # Busy hour %s: %.4g erlangs.\n", g.blockPeak.Start, busy)
	if g.blockPeak.Start != g.BusyHour.Start {
		fmt.Fprintln(out, "  # The day is moved to the nearest clock hour, so that the busy hour is not split in two.")
	}
	if g.Bursts.Burstier {
		fmt.Fprintln(out,
			"  # The log is burstier than this Poisson model, which will block fewer calls than the real traffic.")
	}
	// Go's quoted strings are valid YAML.
	fmt.Fprintf(out, "  - switch: %q\n    calls_per_hour: %s\n", g.Label, decimal(busy*3600/mean, 6))
	var factors []string
	for _, hour := range g.blockProfile {
		factors = append(factors, decimal(*hour.Erlangs/busy, 4))
	}
	fmt.Fprintf(out, "    profile: %s\n", flowList(factors, "      "))
	if includesSetup {
		fmt.Fprintln(out, "    includes_setup: true")
	}
	seconds := func(s float64) string { return decimal(s, 3) + "s" }
	switch {
	case model == Exponential, model == "" && g.Talk == nil:
		fmt.Fprintf(out, "    talk: {exponential: %s}\n", seconds(mean))
	case g.Talk == nil:
		return fmt.Errorf("this log gives only a mean talk time, so --talk-model cannot be %s", model)
	case g.Talk.SD < 0.001:
		fmt.Fprintf(out, "    talk: %s\n", seconds(mean))
	case model == Lognormal:
		fmt.Fprintf(out, "    talk: {lognormal: {mean: %s, sd: %s}}\n", seconds(mean), seconds(g.Talk.SD))
	default:
		var points []string
		for _, point := range g.Talk.quantiles {
			points = append(points, seconds(point))
		}
		fmt.Fprintf(out, "    talk:\n      empirical: %s\n", flowList(points, "        "))
	}
	return nil
}

// ParseTalkModel checks the name of a talk model.
func ParseTalkModel(name string) (TalkModel, error) {
	if model := TalkModel(strings.ToLower(name)); model == Empirical || model == Exponential || model == Lognormal {
		return model, nil
	}
	return "", errors.New("empirical, exponential or lognormal is needed")
}

func decimal(x float64, places int) string {
	return strings.TrimSuffix(strings.TrimRight(strconv.FormatFloat(x, 'f', places, 64), "0"), ".")
}

func flowList(items []string, indent string) string {
	var lines []string
	for line := range slices.Chunk(items, 12) {
		lines = append(lines, strings.Join(line, ", "))
	}
	return "[" + strings.Join(lines, ",\n"+indent) + "]"
}

// SaveBlock writes a block to a file. It replaces only an earlier block, never a scenario or the log.
func SaveBlock(path string, block []byte) error {
	if info, err := os.Stat(path); err == nil && !outfile.IsStream(path) && info.Size() > 0 {
		old, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		if !isBlock(old) {
			return fmt.Errorf("%s holds something other than a traffic block; give --out a new name", path)
		}
	}
	return outfile.WriteBytes(path, block)
}

func isBlock(text []byte) bool {
	for line := range bytes.Lines(text) {
		line = bytes.TrimRight(line, "\r\n")
		if len(line) > 0 && line[0] != ' ' && line[0] != '#' && string(line) != "traffic:" {
			return false
		}
	}
	return bytes.HasPrefix(text, []byte(blockHeading))
}
