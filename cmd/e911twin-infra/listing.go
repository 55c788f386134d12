package main

import (
	"context"

	"go.temporal.io/server/chasm"
	"go.temporal.io/server/common/config"
	"go.temporal.io/server/common/log"
	"go.temporal.io/server/common/metrics"
	"go.temporal.io/server/common/namespace"
	"go.temporal.io/server/common/persistence/serialization"
	"go.temporal.io/server/common/persistence/visibility/store"
	"go.temporal.io/server/common/persistence/visibility/store/sql"
	"go.temporal.io/server/common/resolver"
	"go.temporal.io/server/common/searchattribute"
)

// listing is the index behind 'temporal workflow list', less one type of workflow. Indexing takes a third of the
// server's time for a call, and a history can be read by its id without it.
type listing struct {
	store.VisibilityStore
	database config.SQL
	unlisted string
}

// NewVisibilityStore opens the index for one of the server's roles.
func (l listing) NewVisibilityStore(
	_ config.CustomDatastoreConfig, attributes searchattribute.Provider, mapper searchattribute.MapperProvider,
	_ namespace.Registry, components *chasm.Registry, r resolver.ServiceResolver, logger log.Logger,
	handler metrics.Handler,
) (_ store.VisibilityStore, err error) {
	l.VisibilityStore, err = sql.NewSQLVisibilityStore(l.database, r, attributes, mapper, components,
		func() bool { return false }, logger, handler, serialization.NewSerializer())
	return l, err
}

func (l listing) RecordWorkflowExecutionStarted(
	ctx context.Context, r *store.InternalRecordWorkflowExecutionStartedRequest,
) error {
	if r.WorkflowTypeName == l.unlisted {
		return nil
	}
	return l.VisibilityStore.RecordWorkflowExecutionStarted(ctx, r)
}

func (l listing) RecordWorkflowExecutionClosed(
	ctx context.Context, r *store.InternalRecordWorkflowExecutionClosedRequest,
) error {
	if r.WorkflowTypeName == l.unlisted {
		return nil
	}
	return l.VisibilityStore.RecordWorkflowExecutionClosed(ctx, r)
}

func (l listing) UpsertWorkflowExecution(ctx context.Context, r *store.InternalUpsertWorkflowExecutionRequest) error {
	if r.WorkflowTypeName == l.unlisted {
		return nil
	}
	return l.VisibilityStore.UpsertWorkflowExecution(ctx, r)
}
