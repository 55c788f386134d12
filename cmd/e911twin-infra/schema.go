package main

import (
	"fmt"
	"regexp"
	"slices"

	"go.temporal.io/server/common/persistence/sql/sqlplugin"
	"go.temporal.io/server/schema/sqlite"
)

// schemaVersions has a row for each part of Temporal's schema. The first release of e911twin recorded no versions.
var schemaVersions = []struct{ part, current, firstRelease string }{
	{"temporal", sqlite.Version, "0.11"},
	{"temporal_visibility", sqlite.VisibilityVersion, "0.1"},
}

// ensureSchema creates the schema, or checks the version of the one that is there, which Temporal's SQLite plugin
// never does. It also completes a schema that the first release left half made when it was killed.
//
// Only one version has been released. An upgrade of Temporal that brings another must add its migration here; until
// it does, the test that opens the first release's state directory fails.
func ensureSchema(db sqlplugin.AdminDB) error {
	tables, err := db.ListTables("")
	if err != nil {
		return err
	}
	isVersioned := slices.Contains(tables, "schema_version")
	for _, version := range schemaVersions {
		found := version.firstRelease
		if isVersioned {
			found, err = db.ReadSchemaVersion(version.part)
		}
		if err != nil {
			return fmt.Errorf("reading the version of the schema %s: %w", version.part, err)
		}
		if len(tables) > 0 && found != version.current {
			return fmt.Errorf("its schema %s has version %s, and this release knows only %s; "+
				"use the release that wrote it, or another directory", version.part, found, version.current)
		}
	}
	if isVersioned {
		return nil
	}
	if err := sqlite.SetupSchemaOnDB(schemaWriter{db}); err != nil {
		return err
	}
	if err := db.CreateSchemaVersionTables(); err != nil {
		return err
	}
	for _, version := range schemaVersions {
		if err := db.UpdateSchemaVersion(version.part, version.current, version.current); err != nil {
			return err
		}
	}
	return nil
}

var (
	createStatement = regexp.MustCompile(`^CREATE (TABLE|VIRTUAL TABLE|INDEX|TRIGGER) `)
	insertStatement = regexp.MustCompile(`^INSERT `)
	searchIndex     = regexp.MustCompile(`^CREATE INDEX (by_\w+) +ON executions_visibility `)
)

// schemaWriter runs Temporal's schema statements so that each skips what is already there.
//
// It also leaves out the 57 indexes that speed up filtered lists of workflows. Every call would update each
// of them, and a filter gives the same list without them.
type schemaWriter struct{ sqlplugin.AdminDB }

func (w schemaWriter) Exec(statement string, args ...any) error {
	if index := searchIndex.FindStringSubmatch(statement); index != nil {
		return w.AdminDB.Exec("DROP INDEX IF EXISTS " + index[1])
	}
	statement = createStatement.ReplaceAllString(statement, "${0}IF NOT EXISTS ")
	statement = insertStatement.ReplaceAllString(statement, "INSERT OR IGNORE ")
	return w.AdminDB.Exec(statement, args...)
}
