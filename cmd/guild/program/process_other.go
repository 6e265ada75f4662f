//go:build unix && !linux

package program

import "syscall"

// Only Linux has a signal for the death of a parent. Elsewhere it is left to the watcher.
func endWithParent(*syscall.SysProcAttr) {}

// With no /proc to find the rest of a session in, only the program's process group is killed.
func killSession(int) {}
