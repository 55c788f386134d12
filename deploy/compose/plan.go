// Package compose writes a Compose project that runs a scenario with each element in a container of its own.
package compose

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"regexp"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/infra/losthttp"
	"github.com/e911twin/e911twin/internal/infra/mlphttp"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/services/datasystem/web"
)

const (
	// MostElements is about what one Docker bridge can hold.
	MostElements = 1000
	bidPort      = "9300"
	heldPort     = "8985"
)

// ownNames are host names that an element cannot take: the template's services, and a name that always resolves.
var ownNames = []string{"nats", "temporal", "postgres", "datasystem", "worker", "calls", "localhost"}

// Project is what the Compose file says.
type Project struct {
	// Source is the scenario as seen from the project's directory, and Scenario as seen in a container.
	Source, Scenario string
	Mounts           []mount
	Elements         []element
	Sides            []side
	// Tokens names the variable that holds each carrier's token.
	Tokens []string
	// Closed is true if the network connects to nothing outside itself.
	Closed   bool
	Warnings []string
}

type element struct {
	Name, ID string
	Role     network.Role
	// Listen is the port for other elements, and Published one for the user's own equipment.
	Listen, Published string
	Networks          []string
}

// side is the Docker network that connects one ALI host to NATS, the PSAPs and the MPCs.
type side struct {
	Name     string
	Internal bool
}

// Plan lays out the project that is to be written in dir.
func Plan(file *scenario.File, twin *network.Network, dir string) (*Project, error) {
	p := &Project{Closed: !callsOut(file)}
	for _, carrier := range file.Carriers {
		variable := web.TokenVariable(string(carrier.ID))
		if slices.Contains(p.Tokens, variable) {
			return nil, fmt.Errorf("the carrier %q would share the variable %s with another; rename one", carrier.ID,
				variable)
		}
		p.Tokens = append(p.Tokens, variable)
	}
	if len(p.Tokens) == 0 {
		return nil, errors.New("the scenario has no carrier, so the data system would serve nobody")
	}
	for _, role := range network.Roles {
		for _, id := range twin.NodesOf(role) {
			if len(p.Elements) == MostElements && role != network.RoleData {
				return nil, fmt.Errorf("the scenario has more than the limit of %d elements for one Compose project",
					MostElements)
			}
			p.add(&twin.Nodes[id])
		}
	}
	for i := range p.Elements {
		if e := &p.Elements[i]; e.Role == network.RolePSAP || e.Role == network.RoleMPC {
			for _, side := range p.Sides {
				e.Networks = append(e.Networks, side.Name)
			}
		}
	}
	return p, p.mountInputs(file.Inputs(), dir)
}

// callsOut reports whether the scenario names an HTTP server outside the twin.
func callsOut(file *scenario.File) bool {
	carrierDoes := func(c scenario.Carrier) bool { return c.ReturnURL != "" || len(c.MLP.URLs) > 0 }
	ecrfDoes := func(e scenario.ECRF) bool { return e.URL != "" }
	switchDoes := func(s scenario.Switch) bool { return s.SIP != nil && len(s.SIP.LocationHosts) > 0 }
	return slices.ContainsFunc(file.Carriers, carrierDoes) || slices.ContainsFunc(file.ECRFs, ecrfDoes) ||
		slices.ContainsFunc(file.Switches, switchDoes)
}

func (p *Project) add(node *network.Node) {
	e := element{Name: p.nameFor(node), ID: node.ID, Role: node.Role, Networks: []string{"default"}}
	if node.SIP != nil || node.PSAP != nil && node.PSAP.Equipment != nil {
		p.Warnings = append(p.Warnings, fmt.Sprintf("the project publishes no SIP port for %s, and loopback there is "+
			"its own container's; put the equipment on the project's network, or use 'e911twin up'", node.ID))
	}
	switch node.Role {
	case network.RoleData:
		return
	case network.RoleSwitch, network.RoleTandem:
		// They have no port of their own.
	case network.RoleMPC:
		e.Listen = mlphttp.DefaultPort
	case network.RoleECRF:
		_, e.Published = splitAddress(node.Listen)
		e.Listen = cmp.Or(e.Published, losthttp.DefaultPort)
	case network.RoleLocationServer:
		_, e.Published = splitAddress(node.Listen)
		e.Listen = cmp.Or(e.Published, heldPort)
	case network.RoleALI:
		_, e.Published = splitAddress(node.Listen)
		e.Listen = cmp.Or(e.Published, bidPort)
		e.Networks = []string{"ali-link", "side-" + e.Name}
		p.Sides = append(p.Sides, side{"side-" + e.Name, p.Closed && e.Published == ""})
	case network.RolePSAP:
		if node.PSAP.CAD == nil {
			break
		}
		if host, port := splitAddress(node.PSAP.CAD.Listen); net.ParseIP(host).IsUnspecified() {
			e.Published = port
		} else {
			p.Warnings = append(p.Warnings, fmt.Sprintf("the CAD port of %s cannot be reached from outside its "+
				"container; write it as 0.0.0.0:%s, which is published on loopback", node.ID, port))
		}
	}
	p.Elements = append(p.Elements, e)
}

// splitAddress splits an address, and returns no port if the system is to choose one.
func splitAddress(address string) (host, port string) {
	host, port, _ = net.SplitHostPort(address) // The scenario's reader has checked it, and an empty one has no port.
	return host, strings.TrimLeft(port, "0")
}

var notInHostName = regexp.MustCompile(`[^a-z0-9]+`)

// nameFor makes a host name of an id, which may hold spaces and any alphabet.
func (p *Project) nameFor(node *network.Node) string {
	const longest = 40
	stem := notInHostName.ReplaceAllString(strings.ToLower(node.ID), "-")
	stem = strings.Trim(stem[:min(len(stem), longest)], "-")
	if stem == "" || stem[0] <= '9' {
		stem = strings.TrimSuffix(node.Role.String()+"-"+stem, "-")
	}
	name := stem
	for n := 2; slices.Contains(ownNames, name) ||
		slices.ContainsFunc(p.Elements, func(e element) bool { return e.Name == name }); n++ {
		name = fmt.Sprint(stem, "-", n)
	}
	return name
}
