// Package nanp holds telephone numbers of the North American Numbering Plan as plain values.
package nanp

import (
	"fmt"
	"strings"
)

// Number is a string of up to MaxDigits decimal digits, leading zeros included. The zero value is no number.
// It fits a machine word, so the call path copies and compares numbers without allocating.
type Number uint64

// MaxDigits is the longest number that E.164 allows.
const MaxDigits = 15

const lengthShift = 56

var powersOfTen = func() (powers [MaxDigits + 1]uint64) {
	powers[0] = 1
	for i := 1; i < len(powers); i++ {
		powers[i] = powers[i-1] * 10
	}
	return powers
}()

// FromValue returns the last length digits of value, filled with zeros on the left.
// A length outside 1 to MaxDigits gives no number.
func FromValue(value uint64, length int) Number {
	if length < 1 || length > MaxDigits {
		return 0
	}
	if value >= powersOfTen[length] {
		value %= powersOfTen[length]
	}
	return Number(uint64(length)<<lengthShift | value)
}

// New returns the ten-digit number NPA-NXX-LINE.
func New(npa, nxx, line int) Number {
	return FromValue(uint64(npa%1000)*1e7+uint64(nxx%1000)*1e4+uint64(line%1e4), 10)
}

// FromDigits reads digits alone, as they travel on the wire. An empty string is no number.
func FromDigits(digits string) (Number, error) {
	var value uint64
	for _, r := range digits {
		if r < '0' || r > '9' {
			return 0, fmt.Errorf("%q is not a digit", r)
		}
		value = value*10 + uint64(r-'0')
	}
	if len(digits) > MaxDigits {
		return 0, fmt.Errorf("%d digits is more than the %d of the longest telephone number", len(digits), MaxDigits)
	}
	return FromValue(value, len(digits)), nil
}

// Parse reads a ten-digit number as people write it: 416-511-0001, (416) 511 0001, +1 416.511.0001.
func Parse(text string) (Number, error) {
	digits := strings.Map(func(r rune) rune {
		if strings.ContainsRune("-–‑. \u00a0()", r) {
			return -1
		}
		return r
	}, strings.TrimPrefix(strings.TrimSpace(text), "+"))
	if len(digits) == 11 && digits[0] == '1' {
		digits = digits[1:]
	}
	number, err := FromDigits(digits)
	if err != nil || number.Len() != 10 {
		return 0, fmt.Errorf("%q is not a ten-digit number such as 416-511-0001", text)
	}
	return number, nil
}

// Len is the count of digits.
func (n Number) Len() int { return int(n >> lengthShift) }

// Value is the digits read as an integer.
func (n Number) Value() uint64 { return uint64(n) & (1<<lengthShift - 1) }

// Last keeps the final count digits, or all of them if there are fewer.
func (n Number) Last(count int) Number { return FromValue(n.Value(), min(count, n.Len())) }

// NPA is the area code of a ten-digit number.
func (n Number) NPA() int { return int(n.Value() / 1e7 % 1000) }

// NXX is the exchange code.
func (n Number) NXX() int { return int(n.Value() / 1e4 % 1000) }

// Line is the last four digits.
func (n Number) Line() int { return int(n.Value() % 1e4) }

// Digits writes the number with no punctuation.
func (n Number) Digits() string {
	if n == 0 {
		return ""
	}
	return fmt.Sprintf("%0*d", n.Len(), n.Value())
}

// String writes ten digits as NPA-NXX-LINE, and any other length as bare digits.
func (n Number) String() string {
	if n.Len() != 10 {
		return n.Digits()
	}
	return fmt.Sprintf("%03d-%03d-%04d", n.NPA(), n.NXX(), n.Line())
}

// MarshalText writes what String does.
func (n Number) MarshalText() ([]byte, error) { return []byte(n.String()), nil }

// UnmarshalText reads what MarshalText writes.
func (n *Number) UnmarshalText(text []byte) (err error) {
	*n, err = FromDigits(strings.ReplaceAll(string(text), "-", ""))
	return err
}
