package table

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
)

var separatorLine = regexp.MustCompile(`^"?(?i:sep)=([\t -~])"?[,;]*[\r\n]`)

// startText tries each separator on the start of the file, and keeps the one that gives the widest header.
func (r *Reader) startText(in *bufio.Reader) (err error) {
	if r.decoder, err = newDecoder(in, r.options.Encoding); err != nil {
		return err
	}
	head, err := io.ReadAll(io.LimitReader(r.decoder, MaxRowBytes+2))
	if err != nil {
		return err
	}
	separators := []byte(",;\t|")
	if declared := separatorLine.FindSubmatch(head); declared != nil {
		separators = declared[1]
	}
	best := -1
	for _, separator := range separators {
		row, err := findHeader(newDelimited(bytes.NewReader(head), separator), r.options)
		score := row.filled()
		if err == nil {
			score += MaxColumns
		}
		if score > best {
			best = score
			r.separator = separator
		}
	}
	r.source = newDelimited(io.MultiReader(bytes.NewReader(head), r.decoder), r.separator)
	seen := &recording{source: r.source}
	r.header, err = findHeader(seen, r.options)
	if errors.Is(err, ErrNoHeader) && r.startAtData(seen) {
		return nil
	}
	if err != nil && bytes.Count(head, []byte{0}) > len(head)/1000 {
		return errors.New("this is not a CSV, TSV or XLSX file")
	}
	return err
}

// delimited splits text into rows. encoding/csv will not do: it does not end lines at a bare CR,
// has no bound on a row, and when it tolerates stray quotes an unclosed one swallows the file.
type delimited struct {
	lines     *bufio.Scanner
	separator string
	line      int
	width     int
}

func newDelimited(in io.Reader, separator byte) *delimited {
	lines := bufio.NewScanner(in)
	lines.Buffer(make([]byte, 64<<10), MaxRowBytes)
	lines.Split(scanLine)
	return &delimited{lines: lines, separator: string(separator)}
}

func (d *delimited) next() (Row, error) {
	for {
		rest, err := d.nextLine()
		if err != nil {
			return Row{}, err
		}
		if rest == "" {
			continue
		}
		row := Row{Line: d.line, cells: make([]string, 0, d.width)}
		for more := true; more; {
			var cell string
			if cell, rest, more, err = d.cutCell(rest); err != nil {
				return Row{}, err
			}
			cell = clean(cell)
			if len(row.cells) < MaxColumns {
				row.cells = append(row.cells, cell)
			} else if cell != "" {
				return Row{}, fmt.Errorf("line %d has more than the limit of %d columns", row.Line, MaxColumns)
			}
		}
		if slices.ContainsFunc(row.cells, isFilled) {
			d.width = len(row.cells)
			return row, nil
		}
	}
}

// cutCell takes the first cell off a line, reading further lines if it is quoted.
func (d *delimited) cutCell(line string) (cell, rest string, more bool, err error) {
	rest, quoted := strings.CutPrefix(strings.TrimLeft(line, " "), `"`)
	if !quoted {
		cell, rest, more = strings.Cut(line, d.separator)
		return cell, rest, more, nil
	}
	opened := d.line
	var text strings.Builder
	for text.Len() <= MaxRowBytes {
		inside, after, closed := strings.Cut(rest, `"`)
		text.WriteString(inside)
		if !closed {
			text.WriteByte('\n')
			if rest, err = d.nextLine(); errors.Is(err, io.EOF) {
				break
			} else if err != nil {
				return "", "", false, err
			}
			continue
		}
		if strings.HasPrefix(after, `"`) {
			text.WriteByte('"')
			rest = after[1:]
			continue
		}
		tail, rest, more := strings.Cut(after, d.separator)
		if clean(tail) == "" {
			return text.String(), rest, more, nil
		}
		if d.line == opened {
			return `"` + text.String() + `"` + tail, rest, more, nil // "North" tower: the quotes are text
		}
		break
	}
	return "", "", false, fmt.Errorf("line %d: a quote is opened and not closed", opened)
}
