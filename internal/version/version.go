// Package version says which release of e911twin is running.
package version

import "runtime/debug"

// release is set by 'make dist', through the linker.
var release string

// String is the release's name, or else the module version that Go recorded, or else "devel".
func String() string {
	if release != "" {
		return release
	}
	if build, ok := debug.ReadBuildInfo(); ok && build.Main.Version != "" && build.Main.Version != "(devel)" {
		return build.Main.Version
	}
	return "devel"
}
