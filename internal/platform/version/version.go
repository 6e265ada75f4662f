// Package version names this build.
package version

import (
	"cmp"
	"runtime/debug"
)

// release is set by the linker, in make install and make dist.
var release string

// String returns the release, or else what Go recorded of the commit.
func String() string {
	if info, ok := debug.ReadBuildInfo(); ok && release == "" {
		return cmp.Or(info.Main.Version, "(devel)")
	}
	return release
}
