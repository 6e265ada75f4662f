package mail

import (
	"bytes"
	"context"
	"crypto/rand"
	"os"
	"path/filepath"
	"time"
)

// Folder writes each message to an .eml file, named so that the newest sorts last.
type Folder struct{ Dir, From string }

// Send writes the file, which appears whole or not at all.
func (f Folder) Send(_ context.Context, message Message) error {
	composed, err := compose(f.From, message)
	if err != nil {
		return err
	}
	var text bytes.Buffer
	if _, err := composed.WriteTo(&text); err != nil {
		return err
	}
	if err := os.MkdirAll(f.Dir, 0o700); err != nil {
		return err
	}
	name := filepath.Join(f.Dir, time.Now().UTC().Format("20060102-150405.000000")+"-"+rand.Text()[:6])
	if err := os.WriteFile(name+".tmp", text.Bytes(), 0o600); err != nil {
		return err
	}
	return os.Rename(name+".tmp", name+".eml")
}
