package inventory

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/e911twin/e911twin/internal/model/network"
)

var notInID = regexp.MustCompile(`[^\pL\pN_./ -]+`)

// assignIDs keeps the inventory's names wherever a scenario allows them. Groups come first, as orders cite them.
func (n *Network) assignIDs() error {
	taken := map[string]bool{network.DataSystemID: true}
	var renamed []string
	claim := func(name string) string {
		const longest = 64
		plain := []rune(strings.Trim(notInID.ReplaceAllString(name, "_"), "./ -"))
		if len(plain) > longest {
			plain = plain[:longest-4]
		}
		id := strings.TrimSpace(string(plain))
		for count := 2; id == "" || taken[id]; count++ {
			id = fmt.Sprintf("%s_%d", string(plain[:min(len(plain), longest-6)]), count)
		}
		taken[id] = true
		if id != name {
			renamed = append(renamed, fmt.Sprintf("%q is %s", name, id))
		}
		return id
	}
	for _, g := range n.groups {
		g.id = claim(g.name)
	}
	for _, o := range n.offices {
		o.id = claim(o.name)
	}
	if len(renamed) > 0 {
		n.assume("Some names cannot be ids, which are unique and have few signs: %s.", listed(renamed))
	}
	return nil
}
