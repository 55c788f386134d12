//go:build linux

package main

import (
	"context"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"sync"

	metricservice "go.opentelemetry.io/proto/otlp/collector/metrics/v1"
	traceservice "go.opentelemetry.io/proto/otlp/collector/trace/v1"
	common "go.opentelemetry.io/proto/otlp/common/v1"
	metrics "go.opentelemetry.io/proto/otlp/metrics/v1"
	traces "go.opentelemetry.io/proto/otlp/trace/v1"
	"google.golang.org/grpc"
	"google.golang.org/protobuf/proto"
)

// collector receives OTLP. It may be read once the processes that send to it have ended.
type collector struct {
	url   string
	mu    sync.Mutex
	spans []span
	// metrics has each process's latest.
	metrics map[string]*metrics.ResourceMetrics
}

type span struct {
	*traces.Span
	service string
}

func attributeOf(attributes []*common.KeyValue, key string) string {
	for _, attribute := range attributes {
		if attribute.Key == key {
			return attribute.Value.GetStringValue()
		}
	}
	return ""
}

type traceReceiver struct {
	traceservice.UnimplementedTraceServiceServer
	*collector
}

func (c traceReceiver) Export(
	_ context.Context, request *traceservice.ExportTraceServiceRequest,
) (*traceservice.ExportTraceServiceResponse, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, process := range request.ResourceSpans {
		for _, scope := range process.ScopeSpans {
			for _, s := range scope.Spans {
				c.spans = append(c.spans, span{s, attributeOf(process.Resource.Attributes, "service.name")})
			}
		}
	}
	return &traceservice.ExportTraceServiceResponse{}, nil
}

type metricReceiver struct {
	metricservice.UnimplementedMetricsServiceServer
	*collector
}

func (c metricReceiver) Export(
	_ context.Context, request *metricservice.ExportMetricsServiceRequest,
) (*metricservice.ExportMetricsServiceResponse, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, process := range request.ResourceMetrics {
		c.metrics[attributeOf(process.Resource.Attributes, "service.instance.id")] = process
	}
	return &metricservice.ExportMetricsServiceResponse{}, nil
}

func (r *rig) collector(protocol string) *collector {
	c := &collector{metrics: map[string]*metrics.ResourceMetrics{}}
	if protocol == "grpc" {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		r.must(err)
		server := grpc.NewServer()
		traceservice.RegisterTraceServiceServer(server, traceReceiver{collector: c})
		metricservice.RegisterMetricsServiceServer(server, metricReceiver{collector: c})
		go server.Serve(listener) //nolint:errcheck // It ends only by Stop.
		r.Cleanup(server.Stop)
		c.url = "http://" + listener.Addr().String()
		return c
	}
	routes := http.NewServeMux()
	routes.Handle("POST /v1/traces", overHTTP(r, traceReceiver{collector: c}.Export))
	routes.Handle("POST /v1/metrics", overHTTP(r, metricReceiver{collector: c}.Export))
	server := httptest.NewServer(routes)
	r.Cleanup(server.Close)
	c.url = server.URL
	return c
}

func overHTTP[Q, A any](r *rig, export func(context.Context, *Q) (A, error)) http.HandlerFunc {
	return func(_ http.ResponseWriter, posted *http.Request) {
		request := new(Q)
		body, err := io.ReadAll(posted.Body)
		if err == nil {
			err = proto.Unmarshal(body, any(request).(proto.Message))
		}
		if err == nil {
			_, err = export(posted.Context(), request)
		}
		if err != nil {
			r.Error(err)
		}
	}
}

// total sums a counter, or counts a histogram's values, over all processes and the points with one attribute.
func (c *collector) total(name, key, value string) (total uint64) {
	for _, process := range c.metrics {
		for _, scope := range process.ScopeMetrics {
			for _, metric := range scope.Metrics {
				for _, point := range metric.GetSum().GetDataPoints() {
					if metric.Name == name && attributeOf(point.Attributes, key) == value {
						total += uint64(point.GetAsInt())
					}
				}
				for _, point := range metric.GetHistogram().GetDataPoints() {
					if metric.Name == name && attributeOf(point.Attributes, key) == value {
						total += point.Count
					}
				}
			}
		}
	}
	return total
}
