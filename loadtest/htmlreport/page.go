// Package htmlreport writes a result as one HTML file that runs no script, fetches nothing and prints well.
package htmlreport

import (
	"bytes"
	"embed"
	"fmt"
	"html/template"
	"io"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/provenance"
	"github.com/e911twin/e911twin/loadtest/htmlreport/chart"
)

// ContentSecurityPolicy is embedded in every report, and is all that a server has to allow for one.
const ContentSecurityPolicy = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"

// These are the widths of a figure that has a row to itself, and of one that shares a row.
const (
	fullWidth = 780
	halfWidth = 380
)

//go:embed report.html report.css
var files embed.FS

var layout = template.Must(template.New("report.html").Funcs(template.FuncMap{
	"policy":   func() string { return ContentSecurityPolicy },
	"mapStyle": func() template.CSS { return template.CSS(MapStyleSheet()) },
	"isHalf":   func(d *chart.Drawing) bool { return d.Width == halfWidth },
}).ParseFS(files, "*"))

// tone says whether something is good or bad. It is always shown by its Mark as well as its colour.
type tone string

const (
	good     tone = "good"
	bad      tone = "bad"
	doubtful tone = "doubtful"
	caution  tone = "caution"
	idle     tone = "idle"
	plain    tone = ""
)

func (t tone) Mark() string {
	return map[tone]string{good: "✓", bad: "✗", doubtful: "?", caution: "!", idle: "–"}[t]
}

func (t tone) style(of chart.Style) chart.Style { return of + " " + chart.Style(t) }

func toneOf(passed bool) tone {
	if passed {
		return good
	}
	return bad
}

type page struct {
	Kind, Subject string
	Tone          tone
	Verdict       string
	// Findings follow from the verdict, and Basis says what was run.
	Findings []string
	Basis    string
	Facts    []fact
	Sections []section
	Origin   provenance.Origin
	Seed     uint64
}

// Warnings lists only the first of those about the input, so that they do not bury the report.
func (p *page) Warnings() (lines []string) {
	const mostShown = 12
	all := p.Origin.Warnings
	for _, warning := range all[:min(len(all), mostShown)] {
		lines = append(lines, warning.String())
	}
	if more := len(all) - mostShown; more > 0 {
		lines = append(lines, fmt.Sprintf("And %d more; --json has them all.", more))
	}
	return lines
}

// fact is a headline figure.
type fact struct{ Value, Label string }

// section is one part of a report. It is left out if it has nothing but its introduction.
type section struct {
	ID, Title, Intro string
	Key              []key
	Maps             []mapFigure
	Figures          []figure
	Tables           []table
	Notes            []string
}

type figure struct {
	Title, Caption string
	*chart.Drawing
}

// key is one entry of a legend.
type key struct {
	Text string
	*chart.Drawing
}

func newKey(text string) key { return key{text, &chart.Drawing{Width: 28, Height: 14}} }

func lineKey(style chart.Style, text string) key {
	k := newKey(text)
	k.Line(style, chart.Point{X: 0, Y: 7}, chart.Point{X: 28, Y: 7})
	return k
}

func boxKey(style chart.Style, text string) key {
	k := newKey(text)
	k.Box(style, 8, 1, 18, 12)
	return k
}

func markerKey(marker func(*chart.Drawing, chart.Style, chart.Point), style chart.Style, text string) key {
	k := newKey(text)
	marker(k.Drawing, style, chart.Point{X: 20, Y: 7})
	return k
}

func (p *page) add(sections ...section) {
	for _, s := range sections {
		s.Tables = slices.DeleteFunc(s.Tables, func(t table) bool { return len(t.Rows) == 0 })
		if len(s.Maps)+len(s.Figures)+len(s.Tables)+len(s.Notes) > 0 {
			p.Sections = append(p.Sections, s)
		}
	}
}

// say sets the page's verdict and findings from a summary whose first line is the verdict.
func (p *page) say(summary string) {
	lines := strings.Split(summary, "\n")
	p.Verdict = lines[0]
	p.Findings = append(p.Findings, lines[1:]...)
}

// write writes the whole page or nothing.
func (p *page) write(w io.Writer) error {
	var text bytes.Buffer
	if err := layout.Execute(&text, p); err != nil {
		return err
	}
	_, err := text.WriteTo(w)
	return err
}
