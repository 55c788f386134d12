package fixedwidth

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

var plainForms = strings.NewReplacer("Œ", "OE", "Æ", "AE", "ß", "SS", "Ø", "O", "Ł", "L", "Đ", "D",
	"’", "'", "‘", "'", "“", `"`, "”", `"`, "–", "-", "—", "-", "‐", "-", "−", "-", "⁄", "/")

// Fold writes text as record files want it: in upper case, without accents or typographic marks, and with
// single spaces. A character that has no plain form stays, for the caller to refuse.
func Fold(text string) string {
	// Without the space, 12½ would decompose to 121/2.
	text = vulgarFractions.Replace(text)
	bare := strings.Map(func(c rune) rune {
		if unicode.In(c, unicode.Mn, unicode.Cf) {
			return -1
		}
		return unicode.ToUpper(c)
	}, norm.NFKD.String(text))
	return strings.Join(strings.Fields(plainForms.Replace(norm.NFC.String(bare))), " ")
}

var vulgarFractions = strings.NewReplacer("½", " 1/2", "¼", " 1/4", "¾", " 3/4")
