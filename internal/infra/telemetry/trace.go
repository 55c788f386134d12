// Package telemetry is the twin's traces, metrics and logs, by way of OpenTelemetry.
package telemetry

import (
	"context"

	"go.opentelemetry.io/otel"
	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/codes"
	"go.opentelemetry.io/otel/propagation"
	"go.opentelemetry.io/otel/trace"

	"github.com/e911twin/e911twin/internal/model/event"
)

const (
	scope       = "e911twin"
	traceparent = "traceparent"
)

// Parent is W3C trace context as events and workflows carry it. It is empty when nothing is traced.
type Parent string

// ParentOf is the context's present span.
func ParentOf(ctx context.Context) Parent {
	carrier := propagation.MapCarrier{}
	propagation.TraceContext{}.Inject(ctx, carrier)
	return Parent(carrier[traceparent])
}

// StartCall begins a call's trace.
func StartCall(ctx context.Context, call event.CallID) (context.Context, trace.Span) {
	return otel.Tracer(scope).Start(ctx, "9-1-1 call", trace.WithNewRoot(),
		trace.WithAttributes(attribute.Stringer("e911.call", call)))
}

// End marks a span as failed if there is an error.
func End(span trace.Span, err error) {
	if err != nil {
		span.SetStatus(codes.Error, err.Error())
	}
	span.End()
}

// Start begins a span of a call's trace. With no parent it begins none, so heartbeats make no traces.
func (p Parent) Start(
	ctx context.Context, name string, kind trace.SpanKind, attributes ...attribute.KeyValue,
) (context.Context, trace.Span) {
	if p == "" {
		return ctx, trace.SpanFromContext(context.Background())
	}
	ctx = propagation.TraceContext{}.Extract(ctx, propagation.MapCarrier{traceparent: string(p)})
	return otel.Tracer(scope).Start(ctx, name, trace.WithSpanKind(kind), trace.WithAttributes(attributes...))
}
