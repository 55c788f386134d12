package network

import (
	"strings"

	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/proto/isup"
)

// checkPointCodes warns of two offices that a capture could not tell apart.
func (b *builder) checkPointCodes() {
	owners := map[isup.PointCode]string{}
	for _, node := range b.Nodes {
		if !node.Role.HasPointCode() {
			continue
		}
		if first, taken := owners[node.PointCode]; taken {
			b.problems.Warnf(b.declared[scenario.ID(node.ID)], "%s has the same point code as %s, %v", node.ID, first,
				node.PointCode)
		}
		owners[node.PointCode] = node.ID
	}
}

// checkListeners warns of two services that could not both start on one machine.
func (b *builder) checkListeners() {
	owners := map[string]string{}
	for _, node := range b.Nodes {
		address := node.Listen
		if node.PSAP != nil && node.PSAP.CAD != nil {
			address = node.PSAP.CAD.Listen
		}
		if node.SIP != nil {
			address = string(node.SIP.Listen)
		}
		if address == "" || strings.HasSuffix(address, ":0") {
			continue
		}
		if strings.HasPrefix(address, ":") {
			address = "127.0.0.1" + address
		}
		// Each container has its own interfaces, so several services may listen on the same wildcard address.
		if first, taken := owners[address]; taken && !strings.HasPrefix(address, "0.0.0.0:") {
			b.problems.Warnf(b.declared[scenario.ID(node.ID)],
				"%s listens on %s, as %s does, so they cannot run live on one machine", node.ID, address, first)
		}
		owners[address] = node.ID
	}
}
