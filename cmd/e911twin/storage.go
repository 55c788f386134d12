package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/services/datasystem"
	"github.com/e911twin/e911twin/services/datasystem/store"
)

// storageFlags say where the data system's database is.
type storageFlags struct {
	dir, postgres string
	// follow is for a command whose network takes the database's changes as they come.
	follow bool
}

func (f *storageFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.dir, "data", "", "the data `directory`, which holds a SQLite database")
	cmd.Flags().StringVar(&f.postgres, "postgres", "", "the `URL` of a PostgreSQL database to use instead")
}

func (f *storageFlags) given() bool { return f.dir != "" || f.postgres != "" }

// asArguments returns the flags as arguments for a suggested command, without any password.
func (f *storageFlags) asArguments() string {
	switch {
	case f.postgres != "":
		return " --postgres URL"
	case f.dir != "":
		return " --data " + textfmt.ShellWord(f.dir)
	}
	return ""
}

// open makes a missing data directory only if create is set, so that a mistyped name is not read as an empty database.
func (f *storageFlags) open(cmd *cobra.Command, create bool) (*store.DB, error) {
	if f.postgres != "" {
		db, err := store.OpenPostgres(cmd.Context(), f.postgres)
		if err == nil {
			observationOf(cmd).Need("postgres", db.Ping)
		}
		return db, dataError(err)
	}
	if f.dir == "" {
		return nil, errors.New("give the database with --data DIR or --postgres URL")
	}
	path := filepath.Join(f.dir, store.FileName)
	if err := guardOf(cmd).ProtectDatabase(path); err != nil {
		return nil, err
	}
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) && !create {
		return nil, fmt.Errorf("%s has no database; 'e911twin records load' makes one", f.dir)
	}
	if err := os.MkdirAll(f.dir, 0o700); err != nil {
		return nil, err
	}
	db, err := store.OpenDirectory(cmd.Context(), f.dir)
	return db, twinFailed(err)
}

// dataError gives a failure of the database a different exit status from a user's mistake.
func dataError(err error) error {
	if errors.Is(err, datasystem.ErrBadInput) {
		return err
	}
	return twinFailed(err)
}

// databaseUse is what a command needs of the database.
type databaseUse int

const (
	readsDatabase databaseUse = iota
	writesDatabase
	mayUseDatabase
)

// dataSystemFlags are the flags of every command that works on the data system.
type dataSystemFlags struct {
	storageFlags
	scenario, carrier string
	at                time.Time
}

// bind gives a command the flags, and runs it on the data system that they name.
func (f *dataSystemFlags) bind(
	cmd *cobra.Command, use databaseUse, run func(*cobra.Command, *datasystem.System, []string) error,
) *cobra.Command {
	f.register(cmd)
	cmd.Flags().StringVar(&f.scenario, "scenario", "", "the scenario `file` with the carriers, ESNs and MSAG")
	if cmd.Args == nil {
		cmd.Args = cobra.NoArgs
	}
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		config, err := f.config(cmd, use)
		if err != nil {
			return err
		}
		// This checks the configuration before any database is made.
		system, err := datasystem.NewChecker(config)
		if err != nil {
			return fmt.Errorf("%s: %w", f.scenario, err)
		}
		if use == mayUseDatabase && !f.given() {
			return run(cmd, system, args)
		}
		db, err := f.open(cmd, use == writesDatabase)
		if err != nil {
			return err
		}
		defer db.Close()
		if system, err = datasystem.New(*config, db); err != nil {
			return err
		}
		return run(cmd, system, args)
	}
	return cmd
}

func (f *dataSystemFlags) config(cmd *cobra.Command, use databaseUse) (*datasystem.Config, error) {
	if f.scenario == "" {
		if use == mayUseDatabase && !f.given() && f.carrier == "" {
			return nil, nil
		}
		return nil, fmt.Errorf("give the carriers and the street guide with --scenario FILE; see '%s --help'",
			cmd.CommandPath())
	}
	file, problems := scenario.Load(f.scenario)
	if err := problems.Err(); err != nil {
		return nil, err
	}
	if err := protectScenario(cmd, file); err != nil {
		return nil, err
	}
	config := datasystem.ConfigOf(file)
	if f.carrier == "" {
		return &config, nil
	}
	_, err := config.Company(f.carrier)
	return &config, err
}

func (f *dataSystemFlags) carrierFlag(cmd *cobra.Command, usage string, required bool) {
	cmd.Flags().StringVar(&f.carrier, "carrier", "", usage)
	if required {
		requireFlags(cmd, "carrier")
	}
}

func (f *dataSystemFlags) atFlag(cmd *cobra.Command) {
	parsedFlag(cmd, &f.at, parseMoment, "at",
		"act as at this `time`, such as 2026-01-15 or '2026-01-15 09:30' (default now)")
}

func (f *dataSystemFlags) now() time.Time {
	if f.at.IsZero() {
		return time.Now().UTC()
	}
	return f.at
}

func parseMoment(text string) (time.Time, error) {
	for _, layout := range []string{
		time.DateOnly, "2006-01-02 15:04", "2006-01-02T15:04", time.DateTime, time.RFC3339,
	} {
		if moment, err := time.Parse(layout, text); err == nil {
			return moment, nil
		}
	}
	return time.Time{}, errors.New("write a date such as 2026-01-15, with a time such as 09:30 if you like")
}

func requireFlags(cmd *cobra.Command, names ...string) {
	for _, name := range names {
		cobra.CheckErr(cmd.MarkFlagRequired(name))
	}
}
