package live

import (
	"context"
	"sync"

	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/internal/infra/telemetry"
)

// Figures collects every element's statistics. It asks them all at once, so that hung elements cost only one time-out.
func (n *Network) Figures(ctx context.Context) []telemetry.Figures {
	elements := n.Elements()
	all := make([]telemetry.Figures, len(elements))
	var asking sync.WaitGroup
	for i, id := range elements {
		asking.Go(func() {
			var err error
			if all[i], err = bus.Ask[struct{}, telemetry.Figures](ctx, n.Bus, bus.FiguresOf(id), struct{}{},
				askWait); err != nil {
				all[i] = telemetry.Figures{Element: id, Absent: true}
			}
		})
	}
	asking.Wait()
	return all
}
