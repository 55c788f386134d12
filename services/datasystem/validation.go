package datasystem

import (
	"slices"
	"strings"

	"github.com/e911twin/e911twin/proto/fixedwidth"
	"github.com/e911twin/e911twin/proto/nanp"
)

type outcome uint8

const (
	applied outcome = iota
	rejected
	waiting
)

// finding is a fault in one field of the record being validated.
type finding struct {
	code         Code
	key          fixedwidth.Key
	problem, fix string
}

// validation collects the faults of one record while it is validated.
type validation struct {
	*rules
	company *Company
	record  fixedwidth.Record
	// known is true if the number is already posted. It may have been ported, so its exchange is not checked.
	known bool
	// explain turns on suggestions. They are slow to compute, so only the faults that will be shown get them.
	explain bool

	outcome  outcome
	esn      int
	findings []finding // go back to the carrier with their codes
	advice   []finding // do not
	// image is the posted record, where it goes back with the error (Table H, 702 and 711).
	image *Entry
}

// rules are what a record is validated against. If the MSAG is nil, nothing is configured and only the record's own
// form is checked.
type rules struct {
	config *Config
	msag   *msag
}

func (v *validation) get(key fixedwidth.Key) string { return v.record.Get(key) }

// reject records a fault, unless the field already has one.
func (v *validation) reject(code Code, key fixedwidth.Key, problem, fix string) {
	v.outcome = rejected
	if !v.faulted(key) {
		v.findings = append(v.findings, finding{code, key, problem, fix})
	}
}

func (v *validation) require(ok bool, code Code, key fixedwidth.Key, problem, fix string) bool {
	if !ok {
		v.reject(code, key, problem, fix)
	}
	return ok
}

func (v *validation) advise(key fixedwidth.Key, problem, fix string) {
	v.advice = append(v.advice, finding{0, key, problem, fix})
}

func (v *validation) faulted(keys ...fixedwidth.Key) bool {
	return slices.ContainsFunc(v.findings, func(f finding) bool { return slices.Contains(keys, f.key) })
}

func (v *validation) fault(line int, f finding) fixedwidth.Fault {
	fault := v.record.Fault(line, f.key, f.problem, f.fix)
	fault.Code = int(f.code)
	return fault
}

// number returns the record's number, or zero if that is not ten digits.
func (v *validation) number() nanp.Number {
	number, _ := nanp.FromDigits(NumberOf(v.record))
	return number
}

// checkBlocks rejects a number in another company's pools or ESRD blocks. If this company has blocks, it also rejects a
// number outside its own pools and blocks.
func (v *validation) checkBlocks(code Code, key fixedwidth.Key) {
	number := v.number()
	switch {
	case inBlocks(v.company.ESRDBlocks, number):
	case IsWireless(v.record) && len(v.company.ESRDBlocks) > 0 && !inBlocks(v.company.Pools, number):
		v.reject(code, key, number.String()+" is outside the carrier's ESRD blocks",
			"use a number from "+someOf(v.company.ESRDBlocks))
	case slices.ContainsFunc(v.config.Companies, func(c Company) bool { return inBlocks(c.ESRDBlocks, number) }):
		v.reject(code, key, number.String()+" is in another carrier's ESRD block", "use a number of your own")
	}
}

// locate looks the address up in the MSAG, and sets the ESN.
func (v *validation) locate() {
	switch {
	case v.msag == nil:
	case isSOIR(v.record):
		v.locateSOIR()
	case IsWireless(v.record):
		v.locateWireless()
	default:
		v.locateWireline()
	}
}

const (
	digits  = "0123456789"
	letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
)

// madeOf reports whether text is not empty and has only characters of the set.
func madeOf(text, set string) bool { return text != "" && strings.Trim(text, set) == "" }
