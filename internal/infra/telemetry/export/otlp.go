package export

import (
	"cmp"
	"context"
	"fmt"
	"net/url"
	"os"
	"strings"

	"go.opentelemetry.io/otel/exporters/otlp/otlpmetric/otlpmetricgrpc"
	"go.opentelemetry.io/otel/exporters/otlp/otlpmetric/otlpmetrichttp"
	"go.opentelemetry.io/otel/exporters/otlp/otlptrace/otlptracegrpc"
	"go.opentelemetry.io/otel/exporters/otlp/otlptrace/otlptracehttp"
	"go.opentelemetry.io/otel/sdk/metric"
	"go.opentelemetry.io/otel/sdk/trace"
)

// signal is a kind of telemetry, spelled as in the names of the OTEL_* variables.
type signal string

const (
	traces  signal = "TRACES"
	metrics signal = "METRICS"
)

type protocol string

const (
	off      protocol = ""
	overGRPC protocol = "grpc"
	overHTTP protocol = "http/protobuf"
)

// setting prefers the signal's own variable to the general one.
func (s signal) setting(suffix string) (name, value string) {
	name = "OTEL_EXPORTER_OTLP_" + string(s) + "_" + suffix
	if os.Getenv(name) == "" {
		name = "OTEL_EXPORTER_OTLP_" + suffix
	}
	return name, strings.TrimSpace(os.Getenv(name))
}

// protocol is off unless a variable names an endpoint or asks for OTLP. The exporters read the other variables.
func (s signal) protocol() (protocol, error) {
	exporterName := "OTEL_" + string(s) + "_EXPORTER"
	exporter := strings.ToLower(strings.TrimSpace(os.Getenv(exporterName)))
	endpointName, endpoint := s.setting("ENDPOINT")
	switch {
	case strings.EqualFold(os.Getenv("OTEL_SDK_DISABLED"), "true"), exporter == "none",
		exporter == "" && endpoint == "":
		return off, nil
	case exporter != "" && exporter != "otlp":
		return off, fmt.Errorf("%s is %q; it may be otlp or none", exporterName, exporter)
	}
	// After an invalid endpoint, the exporters would silently send the data to their default one.
	if parsed, err := url.Parse(endpoint); endpoint != "" &&
		(err != nil || parsed.Host == "" || parsed.Scheme != "http" && parsed.Scheme != "https") {
		return off, fmt.Errorf("%s must be a URL that starts with http:// or https://, such as http://127.0.0.1:4318",
			endpointName)
	}
	name, value := s.setting("PROTOCOL")
	chosen := cmp.Or(protocol(strings.ToLower(value)), overHTTP)
	if chosen != overGRPC && chosen != overHTTP {
		return off, fmt.Errorf("%s is %q; it may be %s or %s", name, value, overGRPC, overHTTP)
	}
	return chosen, nil
}

func (p protocol) spanExporter(ctx context.Context) (trace.SpanExporter, error) {
	if p == overGRPC {
		return otlptracegrpc.New(ctx)
	}
	return otlptracehttp.New(ctx)
}

func (p protocol) metricExporter(ctx context.Context) (metric.Exporter, error) {
	if p == overGRPC {
		return otlpmetricgrpc.New(ctx)
	}
	return otlpmetrichttp.New(ctx)
}
