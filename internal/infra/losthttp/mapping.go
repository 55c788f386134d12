package losthttp

import (
	"fmt"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/proto/lost"
	"github.com/e911twin/e911twin/proto/sipmsg"
)

const (
	// psapDomain is reserved, so that the made-up URIs of PSAPs lead nowhere.
	psapDomain = "psap.e911twin.invalid"
	// MappingLifetime is short, so that clients soon notice other boundaries.
	MappingLifetime = time.Minute
)

// MappingOf is the mapping to a PSAP. With none, for an area whose name is no PSAP's, it has no URI.
func MappingOf(net *network.Network, psap network.NodeID, lastUpdated time.Time) lost.Mapping {
	mapping := lost.Mapping{
		DisplayName:   "an area of no PSAP in the scenario",
		Service:       emergencyService,
		ServiceNumber: "911",
		SourceID:      "unknown",
		LastUpdated:   lastUpdated,
		Expires:       time.Now().Add(MappingLifetime),
	}
	if psap != 0 {
		node := &net.Nodes[psap]
		mapping.DisplayName = displayNameOf(node)
		mapping.URI = uriOf(node)
		mapping.SourceID = node.ID
	}
	return mapping
}

func displayNameOf(node *network.Node) string {
	if node.PSAP.Name == node.ID {
		return node.ID
	}
	return fmt.Sprintf("%s (%s)", node.PSAP.Name, node.ID)
}

func uriOf(node *network.Node) string {
	if node.PSAP.Equipment != nil {
		return string(node.PSAP.Equipment.URI)
	}
	return "sip:" + url.QueryEscape(node.ID) + "@" + psapDomain
}

// PSAPOf finds the PSAP that a mapping stands for, or returns false. It tries the surest evidence first, and passes
// over any that fits more than one PSAP. A name counts only whole, since a wrong guess would route a call.
func PSAPOf(net *network.Network, mapping lost.Mapping) (network.NodeID, bool) {
	withoutHeaders, _, _ := strings.Cut(mapping.URI, "?")
	target, _ := sipmsg.ParseTarget(withoutHeaders) // Any other URI has no user and no host.
	firstLabel, _, _ := strings.Cut(target.Host, ".")
	hasID := func(text string) func(*network.Node) bool {
		return func(node *network.Node) bool { return strings.EqualFold(text, node.ID) }
	}
	for _, fits := range []func(*network.Node) bool{
		func(node *network.Node) bool { return mapping.URI == uriOf(node) },
		func(node *network.Node) bool { return isEquipmentOf(node, target) },
		func(node *network.Node) bool { return mapping.DisplayName == displayNameOf(node) },
		hasID(target.PlainUser()),
		hasID(target.Host),
		hasID(mapping.DisplayName),
		func(node *network.Node) bool { return strings.EqualFold(mapping.DisplayName, node.PSAP.Name) },
		hasID(firstLabel),
	} {
		fitting := slices.DeleteFunc(slices.Clone(net.NodesOf(network.RolePSAP)), func(id network.NodeID) bool {
			return !fits(&net.Nodes[id])
		})
		if len(fitting) == 1 {
			return fitting[0], true
		}
	}
	return 0, false
}

func isEquipmentOf(node *network.Node, target sipmsg.Target) bool {
	equipment := node.PSAP.Equipment
	return equipment != nil && target.User == equipment.Target.User && target.HostPort() == equipment.Target.HostPort()
}
