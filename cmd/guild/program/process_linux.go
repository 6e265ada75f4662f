package program

import (
	"os"
	"strconv"
	"syscall"

	"golang.org/x/sys/unix"
)

func endWithParent(attributes *syscall.SysProcAttr) { attributes.Pdeathsig = syscall.SIGKILL }

// killSession is for the children that have a process group of their own, as those of timeout do.
func killSession(session int) {
	killed := map[int]bool{}
	// One may have started another since the list was read.
	for before := -1; len(killed) > before; {
		before = len(killed)
		entries, _ := os.ReadDir("/proc")
		for _, entry := range entries {
			pid, err := strconv.Atoi(entry.Name())
			if err != nil || killed[pid] {
				continue
			}
			if its, err := unix.Getsid(pid); err == nil && its == session {
				_ = syscall.Kill(pid, syscall.SIGKILL)
				killed[pid] = true
			}
		}
	}
}
