// Package textfmt writes numbers and tables for people.
package textfmt

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Count groups thousands: 41,217.
func Count[T ~int | ~int32 | ~int64 | ~uint64](n T) string {
	digits := fmt.Sprint(n)
	for i := len(digits) - 3; i > 0 && digits[i-1] != '-'; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

// Plural is a count with its noun: 1 call, 2 calls.
func Plural[T ~int | ~int32 | ~int64 | ~uint64](n T, noun string) string {
	switch {
	case n == 1:
	case strings.HasSuffix(noun, "ch"):
		noun += "es"
	default:
		noun += "s"
	}
	return Count(n) + " " + noun
}

// Figure keeps three significant digits, and never uses an exponent.
func Figure(x float64) string {
	if x == 0 {
		return "0"
	}
	// A value that rounds up to a power of ten gets the decimal places of that power.
	return strconv.FormatFloat(x, 'f', max(0, 2-int(math.Floor(math.Log10(math.Abs(x)/0.9995)))), 64)
}

// Percent formats a share. It prints 0% and 100% only for exactly 0 and 1.
func Percent(share float64) string {
	switch {
	case share == 0 || share == 1:
		return fmt.Sprintf("%.0f%%", 100*share)
	case share > 0.9994 && share < 1:
		return ">99.9%"
	case share < 0.01:
		return strconv.FormatFloat(100*share, 'f', max(1, -int(math.Floor(math.Log10(100*share)))+1), 64) + "%"
	default:
		return fmt.Sprintf("%.1f%%", 100*share)
	}
}

// Seconds writes a delay.
func Seconds(s float64) string {
	if s > 0 && s < 1 {
		return Figure(1000*s) + " ms"
	}
	return Figure(s) + " s"
}

// Grade names a grade of service: P.001.
func Grade(target float64) string {
	return "P" + strings.TrimPrefix(strconv.FormatFloat(target, 'f', -1, 64), "0")
}

// Plain removes the control characters with which a user's text could affect a terminal or break a line.
func Plain(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}

// Table lines up rows of cells. align has an l or an r for each column.
func Table(align string, rows [][]string) string {
	widths := make([]int, len(align))
	for _, row := range rows {
		for i, cell := range row {
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
		}
	}
	var text strings.Builder
	for _, row := range rows {
		var line string
		for i, cell := range row {
			width := widths[i]
			if align[i] == 'l' {
				width = -width
			}
			line += fmt.Sprintf("%*s  ", width, Plain(cell))
		}
		text.WriteString(strings.TrimRight(line, " ") + "\n")
	}
	return text.String()
}
