package htmlreport

import (
	"path/filepath"
	"slices"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/htmlreport/chart"
)

// routingFigures draws the location servers and the ECRFs, if the network has any.
func routingFigures(net *network.Network, marks badges) (figures []figure) {
	tandems := slices.DeleteFunc(net.NodesOf(network.RoleTandem), func(id network.NodeID) bool {
		return net.Nodes[id].ByLocation == nil
	})
	if len(net.LocationServers) > 0 {
		s := hubSheet{canvas{net: net, badges: marks}, net.LocationServers}
		s.draw([3]string{"MPCs and the data system", "Location servers", "Tandems, and PSAPs on SIP"},
			append(net.NodesOf(network.RoleMPC), net.DataSystem), slices.Concat(tandems, psapsOnSIP(net)))
		figures = append(figures, figure{
			"Location servers.", "They give a caller's position to the tandem that routes the call, and by HELD to a " +
				"PSAP on SIP.", s.Drawing,
		})
	}
	if len(net.ECRFs) > 0 {
		s := hubSheet{canvas{net: net, badges: marks}, net.ECRFs}
		s.draw([3]string{"Tandems", "ECRFs", "Their boundaries"}, tandems, nil)
		for rank, ecrf := range net.ECRFs {
			y := s.level(rank)
			const left = fullWidth - peerWidth - 1
			s.Line("link", chart.Point{X: (fullWidth + elementWidth) / 2, Y: y}, chart.Point{X: left, Y: y})
			s.Label("", left+6, y, peerWidth-6, boundariesName(&net.Nodes[ecrf]))
		}
		figures = append(figures, figure{
			"ECRFs.", "A tandem asks them in turn, by LoST, which PSAP serves a position.", s.Drawing,
		})
	}
	return figures
}

func psapsOnSIP(net *network.Network) []network.NodeID {
	return slices.DeleteFunc(net.NodesOf(network.RolePSAP), func(id network.NodeID) bool {
		return !slices.ContainsFunc(net.Nodes[id].Ports, func(port network.GroupID) bool {
			return net.Groups[port].Signalling.IsSIP()
		})
	})
}

func boundariesName(ecrf *network.Node) string {
	switch {
	case ecrf.URL != "" && ecrf.Boundaries != nil:
		return "outside, in a live run"
	case ecrf.Boundaries != nil:
		return filepath.Base(ecrf.Boundaries.File)
	default:
		return "outside the twin"
	}
}
