package inventory

import (
	"fmt"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/outfile"
	"github.com/e911twin/e911twin/internal/textfmt"
)

// Build makes the network that Scenario describes. It adds to the warnings those about the carriers' rules.
func (n *Network) Build() (*network.Network, error) {
	path := filepath.Join(filepath.Dir(n.files.Inventory), "imported scenario")
	file, problems := scenario.Parse(path, n.Scenario(path, nil))
	net, problems, err := network.Build(file, problems)
	if err != nil {
		return nil, err
	}
	for _, warning := range problems.Warnings {
		// The usage is read again for the scenario, and its warnings are known already.
		isAboutUsage := slices.ContainsFunc(n.files.Usage, func(path string) bool {
			return strings.Contains(warning.Message, filepath.Base(path))
		})
		if !isAboutUsage && !slices.Contains(n.Warnings, warning.Message) {
			n.Warnings = append(n.Warnings, warning.Message)
		}
	}
	return net, nil
}

// Inputs lists the files that were read.
func (n *Network) Inputs() []string {
	paths := append([]string{n.files.Inventory}, n.files.Usage...)
	for _, log := range n.files.PSAPLogs {
		paths = append(paths, log.Path)
	}
	return paths
}

// Scenario is the commented text of a scenario that is to be saved at a path. If sized is not nil, it is the result of
// Build with other sizes, and its trunks, positions and grade of service take the place of the inventory's.
func (n *Network) Scenario(path string, sized *scenario.File) []byte {
	w := &scenarioWriter{Network: n, folder: filepath.Dir(path), sized: sized}
	w.heading()
	w.offices()
	w.trunkGroups()
	w.traffic()
	return []byte(w.text.String())
}

type scenarioWriter struct {
	*Network
	folder string
	sized  *scenario.File
	text   strings.Builder
}

func (w *scenarioWriter) line(format string, args ...any) { fmt.Fprintf(&w.text, format+"\n", args...) }

// comment wraps a text, which may hold the user's own, so that all of it stays a comment.
func (w *scenarioWriter) comment(indent, text string) {
	const width = 118
	line := indent + "#"
	for _, word := range strings.Fields(textfmt.Plain(text)) {
		if len(line)+1+len(word) > width && line != indent+"#" {
			w.line("%s", line)
			line = indent + "#"
		}
		line += " " + word
	}
	w.line("%s", line)
}

func (w *scenarioWriter) section(key, explanation string) {
	w.line("")
	w.comment("", explanation)
	w.line("%s:", key)
}

func (w *scenarioWriter) heading() {
	var usage []string
	for _, path := range w.files.Usage {
		usage = append(usage, filepath.Base(path))
	}
	name := filepath.Base(w.files.Inventory)
	w.comment("", fmt.Sprintf("Imported from %s and %s. Check what was inferred, and edit what is wrong.", name,
		listed(usage)))
	for _, assumption := range w.Assumptions {
		w.comment("", assumption)
	}
	for _, warning := range w.Warnings {
		w.comment("", "Warning: "+warning)
	}
	w.line("version: 1")
	w.line("name: %s", quoted(strings.TrimSuffix(name, filepath.Ext(name))))
	if w.sized != nil && w.sized.GradeOfService != nil {
		w.line("grade_of_service: %s", strconv.FormatFloat(float64(*w.sized.GradeOfService), 'f', -1, 64))
	}
	if len(w.files.PSAPLogs) == 0 {
		w.line("timing: ideal # set-up is already in the measured usage")
	}
}

