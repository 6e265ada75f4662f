// Package local is how a program on the server's own machine finds it, and gets in without a login.
// It imports nothing of the server, since `guild` uses it too.
package local

import (
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"runtime"
)

// Access is what the server leaves in its data folder at each start. Its JSON is a stored format.
type Access struct {
	URL   string `json:"url"`
	Token string `json:"token"`
}

const fileName = "local.json"

// DataDir returns the data folder of a server that was given none.
func DataDir() (string, error) {
	home, err := os.UserHomeDir()
	switch shared := os.Getenv("XDG_DATA_HOME"); {
	case filepath.IsAbs(shared):
		return filepath.Join(shared, "guildhall"), nil
	case err != nil:
		return "", errors.New("there is no home folder to keep the data in; pass --data")
	case runtime.GOOS == "darwin":
		return filepath.Join(home, "Library", "Application Support", "guildhall"), nil
	}
	return filepath.Join(home, ".local", "share", "guildhall"), nil
}

// Read returns what the server of a data folder left there.
func Read(dir string) (Access, error) { return ReadFile(filepath.Join(dir, fileName)) }

// Write leaves it there.
func Write(dir string, access Access) error { return WriteFile(filepath.Join(dir, fileName), access) }

// ReadFile reads a file from WriteFile.
func ReadFile(path string) (access Access, err error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return access, err
	}
	if json.Unmarshal(text, &access) != nil || access.URL == "" || access.Token == "" {
		return access, errors.New(path + " is damaged")
	}
	return access, nil
}

// WriteFile makes a file that only its owner can read, and that appears whole.
func WriteFile(path string, access Access) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	draft, err := os.CreateTemp(filepath.Dir(path), ".new-")
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(draft.Name()) }()
	if err := errors.Join(json.NewEncoder(draft).Encode(access), draft.Sync(), draft.Close()); err != nil {
		return err
	}
	return os.Rename(draft.Name(), path)
}
