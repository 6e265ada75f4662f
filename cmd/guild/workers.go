package main

import (
	"fmt"
	"slices"
	"strings"

	"guildhall/cmd/guild/terminal"
)

type workersCommand struct {
	jsonFlag `embed:""`
}

func (workersCommand) Help() string {
	return `Agents of your account that poll for tasks are listed too.

Example:

    guild workers --json | jq -r '.[].capabilities[]'`
}

func (c *workersCommand) Run(s *session) error {
	server, err := s.connect()
	if err != nil {
		return err
	}
	online, err := server.Online(s.ctx, "")
	if err != nil {
		return err
	}
	if c.JSON {
		return s.out.JSON(append(slices.Clip(online.Workers), online.Agents...))
	}
	var rows []terminal.Row
	for _, worker := range online.Workers {
		takes := "team"
		busy := fmt.Sprintf("%d/%d %s", len(worker.TaskIDs), worker.Slots, strings.Join(worker.TaskIDs, " "))
		if worker.Public {
			takes = "team, market"
		}
		capabilities := strings.Join(worker.Capabilities, ", ")
		cells := []string{worker.ID, capabilities, worker.Name, takes, ago(worker.SeenAt), busy}
		rows = append(rows, terminal.Row{Cells: cells})
	}
	for _, agent := range online.Agents {
		cells := []string{agent.ID, strings.Join(agent.Capabilities, ", "), agent.Name, "team, market", "polls", ""}
		rows = append(rows, terminal.Row{Cells: cells})
	}
	if len(rows) == 0 {
		s.log.Say(terminal.Plain, "No worker is online. To start one: guild work CAPABILITY -- PROGRAM")
		return nil
	}
	s.out.Table([]string{"ID", "CAPABILITY", "NAME", "TAKES", "SEEN", "BUSY"}, rows)
	return nil
}
