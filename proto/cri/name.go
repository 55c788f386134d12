package cri

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// MaxSequence is the last file sequence number. The next is 1.
const MaxSequence = 99999

// Name is an incoming file's name, CO99999I.
type Name struct {
	CompanyCode string
	Sequence    int
}

var (
	namePattern = regexp.MustCompile(`^([A-Z]{2})([0-9]{5})I$`)
	nearName    = regexp.MustCompile(`^([A-Z]{2})([0-9]{1,5})I`)
)

// ParseName reads a name that has no directory.
func ParseName(text string) (Name, error) {
	if parts := namePattern.FindStringSubmatch(text); parts != nil {
		sequence, _ := strconv.Atoi(parts[2])
		return Name{parts[1], sequence}, nil
	}
	example := "as in AB00001I"
	if parts := nearName.FindStringSubmatch(strings.ToUpper(text)); parts != nil {
		example = fmt.Sprintf("so call it %s%05sI", parts[1], parts[2])
	}
	return Name{}, fmt.Errorf(
		"the name %q is not a two-letter company code, five digits and I, in upper case with no extension, %s", text,
		example)
}

func (n Name) String() string { return fmt.Sprintf("%s%05dI", n.CompanyCode, n.Sequence) }

// Return names the Error Return file. Bell adds a second sequence number and Aliant does not.
func (n Name) Return(layout *Layout, serial int) string {
	name := fmt.Sprintf("%s%05dE", n.CompanyCode, n.Sequence)
	if layout.Aliant {
		return name
	}
	return fmt.Sprintf("%s.%05d", name, serial)
}
