package export

import (
	"context"
	"sync/atomic"
	"time"

	"go.opentelemetry.io/otel/sdk/metric/metricdata"

	"github.com/e911twin/e911twin/internal/infra/telemetry"
	"github.com/e911twin/e911twin/internal/model/network"
)

// Elements is a source of metrics for some of a network's elements.
type Elements struct {
	Net  *network.Network
	Read func(context.Context) []telemetry.Figures
}

// Export adds the elements that this process serves.
func (e *Exporters) Export(own Elements) {
	e.pushed.elements.Store(&own)
	e.Show(own)
}

// Show adds elements that other processes serve. They are offered to Prometheus only: those processes send their own
// OTLP, which would otherwise be counted twice.
func (e *Exporters) Show(others Elements) { e.scraped.elements.Store(&others) }

// producer supplies the elements' metrics, which are empty until the process has loaded its network.
type producer struct {
	began    time.Time
	elements atomic.Pointer[Elements]
}

func (p *producer) Produce(ctx context.Context) ([]metricdata.ScopeMetrics, error) {
	elements := p.elements.Load()
	if elements == nil {
		return nil, nil
	}
	return []metricdata.ScopeMetrics{telemetry.Metrics(elements.Net, p.began, elements.Read(ctx))}, nil
}
