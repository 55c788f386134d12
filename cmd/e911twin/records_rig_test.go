//go:build linux

package main

import (
	"io"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/proto/cri"
	"github.com/e911twin/e911twin/proto/fixedwidth"
	"github.com/e911twin/e911twin/proto/nanp"
	"github.com/e911twin/e911twin/proto/soir"
	"github.com/e911twin/e911twin/services/datasystem"
	"github.com/e911twin/e911twin/services/datasystem/desk"
)

// carrierDesk makes large record files for the carrier of a small scenario.
type carrierDesk struct {
	testing.TB
	scenario string
}

func newCarrierDesk(t testing.TB) carrierDesk {
	d := carrierDesk{t, filepath.Join(t.TempDir(), "net.yaml")}
	d.must(os.WriteFile(d.scenario, []byte(`
version: 1
tandems: [{id: t1}]
carriers: [{id: abc, name: ABC WIRELESS, company_code: AB, lsp_id: ABC, nena_id: ABC}]
psaps: [{id: city, positions: 1}]
esns: [{esn: 47, psap: city, municipality: CHARLOTTE, municipality_code: ZZY}]
msag: [{low: 1, high: 999, street: MAIN ST, community: CHARLOTTE, state: NC, esn: 47}]
`), 0o600))
	return d
}

func (d carrierDesk) must(err error) {
	d.Helper()
	if err != nil {
		d.Fatal(err)
	}
}

func (d carrierDesk) system(store datasystem.Store) *datasystem.System {
	file, problems := scenario.Load(d.scenario)
	d.must(problems.Err())
	system, err := datasystem.New(datasystem.ConfigOf(file), store)
	d.must(err)
	return system
}

// file has count sites on a street, with numbers that no file of another sequence number has.
func (d carrierDesk) file(layoutName, street string, sequence, count int) string {
	layout, err := datasystem.LayoutNamed(layoutName)
	d.must(err)
	system := d.system(datasystem.NewMemory())
	composer, err := system.NewComposer(d.Context(), layout, &system.Config().Companies[0], new(dataSystemFlags).now())
	d.must(err)
	model, err := composer.Compose(datasystem.Site{
		Number:  nanp.New(416, 511, 0),
		ESN:     47,
		Address: "125 " + street,
		Map:     "23",
	})
	d.must(err)
	cover := desk.NewCover(composer, sequence)
	path := cover.Path(d.TempDir())
	d.must(desk.WriteFile(path, func(out io.Writer) error {
		w, err := cover.NewWriter(out)
		for i := 0; i < count && err == nil; i++ {
			err = w.Write(renumbered(model, strconv.Itoa(4_002_000_000+sequence*10_000_000+i)))
		}
		d.must(err)
		return w.Close()
	}))
	return path
}

func renumbered(record fixedwidth.Record, number string) fixedwidth.Record {
	if record.Layout() == soir.Format.Body {
		return record.Must(soir.Number, number).Must(soir.MainNumber, number)
	}
	npa := number[:3]
	nxx := number[3:6]
	line := number[6:]
	return record.Must(cri.NPA, npa).Must(cri.NXX, nxx).Must(cri.Line, line).Must(cri.PilotNPA, npa).
		Must(cri.PilotNXX, nxx).Must(cri.PilotLine, line)
}

// emptyDatabases returns a maker of databases of one kind: sqlite or postgres.
func emptyDatabases(t testing.TB, kind string) func() storageFlags {
	if kind == "sqlite" {
		return func() storageFlags { return storageFlags{dir: t.TempDir()} }
	}
	server := testenv.StartPostgres(t)
	return func() storageFlags { return storageFlags{postgres: server.Database(t)} }
}

func (d carrierDesk) arguments(database storageFlags, command ...string) []string {
	return append(command, "--scenario", d.scenario, "--data", database.dir, "--postgres", database.postgres)
}
