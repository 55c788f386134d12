package htmlreport_test

import (
	"bytes"
	"context"
	_ "embed"
	"encoding/json"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	cdpnetwork "github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"

	"github.com/e911twin/e911twin/internal/testenv"
)

const patience = 3 * time.Minute

//go:embed testdata/inspect.js
var inspect string

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func openChromium(t *testing.T) context.Context {
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(testenv.Tool(t, "chromium")),
		chromedp.WindowSize(1000, 900), chromedp.WSURLReadTimeout(patience))
	if os.Geteuid() == 0 {
		// Chromium has no sandbox for root.
		options = append(options, chromedp.NoSandbox)
	}
	ctx, closeBrowser := chromedp.NewExecAllocator(context.Background(), options...)
	t.Cleanup(closeBrowser)
	ctx, closeTab := chromedp.NewContext(ctx)
	t.Cleanup(closeTab)
	if err := chromedp.Do(ctx); err != nil {
		t.Fatal(err)
	}
	return ctx
}

// seen is what inspect.js finds on a page.
type seen struct {
	*testing.T `json:"-"`

	Title, Verdict, Text string
	Sections             []string
	// Tables has each section's rows, as cells by their columns' headings.
	Tables map[string][]map[string]string
	// Drawn has the lettering of each section's figures.
	Drawn map[string][]string
	// Marked counts the marked labels of the network's drawing.
	Marked map[string]int
	Flaws  []string
}

// view opens a report from a file, and makes the checks that hold for every one.
func view(browser context.Context, t *testing.T, write func(io.Writer) error) seen {
	t.Helper()
	var page bytes.Buffer
	if err := write(&page); err != nil {
		t.Fatal(err)
	}
	if bytes.Contains(page.Bytes(), []byte("hunter2")) {
		t.Error("the report gives the MLP password away")
	}
	// The policy would hide a request that the page should never have made.
	lines := slices.DeleteFunc(strings.SplitAfter(page.String(), "\n"), func(line string) bool {
		return strings.Contains(line, "Content-Security-Policy")
	})
	path := filepath.Join(t.TempDir(), "report.html")
	if err := os.WriteFile(path, []byte(strings.Join(lines, "")), 0o600); err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(browser, patience)
	defer cancel()
	var lock sync.Mutex
	var requests []string
	err := chromedp.Listen(ctx, func(event any) {
		if sent, is := event.(*cdpnetwork.EventRequestWillBeSent); is && sent.Request.URL != "data:," {
			lock.Lock()
			defer lock.Unlock()
			requests = append(requests, sent.Request.URL)
		}
	})
	if err == nil {
		err = chromedp.Do(ctx, chromedp.Navigate("file://"+path))
	}
	if err != nil {
		t.Fatal(err)
	}
	s := seen{T: t}
	if err := json.Unmarshal([]byte(must(chromedp.Run(ctx, chromedp.Evaluate[string](inspect)))), &s); err != nil {
		t.Fatal(err)
	}
	s.Flaws = append(s.Flaws, flawsOnPaper(ctx)...)
	lock.Lock()
	defer lock.Unlock()
	if !slices.Equal(requests, []string{"file://" + path}) {
		t.Errorf("opening the report asked for %q", requests)
	}
	for _, flaw := range s.Flaws {
		t.Error(flaw)
	}
	if s.Verdict == "" || s.Sections[len(s.Sections)-1] != "reproduce" {
		t.Errorf("the verdict is %q, and the sections are %q", s.Verdict, s.Sections)
	}
	return s
}

// flawsOnPaper lays the page out as it is printed, between the margins of A4.
func flawsOnPaper(ctx context.Context) []string {
	layOut := func(media string, width int64) {
		must(chromedp.Call(ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Media: media}))
		must(chromedp.Run(ctx, chromedp.EmulateViewport(width, 1000)))
	}
	layOut("print", (210-2*13)*960/254)
	defer layOut("screen", 1000)
	return flawsNow(ctx, "on paper")
}

// flawsNow inspects the page as it is laid out now, and says where that is.
func flawsNow(ctx context.Context, where string) []string {
	var page seen
	if err := json.Unmarshal([]byte(must(chromedp.Run(ctx, chromedp.Evaluate[string](inspect)))),
		&page); err != nil {
		return []string{err.Error()}
	}
	for i := range page.Flaws {
		page.Flaws[i] = where + ", " + page.Flaws[i]
	}
	return page.Flaws
}

func (s seen) has(sections ...string) {
	s.Helper()
	for _, id := range sections {
		if !slices.Contains(s.Sections, id) {
			s.Errorf("there is no section %s among %q", id, s.Sections)
		}
	}
}

func (s seen) draws(section string, texts ...string) {
	s.Helper()
	for _, text := range texts {
		if !strings.Contains(strings.Join(s.Drawn[section], " "), text) {
			s.Errorf("no figure in %s says %q: %q", section, text, s.Drawn[section])
		}
	}
}

// row is the first with a given cell under a heading.
func (s seen) row(section, heading, cell string) map[string]string {
	s.Helper()
	i := slices.IndexFunc(s.Tables[section], func(row map[string]string) bool { return row[heading] == cell })
	if i < 0 {
		s.Fatalf("%s has no row whose %s is %q: %v", section, heading, cell, s.Tables[section])
	}
	return s.Tables[section][i]
}

// equal reads a cell's numbers back, and allows each only the rounding of its last digit.
func (s seen) equal(row map[string]string, heading string, want ...float64) {
	s.Helper()
	for i, text := range strings.Split(row[heading], " to ") {
		text := strings.NewReplacer(",", "", "%", "", " s", "").Replace(text)
		scale := 1.0
		if number, is := strings.CutSuffix(text, " ms"); is {
			text = number
			scale = 0.001
		}
		bound, below := strings.CutPrefix(text, "<")
		_, decimals, _ := strings.Cut(bound, ".")
		got, err := strconv.ParseFloat(bound, 64)
		off := math.Abs(got - want[i]/scale)
		if err != nil || below && want[i] >= got || !below && off > 0.500001*math.Pow10(-len(decimals)) {
			s.Errorf("%s is %q in %v, and the JSON has %v", heading, row[heading], row, want)
		}
	}
}

// throughJSON gives a result as a script would get it.
func throughJSON[T any](result *T) *T {
	read := new(T)
	if err := json.Unmarshal(must(json.Marshal(result)), read); err != nil {
		panic(err)
	}
	return read
}
