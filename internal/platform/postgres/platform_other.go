//go:build !linux

package postgres

import "syscall"

const (
	inheritedDir = ""
	utf8Locale   = "en_US.UTF-8"
)

// stopWithParent is not possible here; the next start stops the old server.
func stopWithParent(*syscall.SysProcAttr) {}
