// Package export sets up OpenTelemetry's SDK for a process: OTLP as the OTEL_* variables say, and Prometheus.
package export

import (
	"context"
	"crypto/rand"
	"errors"
	"log/slog"
	"net/http"
	"sync"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"
	"go.opentelemetry.io/otel"
	"go.opentelemetry.io/otel/attribute"
	otelprometheus "go.opentelemetry.io/otel/exporters/prometheus"
	"go.opentelemetry.io/otel/sdk/metric"
	"go.opentelemetry.io/otel/sdk/resource"
	"go.opentelemetry.io/otel/sdk/trace"

	"github.com/e911twin/e911twin/internal/version"
)

// flushWait is less than the time that a child process gets to end by itself.
const flushWait = 3 * time.Second

// Options describe the process.
type Options struct {
	// Service is its name, unless OTEL_SERVICE_NAME gives another.
	Service string
	// Scraped turns on Exporters.Prometheus.
	Scraped bool
}

// Exporters are the exporters that were configured. With none, the global providers stay as no-ops.
type Exporters struct {
	Prometheus http.Handler
	shutdowns  []func(context.Context) error
	// pushed goes by OTLP, and scraped to Prometheus.
	pushed, scraped producer
}

// Start sets up the exporters. It fails on an invalid variable, but not on an unreachable collector.
func Start(ctx context.Context, options Options) (*Exporters, error) {
	e := &Exporters{pushed: producer{began: time.Now()}, scraped: producer{began: time.Now()}}
	forTraces, err := traces.protocol()
	if err != nil {
		return nil, err
	}
	forMetrics, err := metrics.protocol()
	if err != nil {
		return nil, err
	}
	if forTraces == off && forMetrics == off && !options.Scraped {
		return e, nil
	}
	otel.SetErrorHandler(warnOnce())
	process, err := resource.New(ctx, resource.WithTelemetrySDK(), resource.WithHost(), resource.WithProcessPID(),
		resource.WithAttributes(
			attribute.String("service.name", options.Service), attribute.String("service.version", version.String()),
			attribute.String("service.instance.id", rand.Text()),
		), resource.WithFromEnv())
	if err != nil {
		otel.Handle(err)
	}
	return e, errors.Join(e.startTraces(ctx, process, forTraces), e.startMetrics(ctx, process, forMetrics, options))
}

func (e *Exporters) startTraces(ctx context.Context, process *resource.Resource, over protocol) error {
	if over == off {
		return nil
	}
	exporter, err := over.spanExporter(ctx)
	if err != nil {
		return err
	}
	provider := trace.NewTracerProvider(trace.WithResource(process), trace.WithBatcher(exporter))
	otel.SetTracerProvider(provider)
	e.shutdowns = append(e.shutdowns, provider.Shutdown)
	return nil
}

func (e *Exporters) startMetrics(
	ctx context.Context, process *resource.Resource, over protocol, options Options,
) error {
	var readers []metric.Option
	if over != off {
		exporter, err := over.metricExporter(ctx)
		if err != nil {
			return err
		}
		readers = append(readers, metric.WithReader(metric.NewPeriodicReader(exporter, metric.WithProducer(&e.pushed))))
	}
	if options.Scraped {
		registry := prometheus.NewRegistry()
		registry.MustRegister(collectors.NewGoCollector(),
			collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
		reader, err := otelprometheus.New(otelprometheus.WithRegisterer(registry), otelprometheus.WithoutScopeInfo(),
			otelprometheus.WithProducer(&e.scraped))
		if err != nil {
			return err
		}
		e.Prometheus = plainText(promhttp.HandlerFor(registry, promhttp.HandlerOpts{}))
		readers = append(readers, metric.WithReader(reader))
	}
	if readers != nil {
		provider := metric.NewMeterProvider(append(readers, metric.WithResource(process))...)
		otel.SetMeterProvider(provider)
		e.shutdowns = append(e.shutdowns, provider.Shutdown)
	}
	return nil
}

// plainText forces the classic text format, so that every scraper gets the same metric names. A scraper that accepts
// UTF-8 names would otherwise get them with dots.
func plainText(handler http.Handler) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		r = r.Clone(r.Context())
		r.Header.Del("Accept")
		handler.ServeHTTP(w, r)
	}
}

// Close flushes the remaining data.
func (e *Exporters) Close() {
	ctx, cancel := context.WithTimeout(context.Background(), flushWait)
	defer cancel()
	var closing sync.WaitGroup
	for _, shutdown := range e.shutdowns {
		closing.Go(func() {
			if err := shutdown(ctx); err != nil {
				otel.Handle(err)
			}
		})
	}
	closing.Wait()
}

// warnOnce logs only the first export error, so that an unreachable collector does not fill the log.
func warnOnce() otel.ErrorHandlerFunc {
	var first sync.Once
	return func(err error) {
		level := slog.LevelDebug
		first.Do(func() { level = slog.LevelWarn })
		slog.Log(context.Background(), level, "telemetry was lost", "error", err)
	}
}
