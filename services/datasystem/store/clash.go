package store

import (
	"errors"
	"fmt"
	"io/fs"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/pressly/goose/v3"

	"github.com/e911twin/e911twin/services/datasystem"
)

const clashAdvice = "give the twin a schema of its own: run CREATE SCHEMA e911twin, " +
	"and add search_path=e911twin to the URL or set it for the role"

// createdName finds the tables and indexes that a migration makes.
var createdName = regexp.MustCompile(`(?m)^CREATE (?:UNIQUE )?(?:TABLE|INDEX) (\w+)`)

// checkNamesAreFree refuses a PostgreSQL schema in which another application has a name that a migration still to come
// needs. Each migration commits by itself, so without this check the earlier ones would be left behind.
func (t *tx) checkNamesAreFree(applied []int) error {
	if !t.postgres {
		return nil
	}
	needed, err := namesToCreate(applied)
	if err != nil {
		return err
	}
	existing, err := list(t, `SELECT relname FROM pg_class JOIN pg_namespace n ON n.oid = relnamespace
		WHERE nspname = current_schema()`, nil, func(name *string) []any { return []any{name} })
	if err != nil {
		return err
	}
	var taken []string
	for _, name := range needed {
		if slices.Contains(existing, name) {
			taken = append(taken, strconv.Quote(name))
		}
	}
	if taken == nil {
		return nil
	}
	return fmt.Errorf("%w: another application already has %s there, so nothing was created; %s",
		datasystem.ErrBadInput, strings.Join(taken, ", "), clashAdvice)
}

func namesToCreate(applied []int) (names []string, err error) {
	paths, err := fs.Glob(migrations, "migrations/*.sql")
	if err != nil {
		return nil, err
	}
	for _, path := range paths {
		version, err := goose.NumericComponent(path)
		if err != nil {
			return nil, err
		}
		if slices.Contains(applied, int(version)) {
			continue
		}
		text, err := migrations.ReadFile(path)
		if err != nil {
			return nil, err
		}
		for _, match := range createdName.FindAllStringSubmatch(string(text), -1) {
			names = append(names, match[1])
		}
	}
	return names, nil
}

// explainClash adds the advice to a clash in a schema that already has some of the twin's tables.
func explainClash(err error) error {
	const duplicateTable = "42P07"
	if refusal, ok := errors.AsType[*pgconn.PgError](err); ok && refusal.Code == duplicateTable {
		return fmt.Errorf("%w: %s; %s", datasystem.ErrBadInput, refusal.Message, clashAdvice)
	}
	return err
}
