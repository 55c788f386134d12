package changeplan

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
)

// hintFor is a clause that helps with an id that names no step.
func (c *Change) hintFor(id string) string {
	var ids, owners []string
	for _, s := range c.steps {
		ids = append(ids, s.id)
		if s.owner != "" {
			owners = union(owners, []string{s.owner})
		}
	}
	for _, owner := range owners {
		if strings.HasSuffix(owner, ":"+id) {
			return "; for all of its steps, write " + owner
		}
	}
	if why := c.whyNoStep(id); why != "" {
		return "; " + why
	}
	if len(ids) == 0 {
		return ""
	}
	return cmp.Or(scenario.Suggest(id, slices.Concat(ids, owners)), "; it has "+some(ids))
}

// whyNoStep explains an id that either scenario has, and that is therefore no misspelling. It is empty for any other.
func (c *Change) whyNoStep(id string) string {
	name := id[strings.Index(id, ":")+1:]
	before := c.from.net
	after := c.to.net
	wasThere := has(before, id)
	switch isThere := has(after, id); {
	case !wasThere && !isThere:
		return ""
	case !isThere:
		return fmt.Sprintf("%s does not have %s, so it is removed last", after.Scenario.File, name)
	case lacksTrunks(after, name):
		return fmt.Sprintf("%s has no trunk group into %s", after.Scenario.File, name)
	case !wasThere:
		return fmt.Sprintf("%s is new, so it is added before the tests", name)
	default:
		return fmt.Sprintf("nothing about %s changes under load", name)
	}
}

// has reports whether a network has what a step's id names.
func has(net *network.Network, id string) bool {
	prefix := id[:strings.Index(id, ":")+1]
	name := id[len(prefix):]
	node, isNode := net.NodeNamed(name)
	_, isGroup := net.GroupNamed(name)
	_, isCarrier := net.CarrierNamed(name)
	switch prefix {
	case "":
		return isNode || isGroup || isCarrier
	case psapPrefix:
		return isNode && net.Nodes[node].Role == network.RolePSAP
	case carrierPrefix:
		return isCarrier
	case "records:":
		return isNode && net.Nodes[node].Role == network.RoleSwitch
	case "esn:":
		return slices.ContainsFunc(net.Scenario.ESNs, func(e scenario.ESN) bool { return strconv.Itoa(e.ESN) == name })
	default:
		return false
	}
}

func lacksTrunks(net *network.Network, name string) bool {
	id, exists := net.NodeNamed(name)
	return exists && net.Nodes[id].Role == network.RolePSAP && len(net.Nodes[id].Ports) == 0
}
