// Package progress shows how far a long command has got.
package progress

import (
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"golang.org/x/term"

	"github.com/e911twin/e911twin/internal/textfmt"
)

// Bar draws on a terminal, and does nothing on any other output.
type Bar struct {
	out   io.Writer
	unit  string
	last  time.Time
	drawn bool
}

// NewBar returns a bar that counts in the given unit, such as "calls".
func NewBar(out io.Writer, unit string) *Bar {
	bar := &Bar{unit: unit, last: time.Now()}
	if file, ok := out.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		bar.out = file
	}
	return bar
}

// Update redraws the bar, at most ten times a second.
func (b *Bar) Update(done, most float64) {
	const width = 30
	if b.out == nil || time.Since(b.last) < 100*time.Millisecond {
		return
	}
	filled := int(width * min(1, done/max(most, 1)))
	fmt.Fprintf(b.out, "\r[%s%s] %s of about %s %s at most\x1b[K",
		strings.Repeat("#", filled), strings.Repeat("-", width-filled), textfmt.Count(uint64(done)),
		textfmt.Count(uint64(most)), b.unit)
	b.last = time.Now()
	b.drawn = true
}

// Clear erases the bar.
func (b *Bar) Clear() {
	if b.drawn {
		fmt.Fprint(b.out, "\r\x1b[K")
	}
	b.drawn = false
}