func (w *scenarioWriter) offices() {
	w.section("tandems", "Tandems both receive and send calls. Mates serve the same switches and PSAPs.")
	for _, tandem := range w.withRole(tandemRole) {
		if tandem.mate == nil {
			w.line("  - {id: %s}", quoted(tandem.id))
		} else {
			w.line("  - {id: %s, mate: %s}", quoted(tandem.id), quoted(tandem.mate.id))
		}
	}
	w.section("psaps", "PSAPs only receive calls. With no positions given, no call waits for one.")
	for i, psap := range w.withRole(psapRole) {
		if w.sized != nil && w.sized.PSAPs[i].Positions != nil {
			w.line("  - {id: %s, positions: %d}", quoted(psap.id), *w.sized.PSAPs[i].Positions)
		} else {
			w.line("  - {id: %s}", quoted(psap.id))
		}
	}
	w.section("switches", "Switches only send calls, and hunt their routes in order. The weights are erlangs, "+
		"averaged over the day and fitted to the totals of the switches and of the PSAPs by scaling "+
		"(Kruithof's method).")
	for i, origin := range w.withRole(switchRole) {
		w.line("  - id: %s", quoted(origin.id))
		w.line("    routes: %s", flowList(groupIDs(origin.outgoing)))
		w.serves(w.matrix[i])
	}
}

// leastWeight is the part of a switch's traffic below which a cell of the matrix is left out.
const leastWeight = 1e-4

func (w *scenarioWriter) serves(row []float64) {
	if sum(row) == 0 {
		return
	}
	w.line("    serves:")
	for j, d := range w.destinations {
		if row[j] > leastWeight*sum(row) {
			w.line("      - {psap: %s, tandem: %s, weight: %s}", quoted(d.psap.id), quoted(d.home.id), number(row[j]))
		}
	}
}

func (w *scenarioWriter) trunkGroups() {
	w.section("trunk_groups", "Groups between the same two ends are hunted in the order written.")
	sizes := map[scenario.ID]int{}
	if w.sized != nil {
		for _, g := range w.sized.TrunkGroups {
			sizes[g.ID] = g.Trunks
		}
	}
	for _, g := range w.groupsInWrittenOrder() {
		trunks, isSized := sizes[scenario.ID(g.id)]
		if !isSized {
			trunks = g.trunks
		}
		w.line("  - {id: %s, from: %s, to: %s, trunks: %d}", quoted(g.id), quoted(g.from.id), quoted(g.to.id), trunks)
	}
}

// groupsInWrittenOrder is the inventory's order, except that groups with the same ends are in hunting order.
func (n *Network) groupsInWrittenOrder() []*group {
	var ordered []*group
	written := map[[2]*office]int{}
	for _, g := range n.groups {
		ends := [2]*office{g.from, g.to}
		ordered = append(ordered, g.from.groupsTo(g.to)[written[ends]])
		written[ends]++
	}
	return ordered
}

func (w *scenarioWriter) traffic() {
	w.section("traffic", "Offered traffic, with each call counted once, on the route that it tried first.")
	var served []*office
	for i, origin := range w.withRole(switchRole) {
		var unlogged []string
		share := 0.0
		for j, d := range w.destinations {
			part := ratio(w.matrix[i][j], sum(w.matrix[i]))
			if w.matrix[i][j] == 0 || part <= leastWeight {
				continue
			}
			served = append(served, d.psap)
			if d.psap.log == nil {
				share += part
				unlogged = append(unlogged, d.psap.id)
			}
		}
		for _, route := range origin.outgoing {
			if share*route.firstOffered*route.mean.Offered > 0 {
				w.routeTraffic(route, share, slices.Compact(unlogged))
			}
		}
	}
	for _, psap := range w.withRole(psapRole) {
		if sum(psap.refused[:]) > 0 && slices.Contains(served, psap) {
			w.refusedTraffic(psap)
		}
		if psap.log != nil && slices.Contains(served, psap) {
			w.comment("  ", "The PSAP's own log, spread over the switches by their weights.")
			w.line("  - psaps: [%s]", quoted(psap.id))
			w.line("    log: %s", quoted(outfile.WayTo(w.folder, psap.log.path)))
			w.line("    resample: true")
			if zone := w.files.Options.Timezone; zone != "" {
				w.line("    timezone: %s", quoted(zone))
			}
		}
	}
}

