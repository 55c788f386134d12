package main

import (
	"context"
	"time"

	"go.temporal.io/server/common/config"
	"go.temporal.io/server/common/log"
	"go.temporal.io/server/common/metrics"
	"go.temporal.io/server/common/persistence"
	"go.temporal.io/server/common/persistence/serialization"
	"go.temporal.io/server/common/persistence/sql"
	"go.temporal.io/server/common/persistence/sql/sqlplugin"
	"go.temporal.io/server/common/resolver"
	"go.temporal.io/server/schema/sqlite"
	"google.golang.org/protobuf/types/known/durationpb"
)

const (
	namespaceName = "default"
	// temporaryRetention is how long a finished workflow is kept with no state directory. With one, it is Temporal's
	// default of 24 hours.
	temporaryRetention = 30 * time.Minute
)

// ensureNamespace creates the namespace if need be, and sets its retention unless that is zero.
func ensureNamespace(ctx context.Context, settings *config.SQL, retention time.Duration) error {
	namespace, err := sqlite.NewNamespaceConfig(clusterName, namespaceName, false, nil)
	if err != nil {
		return err
	}
	if err := sqlite.CreateNamespaces(settings, namespace); err != nil || retention == 0 {
		return err
	}
	db, err := sql.NewSQLDB(sqlplugin.DbKindUnknown, settings, resolver.NewNoopResolver(), log.NewNoopLogger(),
		metrics.NoopMetricsHandler)
	if err != nil {
		return err
	}
	defer db.Close()
	rows, err := db.SelectFromNamespace(ctx, sqlplugin.NamespaceFilter{Name: new(namespaceName)})
	if err != nil {
		return err
	}
	row := &rows[0]
	serializer := serialization.NewSerializer()
	detail, err := serializer.NamespaceDetailFromBlob(persistence.NewDataBlob(row.Data, row.DataEncoding))
	if err != nil {
		return err
	}
	detail.Config.Retention = durationpb.New(retention)
	blob, err := serializer.NamespaceDetailToBlob(detail)
	if err != nil {
		return err
	}
	row.Data = blob.GetData()
	_, err = db.UpdateNamespace(ctx, row)
	return err
}
