// Package remote hands a simulation's segments to workers on other machines, as Temporal activities. Their
// tallies are merged in the same order as on one machine, so the result is the same to the bit.
package remote

import (
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"runtime"
	"runtime/debug"
	"strconv"
	"strings"
	"sync"
)

const (
	taskWorkflow   = "Simulate"
	taskActivity   = "Simulate segments"
	parcelWorkflow = "Parcel"
)

// TaskQueue returns a name that is shared only by processes that compute bit-identical results. It includes the
// processor type, since processors round differently, and the version, or else a digest of the executable.
var TaskQueue = sync.OnceValues(func() (string, error) {
	queue := "e911twin-simulate-" + runtime.GOARCH + "-"
	if build, ok := debug.ReadBuildInfo(); ok && strings.HasPrefix(build.Main.Version, "v") &&
		!strings.HasSuffix(build.Main.Version, "+dirty") {
		return queue + build.Main.Version + "-" + build.GoVersion, nil
	}
	path, err := os.Executable()
	if err != nil {
		return "", err
	}
	program, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer program.Close()
	hash := sha256.New()
	_, err = io.Copy(hash, program)
	return fmt.Sprintf("%s%.6x", queue, hash.Sum(nil)), err
})

const coresMark = " cores="

// identity names a worker to Temporal, which is how a farm learns of its cores.
func identity(cores int) string {
	host, _ := os.Hostname() // The process id alone will do.
	return fmt.Sprintf("%d@%s%s%d", os.Getpid(), host, coresMark, cores)
}

func coresOf(identity string) int {
	_, text, _ := strings.Cut(identity, coresMark)
	cores, _ := strconv.Atoi(text) // Every worker has at least one.
	return max(1, cores)
}
