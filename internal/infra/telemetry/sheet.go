package telemetry

import (
	"slices"
	"strings"
	"time"

	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/sdk/metric/metricdata"
)

type instrument struct{ name, unit, description string }

// sheet collects data points in OpenTelemetry's form. The API's instruments cannot be used, because they cannot export
// a histogram that another process has filled.
type sheet struct {
	began, now time.Time
	// element is an attribute of every point.
	element    attribute.KeyValue
	gauges     map[instrument][]metricdata.DataPoint[float64]
	counters   map[instrument][]metricdata.DataPoint[int64]
	histograms map[instrument][]metricdata.HistogramDataPoint[float64]
}

func newSheet(began time.Time) *sheet {
	return &sheet{
		began:      began,
		now:        time.Now(),
		gauges:     map[instrument][]metricdata.DataPoint[float64]{},
		counters:   map[instrument][]metricdata.DataPoint[int64]{},
		histograms: map[instrument][]metricdata.HistogramDataPoint[float64]{},
	}
}

func (s *sheet) set(labels []attribute.KeyValue) attribute.Set {
	return attribute.NewSet(append(labels, s.element)...)
}

func (s *sheet) gauge(of instrument, value float64, labels ...attribute.KeyValue) {
	s.gauges[of] = append(s.gauges[of], metricdata.DataPoint[float64]{
		Attributes: s.set(labels),
		Time:       s.now,
		Value:      value,
	})
}

func (s *sheet) counter(of instrument, value int64, labels ...attribute.KeyValue) {
	s.counters[of] = append(s.counters[of], metricdata.DataPoint[int64]{
		Attributes: s.set(labels),
		StartTime:  s.began,
		Time:       s.now,
		Value:      value,
	})
}

func (s *sheet) histogram(of instrument, h Histogram, labels ...attribute.KeyValue) {
	s.histograms[of] = append(s.histograms[of], metricdata.HistogramDataPoint[float64]{
		Attributes:   s.set(labels),
		StartTime:    s.began,
		Time:         s.now,
		Count:        h.Count,
		Sum:          h.Sum,
		Bounds:       bounds[:],
		BucketCounts: h.Buckets[:],
	})
}

func (s *sheet) metrics() (all []metricdata.Metrics) {
	add := func(of instrument, data metricdata.Aggregation) {
		all = append(all, metricdata.Metrics{Name: of.name, Unit: of.unit, Description: of.description, Data: data})
	}
	for of, points := range s.gauges {
		add(of, metricdata.Gauge[float64]{DataPoints: points})
	}
	for of, points := range s.counters {
		add(of, metricdata.Sum[int64]{
			DataPoints:  points,
			Temporality: metricdata.CumulativeTemporality,
			IsMonotonic: true,
		})
	}
	for of, points := range s.histograms {
		add(of, metricdata.Histogram[float64]{DataPoints: points, Temporality: metricdata.CumulativeTemporality})
	}
	slices.SortFunc(all, func(a, b metricdata.Metrics) int { return strings.Compare(a.Name, b.Name) })
	return all
}
