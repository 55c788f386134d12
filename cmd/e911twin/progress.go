package main

import (
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/e911twin/e911twin/internal/textfmt"
)

// progressBar draws on standard error if that is a terminal, and otherwise does nothing.
type progressBar struct {
	out   io.Writer
	unit  string
	last  time.Time
	drawn bool
}

func newProgressBar(cmd *cobra.Command, unit string) *progressBar {
	bar := &progressBar{unit: unit, last: time.Now()}
	if file, ok := cmd.ErrOrStderr().(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		bar.out = file
	}
	return bar
}

func (b *progressBar) update(done, most float64) {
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

func (b *progressBar) clear() {
	if b.drawn {
		fmt.Fprint(b.out, "\r\x1b[K")
	}
	b.drawn = false
}
