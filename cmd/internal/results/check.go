// Package results holds the text and JSON output of the commands that have no package of their own.
package results

import (
	"fmt"
	"io"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/textfmt"
)

// Check is the result of validating a scenario.
type Check struct {
	Valid    bool               `json:"valid"`
	Errors   []scenario.Problem `json:"errors"`
	Warnings []scenario.Problem `json:"warnings"`

	net *network.Network
}

// NewCheck returns the result for a scenario's problems. The network is nil if the scenario is not valid.
func NewCheck(net *network.Network, problems *scenario.Problems) Check {
	return Check{
		Valid:    net != nil,
		Errors:   append([]scenario.Problem{}, problems.Errors...),
		Warnings: append([]scenario.Problem{}, problems.Warnings...),
		net:      net,
	}
}

// WriteText sums up a valid scenario. The errors of an invalid one go to standard error.
func (r Check) WriteText(w io.Writer) error {
	if !r.Valid {
		return nil
	}
	file := r.net.Scenario
	_, err := fmt.Fprintf(w, "%s is valid, with %s: %s, %s, %s, %s, %s.\n", textfmt.Plain(r.net.Name),
		textfmt.Plural(len(r.Warnings), "warning"),
		textfmt.Plural(len(file.Switches), "switch"), textfmt.Plural(len(file.Tandems), "tandem"),
		textfmt.Plural(len(file.PSAPs), "PSAP"),
		textfmt.Plural(len(file.TrunkGroups), "trunk group"), textfmt.Plural(len(file.Sectors), "sector"))
	return err
}
