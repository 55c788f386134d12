package psap

import (
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
)

// reconfigure takes on a cutover's staffing and answer times, or goes back to the first ones. Calls that have a
// position keep it.
func (p *PSAP) reconfigure(m *event.Message) {
	if m.Extra == nil || m.Extra.Fault.Effect != network.Reconfigured || p.world.Net.Later == nil {
		return
	}
	p.config = p.world.Net.Nodes[p.self].PSAP
	if m.Kind == event.Fail {
		p.config = p.world.Net.Later.Nodes[p.self].PSAP
	}
	p.world.Cancel(&p.shiftTimer)
}
