//go:build unix && !linux

package program

import "syscall"

// Only Linux has a signal for the death of a parent. Elsewhere it is left to watchOver.
func endWithParent(*syscall.SysProcAttr) {}
