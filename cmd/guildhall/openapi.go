package main

import (
	"os"

	"guildhall/api"
	"guildhall/internal/app"
)

type openAPICommand struct{}

func (openAPICommand) Run() error {
	document, err := app.NewAPI(api.Config{}).DocumentJSON()
	if err != nil {
		return err
	}
	_, err = os.Stdout.Write(document)
	return err
}
