package postgres

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"time"
)

const (
	clusterDir = "data"
	socketName = ".s.PGSQL.5432"
	// longestSocketPath is the limit on macOS, which is a little under Linux's.
	longestSocketPath = 103
)

// home is the server's folder, and the account that it runs as.
type home struct {
	dir       string
	socketDir string
	// owner is nil unless we are root, as which Postgres refuses to run.
	owner *syscall.Credential
}

func openHome(dir string) (*home, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	h := &home{dir: dir, socketDir: dir}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, err
	}
	if os.Geteuid() == 0 {
		if h.owner, err = unprivilegedOwner(dir); err != nil {
			return nil, err
		}
	}
	// Postgres reads the socket folder as a comma-separated list, and URLs spell spaces in two ways.
	if len(filepath.Join(dir, socketName)) > longestSocketPath || strings.ContainsAny(dir, `, "`) {
		if h.socketDir, err = os.MkdirTemp("/tmp", "guildhall-socket-"); err != nil {
			return nil, err
		}
	}
	return h, errors.Join(h.hand(dir), h.hand(h.socketDir))
}

func (h *home) close() {
	if h.socketDir != h.dir {
		_ = os.RemoveAll(h.socketDir)
	}
}

// unprivilegedOwner keeps the account that already owns the folder, or else picks one.
func unprivilegedOwner(dir string) (*syscall.Credential, error) {
	info, err := os.Stat(dir)
	if err != nil {
		return nil, err
	}
	if stat, ok := info.Sys().(*syscall.Stat_t); ok && stat.Uid != 0 {
		return &syscall.Credential{Uid: stat.Uid, Gid: stat.Gid}, nil
	}
	for _, name := range []string{"postgres", "nobody"} {
		account, err := user.Lookup(name)
		if err != nil {
			continue
		}
		uid, uidErr := strconv.ParseUint(account.Uid, 10, 32)
		gid, gidErr := strconv.ParseUint(account.Gid, 10, 32)
		if uidErr == nil && gidErr == nil {
			return &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}, nil
		}
	}
	return nil, errors.New("there is no postgres or nobody account to run Postgres as; " +
		"run Guildhall as an ordinary user")
}

// hand gives a file to the account that Postgres runs as.
func (h *home) hand(path string) error {
	if h.owner == nil {
		return nil
	}
	return os.Lchown(path, int(h.owner.Uid), int(h.owner.Gid))
}

// outside is the path of a file as we reach it.
func (h *home) outside(name string) string { return filepath.Join(h.dir, name) }

// inside is the path of a file as Postgres reaches it. Under another account it may not
// be allowed through the parent folders, so it comes in by the descriptor that it inherits.
func (h *home) inside(name string) string {
	if h.owner != nil && inheritedDir != "" {
		return filepath.Join(inheritedDir, name)
	}
	return h.outside(name)
}

func (h *home) serverSocketDir() string {
	if h.socketDir == h.dir {
		return h.inside("")
	}
	return h.socketDir
}

func (h *home) logPath() string { return h.outside("postgres.log") }

// The folder may belong to another account, so we write through no link found in it.
const writeFlags = os.O_WRONLY | os.O_CREATE | syscall.O_NOFOLLOW

// openLog keeps the log of the previous start beside the new one.
func (h *home) openLog() (*os.File, error) {
	_ = os.Rename(h.logPath(), h.logPath()+".old")
	return os.OpenFile(h.logPath(), writeFlags|os.O_APPEND, 0o600)
}

func (h *home) writeFile(name, content string) error {
	file, err := os.OpenFile(h.outside(name), writeFlags|os.O_TRUNC, 0o600)
	if err != nil {
		return err
	}
	_, err = file.WriteString(content)
	return errors.Join(err, file.Close(), h.hand(file.Name()))
}

// majorVersion is the version that made the cluster, or "" if there is no cluster.
func (h *home) majorVersion() string {
	version, _ := os.ReadFile(filepath.Join(h.dir, clusterDir, "PG_VERSION"))
	return strings.TrimSpace(string(version))
}

// takeOver returns the folder, open and locked. Every Postgres process inherits that lock,
// so unlike a process ID, which may have been reused, it proves that an old server is still
// alive. That server is told to stop.
func (h *home) takeOver(ctx context.Context) (*os.File, error) {
	lock, err := os.Open(h.dir)
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, stopTimeout)
	defer cancel()
	pidFile := filepath.Join(h.dir, clusterDir, "postmaster.pid")
	for signalled := false; syscall.Flock(int(lock.Fd()), syscall.LOCK_EX|syscall.LOCK_NB) != nil; {
		content, _ := os.ReadFile(pidFile)
		firstLine, _, _ := strings.Cut(string(content), "\n")
		if pid, err := strconv.Atoi(firstLine); err == nil && pid > 1 && !signalled {
			signalled = true
			_ = syscall.Kill(pid, syscall.SIGINT)
		}
		select {
		case <-ctx.Done():
			_ = lock.Close()
			return nil, fmt.Errorf("an earlier Postgres is still using %s; stop it and try again", h.dir)
		case <-time.After(pollInterval):
		}
	}
	_ = os.Remove(pidFile)
	_ = os.Remove(filepath.Join(h.socketDir, socketName+".lock"))
	return lock, nil
}

// command prepares a Postgres program. It has its own process group, so that Ctrl-C reaches
// only us and we can stop things in order.
func (h *home) command(lock *os.File, program string, args ...string) *exec.Cmd {
	cmd := exec.Command(program, args...) //nolint:gosec,noctx // our own binaries, which are stopped by signal
	cmd.Dir = "/"
	cmd.Env = []string{"PATH=" + os.Getenv("PATH"), "LC_ALL=C"}
	cmd.ExtraFiles = []*os.File{lock}
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Credential: h.owner}
	stopWithParent(cmd.SysProcAttr)
	return cmd
}
