package postgres

import "syscall"

const (
	// inheritedDir is how a child names the first of its extra files.
	inheritedDir = "/proc/self/fd/3"
	utf8Locale   = "C.UTF-8"
)

// stopWithParent has the kernel shut Postgres down if we are killed.
func stopWithParent(attributes *syscall.SysProcAttr) { attributes.Pdeathsig = syscall.SIGINT }
