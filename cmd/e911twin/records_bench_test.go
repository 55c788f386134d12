//go:build linux

package main

import (
	"encoding/json"
	"fmt"
	"os/exec"
	"syscall"
	"testing"

	"github.com/e911twin/e911twin/services/datasystem"
)

// BenchmarkRecordsLoad times 'records load' into an empty database, as a process of its own.
// Its processor time and memory leave out those of the PostgreSQL server.
func BenchmarkRecordsLoad(b *testing.B) {
	for _, kind := range []string{"sqlite", "postgres"} {
		b.Run(kind, func(b *testing.B) {
			empty := emptyDatabases(b, kind)
			for _, c := range []struct {
				name, layout, street string
				records, applied     int
			}{
				{"soir", "soir", "MAIN ST", 125_000, 125_000},
				{"soir", "soir", "MAIN ST", 250_000, 250_000},
				{"soir", "soir", "MAIN ST", 500_000, 500_000},
				{"bell-363", "bell-363", "MAIN ST", 500_000, 500_000},
				{"soir-rejected", "soir", "MAIN STREET", 500_000, 0},
			} {
				b.Run(fmt.Sprint(c.name, "/", c.records), func(b *testing.B) {
					d := newCarrierDesk(b)
					path := d.file(c.layout, c.street, 1, c.records)
					var load *exec.Cmd
					for b.Loop() {
						b.StopTimer()
						load = exec.Command("e911twin",
							d.arguments(empty(), "records", "load", path, "--json", "--out", b.TempDir())...)
						b.StartTimer()
						output, err := load.Output()
						d.must(err)
						var result datasystem.Result
						d.must(json.Unmarshal(output, &result))
						if result.Applied != c.applied || result.Records != c.records {
							b.Fatal(result.Summary())
						}
					}
					state := load.ProcessState
					b.ReportMetric(0, "ns/op")
					b.ReportMetric(b.Elapsed().Seconds()/float64(b.N), "s")
					b.ReportMetric(b.Elapsed().Seconds()/float64(b.N*c.records)*1e6, "µs/record")
					b.ReportMetric((state.UserTime() + state.SystemTime()).Seconds(), "cpu-s")
					b.ReportMetric(float64(state.SysUsage().(*syscall.Rusage).Maxrss)*1024/1e6, "peak-MB")
				})
			}
		})
	}
}
