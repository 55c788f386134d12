// Package version says which release of e911twin is running.
package version

import (
	"crypto/sha256"
	"fmt"
	"runtime/debug"
	"sync"
)

const modulePath = "github.com/e911twin/e911twin"

// release is set by 'make dist', through the linker.
var release string

// String is the release's name, or else the version that Go recorded for this module, or else "devel".
func String() string {
	if release != "" {
		return release
	}
	build, ok := debug.ReadBuildInfo()
	if !ok {
		return "devel"
	}
	// In another program that imports these packages, this module is a dependency.
	for _, module := range append([]*debug.Module{&build.Main}, build.Deps...) {
		if module.Path == modulePath && module.Replace == nil && module.Version != "" && module.Version != "(devel)" {
			return module.Version
		}
	}
	return "devel"
}

// Tag is a short hash of String. It is part of every NATS subject and live task queue, since two releases may differ
// in their messages and workflows and must not take each other's work.
var Tag = sync.OnceValue(func() string { return tagOf(String()) })

func tagOf(release string) string {
	hash := sha256.Sum256([]byte(release))
	return fmt.Sprintf("%x", hash[:4])
}
