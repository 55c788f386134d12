package console

import (
	"context"
	_ "embed"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/e911twin/e911twin/internal/testenv"
)

// tab is a page in real headless Chromium.
type tab struct {
	*testing.T
	ctx context.Context
}

func openChromium(t *testing.T) tab {
	t.Helper()
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(testenv.Tool(t, "chromium")),
		chromedp.WindowSize(1440, 1000), chromedp.WSURLReadTimeout(patience))
	if os.Geteuid() == 0 {
		// Chromium has no sandbox for root, which is who a container runs as.
		options = append(options, chromedp.NoSandbox)
	}
	ctx, closeBrowser := chromedp.NewExecAllocator(context.Background(), options...)
	t.Cleanup(closeBrowser)
	ctx, closeTab := chromedp.NewContext(ctx)
	t.Cleanup(closeTab)
	must(t, chromedp.Do(ctx))
	messages := chromedp.Console(ctx)
	background(t, func(stop context.Context) error {
		defer context.AfterFunc(stop, closeTab)()
		for message, err := range messages {
			if err == nil && (message.Type == chromedp.ConsoleException ||
				strings.Contains(message.Text, "Content Security Policy")) {
				t.Errorf("the page says: %s", message.Text)
			}
		}
		return nil
	})
	return tab{t, ctx}
}

func (b tab) in(t *testing.T) tab { return tab{t, b.ctx} }

func (b tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	must(b.T, chromedp.Do(ctx, steps...))
}

func evaluate[T any](b tab, expression string) T {
	b.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	value, err := chromedp.Run(ctx, chromedp.Evaluate[T](expression, chromedp.EvalAwaitPromise))
	must(b.T, err)
	return value
}

func (b tab) visit(url string) {
	b.Helper()
	b.do(chromedp.Navigate("about:blank"), chromedp.Navigate(url))
}

// click waits for the control to be on, and uses the mouse.
func (b tab) click(selector string) {
	b.Helper()
	b.do(chromedp.Click(chromedp.CSS(selector + ":not([aria-disabled], :disabled)")))
}

// press sends keys to whatever has the focus.
func (b tab) press(keys string) {
	b.Helper()
	b.do(chromedp.KeyEvent(keys))
}

// text is what a reader sees in the elements that a selector finds.
func (b tab) text(selector string) string {
	b.Helper()
	return evaluate[string](b,
		fmt.Sprintf(`[...document.querySelectorAll(%q)].map(e => e.innerText ?? e.textContent).join('\n')`, selector))
}

// see waits until all of the texts are shown.
func (b tab) see(selector string, texts ...string) {
	b.Helper()
	deadline := time.Now().Add(patience)
	for _, text := range texts {
		for !strings.Contains(b.text(selector), text) {
			if time.Now().After(deadline) {
				b.Fatalf("%s does not show %q; the page has:\n%s", selector, text,
					strings.Join(strings.Fields(b.text("body")), " "))
			}
			time.Sleep(100 * time.Millisecond)
		}
	}
}

func (b tab) until(condition string) {
	b.Helper()
	for deadline := time.Now().Add(patience); !evaluate[bool](b, condition); time.Sleep(100 * time.Millisecond) {
		if time.Now().After(deadline) {
			b.Fatalf("it never holds that %s", condition)
		}
	}
}

// tabTo presses Tab until a control has the focus.
func (b tab) tabTo(selector string) {
	b.Helper()
	for range 150 {
		if evaluate[bool](b, fmt.Sprintf(`document.activeElement.matches(%q)`, selector)) {
			return
		}
		b.press("\t")
	}
	b.Fatalf("the Tab key does not reach %s", selector)
}

// checkPage holds for every page: text is text, each control has a name, and nothing comes from elsewhere.
func (b tab) checkPage() {
	b.Helper()
	b.see(".brand", "drill <img src=x>")
	b.checkLayout()
	b.findNone(map[string]string{
		"markup from a user's text": `[...document.querySelectorAll('img[src=x], i')].map(e => e.outerHTML)`,
		"a control with no name": `[...document.querySelectorAll('button, a, input, select, progress, iframe')]
			.filter(e => !(e.ariaLabel || e.title || e.labels?.length || e.textContent.trim())).map(e => e.outerHTML)`,
		"a fetch from outside": `performance.getEntriesByType('resource').map(r => r.name).filter(name => !name.startsWith(location.origin))`,
	})
}

//go:embed testdata/illegible.js
var illegible string

func (b tab) checkLayout() {
	b.Helper()
	b.findNone(map[string]string{
		"illegible text":    illegible,
		"a sideways scroll": `[document.documentElement, ...document.querySelectorAll('.map')].filter(e => e.scrollWidth > e.clientWidth).map(e => e.className + e.scrollWidth)`,
	})
}

// findNone takes, for each kind of flaw, an expression that lists them.
func (b tab) findNone(flaws map[string]string) {
	b.Helper()
	for fault, expression := range flaws {
		if found := evaluate[[]string](b, expression); len(found) > 0 {
			b.Errorf("at a width of %d the page has %s: %q", evaluate[int](b, "innerWidth"), fault, found)
		}
	}
}