// routeTraffic writes the calls that try a route first, less those that the PSAPs' own logs supply.
func (w *scenarioWriter) routeTraffic(route *group, unloggedShare float64, unlogged []string) {
	busy := route.day[route.busyHour()]
	if w.model == busyHourOnly {
		w.comment("  ", fmt.Sprintf("%s: %s erlangs.", route.name, textfmt.Figure(busy.Offered)))
	} else {
		w.comment("  ", fmt.Sprintf("%s: %s erlangs in the busy hour, %02d:00.", route.name,
			textfmt.Figure(busy.Offered), route.busyHour()))
	}
	w.line("  - switch: %s", quoted(route.from.id))
	share := route.firstOffered
	if len(w.files.PSAPLogs) > 0 {
		share *= min(1, unloggedShare)
		w.line("    psaps: %s", flowList(unlogged))
	}
	if share < 1 {
		w.line("    share: %s", number(share))
	}
	switch w.model {
	case measuredDays:
		w.usageLog(route)
	case averageDay, busyHourOnly:
		var erlangs [24]float64
		for hour := range erlangs {
			erlangs[hour] = route.day[hour].Offered
		}
		w.poisson(erlangs, route.meanHold())
	}
	w.line("    includes_setup: true")
}

// refusedTraffic writes the calls that found no trunk to a PSAP.
func (w *scenarioWriter) refusedTraffic(psap *office) {
	w.comment("  ", "Calls that found no trunk to this PSAP. They held none, so the usage above lacks them.")
	w.line("  - psaps: [%s]", quoted(psap.id))
	w.poisson(psap.refused, psap.meanHold())
	w.line("    includes_setup: true")
}

// poisson takes each hour's rate from its erlangs and the mean holding time, so that the erlangs are the measured ones.
func (w *scenarioWriter) poisson(erlangs [24]float64, hold float64) {
	const secondsPerHour = 3600
	busy := slices.Max(erlangs[:])
	w.line("    calls_per_hour: %s", number(busy*secondsPerHour/hold))
	var factors []string
	isFlat := true
	for _, offered := range erlangs {
		factors = append(factors, strconv.FormatFloat(offered/busy, 'f', 3, 64))
		isFlat = isFlat && offered >= busy*0.9995
	}
	if !isFlat {
		w.line("    profile: [%s,", strings.Join(factors[:12], ", "))
		w.line("              %s]", strings.Join(factors[12:], ", "))
	}
	w.line("    talk: {exponential: %.3fs}", hold)
}

func (w *scenarioWriter) usageLog(route *group) {
	var paths []string
	for _, path := range w.files.Usage {
		paths = append(paths, outfile.WayTo(w.folder, path))
	}
	if len(paths) == 1 {
		w.line("    log: %s", quoted(paths[0]))
	} else {
		w.line("    log: %s", flowList(paths))
	}
	w.line("    where: %s", quoted(route.usage.ID))
	w.line("    resample: true")
	options := reflect.ValueOf(scenario.LogOptions(w.files.Options))
	for i := range options.NumField() {
		if value := options.Field(i); !value.IsZero() {
			w.line("    %s: %s", options.Type().Field(i).Tag.Get("key"), quoted(fmt.Sprint(value)))
		}
	}
}

func groupIDs(groups []*group) []string {
	var ids []string
	for _, g := range groups {
		ids = append(ids, g.id)
	}
	return ids
}

var plainScalar = regexp.MustCompile(`^[A-Za-z][\w./-]*$`)

// quoted is a text as a YAML string.
func quoted(text string) string {
	if plainScalar.MatchString(text) && !slices.Contains([]string{"null", "true", "false"}, strings.ToLower(text)) {
		return text
	}
	return strconv.Quote(text)
}

func flowList(texts []string) string {
	items := make([]string, len(texts))
	for i, text := range texts {
		items[i] = quoted(text)
	}
	return "[" + strings.Join(items, ", ") + "]"
}

// number has five significant digits and no exponent.
func number(value float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'g', 5, 64), 64)
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}
