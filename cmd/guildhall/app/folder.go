package app

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/gofrs/flock"

	"guildhall/internal/platform/files"
	"guildhall/internal/platform/local"
	"guildhall/internal/platform/secret"
)

// folder is the data folder.
type folder string

// The files in its keys folder.
const (
	adminKeyFile         = "admin-key"
	secretKeyFile        = "secret-key"
	postgresPasswordFile = "postgres-password"
)

func openFolder(dir string) (_ folder, err error) {
	if dir == "" {
		if dir, err = local.DataDir(); err != nil {
			return "", err
		}
	}
	dir, err = filepath.Abs(dir)
	return folder(dir), err
}

// files opens the storage of uploads, which is in the folder unless a URL names another.
func (f folder) files(ctx context.Context, url string) (files.Store, error) {
	content, err := files.Open(ctx, url, f.path("files"))
	if err != nil {
		return nil, fmt.Errorf("--files-url is %w", err)
	}
	return content, nil
}

func (f folder) path(names ...string) string {
	return filepath.Join(append([]string{string(f)}, names...)...)
}

func (f folder) unusable(err error) error {
	return fmt.Errorf("cannot use the data folder (%w); pass one that you can write to as --data", err)
}

var errInUse = errors.New("another Guildhall is using")

// lock keeps a second Guildhall out. The kernel frees it however the process ends.
func (f folder) lock() (unlock func(), err error) {
	if err := os.MkdirAll(string(f), 0o700); err != nil {
		return nil, f.unusable(err)
	}
	lock := flock.New(f.path("lock"))
	locked, err := lock.TryLock()
	if err != nil {
		return nil, f.unusable(err)
	}
	if !locked {
		return nil, fmt.Errorf("%w %s; stop it, or pass another folder as --data", errInUse, f)
	}
	return func() { _ = lock.Unlock() }, nil
}

// key returns the given key or else the stored one, which it generates the first time.
func (f folder) key(name, given string) (string, error) {
	if given != "" {
		return given, nil
	}
	path := f.path("keys", name)
	stored, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		if err = writeOnce(path, secret.Random("")+"\n"); err == nil {
			stored, err = os.ReadFile(path)
		}
	}
	if err != nil {
		return "", f.unusable(err)
	}
	key := strings.TrimSpace(string(stored))
	if key == "" {
		return "", fmt.Errorf("%s is empty; restore it from a backup", path)
	}
	return key, nil
}

// storedKey returns "" if there is none.
func (f folder) storedKey(name string) string {
	stored, _ := os.ReadFile(f.path("keys", name))
	return strings.TrimSpace(string(stored))
}

// writeOnce makes a file appear whole, and lets the first of two racing processes win.
func writeOnce(path, content string) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	draft, err := os.CreateTemp(filepath.Dir(path), ".new-")
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(draft.Name()) }()
	_, err = draft.WriteString(content)
	if err := errors.Join(err, draft.Sync(), draft.Close()); err != nil {
		return err
	}
	if err := os.Link(draft.Name(), path); !errors.Is(err, fs.ErrExist) {
		return err
	}
	return nil
}
