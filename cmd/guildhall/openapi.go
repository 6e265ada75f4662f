package main

import (
	"os"
	"path"
	"path/filepath"

	"guildhall/api"
	"guildhall/cmd/guildhall/app"
)

type openAPICommand struct {
	Dir string `placeholder:"DIR" help:"Write the whole document and each API's own into this folder, in place of printing the whole."`
}

func (c *openAPICommand) Run() error {
	documents, err := app.NewAPI(api.Config{}).Documents()
	if err != nil {
		return err
	}
	if c.Dir == "" {
		_, err = os.Stdout.Write(documents[api.DocumentPath])
		return err
	}
	if err := os.MkdirAll(c.Dir, 0o750); err != nil {
		return err
	}
	var firstErr error
	for served, text := range documents {
		err := os.WriteFile(filepath.Join(c.Dir, path.Base(served)), text, 0o644) //nolint:gosec // they are public
		if firstErr == nil {
			firstErr = err
		}
	}
	return firstErr
}
