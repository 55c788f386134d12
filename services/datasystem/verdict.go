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

// finding is a fault in a field of the record being judged.
type finding struct {
	code         Code
	key          fixedwidth.Key
	problem, fix string
}

// verdict is the judgement of one record, as it is being reached.
type verdict struct {
	*rules
	company *Company
	record  fixedwidth.Record
	// known says that the number is posted already. It may have been ported, so its exchange is not checked.
	known bool
	// explain asks for suggestions, which are too slow to make for faults that nobody will read.
	explain bool

	outcome  outcome
	esn      int
	findings []finding // go back to the carrier with their codes
	advice   []finding // do not
	// image is the posted record, where it goes back with the error (Table H, 702 and 711).
	image *Entry
}

// rules are what a record is held against. With no guide, nothing is configured and only the record's own form is
// judged.
type rules struct {
	config *Config
	guide  *guide
}

func (v *verdict) get(key fixedwidth.Key) string { return v.record.Get(key) }

// reject keeps only the first fault of a field.
func (v *verdict) reject(code Code, key fixedwidth.Key, problem, fix string) {
	v.outcome = rejected
	if !v.faulted(key) {
		v.findings = append(v.findings, finding{code, key, problem, fix})
	}
}

func (v *verdict) require(ok bool, code Code, key fixedwidth.Key, problem, fix string) bool {
	if !ok {
		v.reject(code, key, problem, fix)
	}
	return ok
}

func (v *verdict) advise(key fixedwidth.Key, problem, fix string) {
	v.advice = append(v.advice, finding{0, key, problem, fix})
}

func (v *verdict) faulted(keys ...fixedwidth.Key) bool {
	return slices.ContainsFunc(v.findings, func(f finding) bool { return slices.Contains(keys, f.key) })
}

func (v *verdict) fault(line int, f finding) fixedwidth.Fault {
	fault := v.record.Fault(line, f.key, f.problem, f.fix)
	fault.Code = int(f.code)
	return fault
}

// number is zero unless the record's is ten digits.
func (v *verdict) number() nanp.Number {
	number, _ := nanp.FromDigits(NumberOf(v.record))
	return number
}

// checkBlocks keeps a company to its own pools and ESRD blocks, if it has any blocks, and out of the others'.
func (v *verdict) checkBlocks(code Code, key fixedwidth.Key) {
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

// locate finds the address in the guide and sets the ESN.
func (v *verdict) locate() {
	switch {
	case v.guide == nil:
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

// madeOf says that text is not empty and has only characters of the set.
func madeOf(text, set string) bool { return text != "" && strings.Trim(text, set) == "" }
