package program

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"guildhall/client"
)

// Save downloads files into a folder. Whatever their names are, nothing is written outside it,
// and a file that is there is replaced only by a whole one.
func Save(ctx context.Context, from *client.Client, files []client.File, dir string) error {
	root, err := os.OpenRoot(dir)
	if err != nil {
		return err
	}
	defer func() { _ = root.Close() }()
	for _, file := range files {
		if err := save(ctx, from, file, root); err != nil {
			return fmt.Errorf("could not save %s: %w", file.Name, err)
		}
	}
	return nil
}

func save(ctx context.Context, from *client.Client, file client.File, root *os.Root) error {
	name, err := filepath.Localize(file.Name)
	if err != nil {
		return errors.New("its name is not one that a file can have here")
	}
	if err := root.MkdirAll(filepath.Dir(name), 0o777); err != nil {
		return err
	}
	draftName := filepath.Join(filepath.Dir(name), ".guild-"+rand.Text())
	draft, err := root.Create(draftName)
	if err != nil {
		return err
	}
	defer func() { _ = root.Remove(draftName) }()
	if err := errors.Join(from.Download(ctx, file, draft), draft.Close()); err != nil {
		return err
	}
	return root.Rename(draftName, name)
}
