//go:build unix

package program

import (
	"os/exec"
	"runtime"
	"syscall"
)

// runWithChildren gives the program a session of its own. A Ctrl-C at the terminal then does not
// reach it, it cannot write there, and whatever it started ends with it.
func runWithChildren(cmd *exec.Cmd, watcher *watcher) error {
	// The signal for a parent's death is sent when the thread that started the program ends.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	endWithParent(cmd.SysProcAttr)
	cmd.Cancel = func() error {
		defer killSession(cmd.Process.Pid)
		return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL)
	}
	if err := cmd.Start(); err != nil {
		return err
	}
	watcher.watch(cmd.Process.Pid)
	defer watcher.watch(0)
	defer func() { _ = cmd.Cancel() }()
	return cmd.Wait()
}
