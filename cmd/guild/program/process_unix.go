//go:build unix

package program

import (
	"os"
	"os/exec"
	"runtime"
	"strconv"
	"syscall"
)

// runWithChildren gives the program a session of its own. A Ctrl-C at the terminal then does not
// reach it, it cannot write there, and whatever it started ends with it.
func runWithChildren(cmd *exec.Cmd, folder string) error {
	// The signal for a parent's death is sent when the thread that started the program ends.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	endWithParent(cmd.SysProcAttr)
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
	if err := cmd.Start(); err != nil {
		return err
	}
	defer watchOver(cmd.Process.Pid, folder)()
	defer func() { _ = cmd.Cancel() }()
	return cmd.Wait()
}

// watchOver starts a shell that outlives a guild that is killed outright, which it knows by the end of its stdin.
// It then kills the group, which would otherwise go on beside the next attempt, and removes the folder.
func watchOver(group int, folder string) (dismiss func()) {
	const script = `read -r _; kill -s KILL -- "-$1"; rm -rf -- "$2"`
	//nolint:gosec,noctx // the script is a constant, and must outlast any context
	watcher := exec.Command("/bin/sh", "-c", script, "guild-watcher", strconv.Itoa(group), folder)
	watcher.Env = []string{"PATH=" + os.Getenv("PATH")}
	watcher.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	if _, err := watcher.StdinPipe(); err != nil || watcher.Start() != nil {
		return func() {} // a machine with no shell does without
	}
	return func() {
		_ = watcher.Process.Kill()
		_ = watcher.Wait()
	}
}
