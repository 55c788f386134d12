package table

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// cellFormat is what a workbook's number format says about a number's meaning.
type cellFormat struct {
	date, clock bool
	// digits is the width of a format such as 00000, which shows an ESN's leading zeros.
	digits int
}

func (b *workbook) readStyles(name string) error {
	if b.parts[name] == nil {
		return nil
	}
	type format struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var styles struct {
		Custom []format `xml:"numFmts>numFmt"`
		Cells  []format `xml:"cellXfs>xf"`
	}
	if err := b.decodePart(name, &styles); err != nil {
		return err
	}
	custom := map[int]cellFormat{}
	for _, f := range styles.Custom {
		custom[f.ID] = formatOf(f.Code)
	}
	for _, cell := range styles.Cells {
		f, ok := custom[cell.ID]
		id := cell.ID
		if !ok { // the built-in formats of ECMA-376 part 1, 18.8.30
			f.date = id >= 14 && id <= 17 || id == 22 || id >= 27 && id <= 31 || id == 36 || id >= 50 && id <= 58
			f.clock = id >= 18 && id <= 22 || id >= 32 && id <= 35 || id >= 45 && id <= 47
		}
		b.styles = append(b.styles, f)
	}
	return nil
}

// formatLiteral matches quoted and escaped text, and any bracket but elapsed time such as [h].
var formatLiteral = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*[^\]hms][^\]]*\]`)

func formatOf(code string) cellFormat {
	if len(code) <= 20 && strings.Trim(code, "0") == "" {
		return cellFormat{digits: len(code)}
	}
	code = formatLiteral.ReplaceAllString(strings.ToLower(code), "")
	// On its own m is the month, and in brackets it is elapsed minutes.
	isClock := strings.ContainsAny(code, "hs") || strings.Contains(code, "[m")
	return cellFormat{date: strings.ContainsAny(code, "yd"), clock: isClock}
}

// showNumber spells a stored number in full, whatever its format hides: a date keeps its seconds.
func (b *workbook) showNumber(stored string, style int) string {
	value, err := strconv.ParseFloat(stored, 64)
	if err != nil {
		return stored
	}
	var format cellFormat
	if style >= 0 && style < len(b.styles) {
		format = b.styles[style]
	}
	const lastDay, longestElapsed, msPerDay = 2958465, 366, 86_400_000
	if !format.date && !format.clock || !(value >= 0 && value <= lastDay) {
		// A spreadsheet shows 15 digits; those beyond are the noise of binary fractions.
		if value != math.Trunc(value) {
			value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'g', 15, 64), 64)
		}
		text := strconv.FormatFloat(value, 'f', -1, 64)
		if allDigits(text) && len(text) < format.digits {
			text = strings.Repeat("0", format.digits-len(text)) + text
		}
		return text
	}
	ms := int64(math.Round(value * msPerDay))
	if value < 1 || !format.date && value < longestElapsed {
		return fmt.Sprintf("%02d:%s", ms/3_600_000, time.UnixMilli(ms).UTC().Format("04:05.999"))
	}
	epoch := time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
	if b.is1904 {
		epoch = time.Date(1904, time.January, 1, 0, 0, 0, 0, time.UTC)
	}
	moment := time.UnixMilli(epoch.UnixMilli() + ms).UTC()
	if !format.clock && ms%msPerDay == 0 {
		return moment.Format(time.DateOnly)
	}
	return moment.Format("2006-01-02 15:04:05.999")
}
