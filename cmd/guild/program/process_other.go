//go:build unix && !linux

package program

import "syscall"

// Only Linux can end a program when guild is killed outright.
func endWithParent(*syscall.SysProcAttr) {}
