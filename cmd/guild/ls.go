package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"guildhall/client"
	"guildhall/cmd/guild/terminal"
)

type lsCommand struct {
	Capability string `placeholder:"NAME" help:"Only tasks of this kind."`
	Limit      int    `short:"n" default:"20" placeholder:"N" help:"How many to list, from the newest."`
	jsonFlag   `embed:""`
}

func (lsCommand) Help() string {
	return `Examples:

    guild ls
    guild ls -n 500 --json | jq -r '.[] | select(.state == "failed") | .id'`
}

func (c *lsCommand) Validate() error {
	if c.Limit < 1 {
		return errors.New("--limit must be at least 1")
	}
	return nil
}

func (c *lsCommand) Run(s *session) error {
	server, err := s.connect()
	if err != nil {
		return err
	}
	tasks := []client.Task{}
	for _, role := range []client.Role{client.OfTeam, client.AsPoster} {
		newest, err := c.newest(s.ctx, server, role)
		if err != nil {
			return err
		}
		tasks = append(tasks, newest...)
	}
	// A longer ID is a later one.
	slices.SortFunc(tasks, func(a, b client.Task) int { return cmp.Or(len(b.ID)-len(a.ID), cmp.Compare(b.ID, a.ID)) })
	tasks = slices.CompactFunc(tasks, func(a, b client.Task) bool { return a.ID == b.ID })
	tasks = tasks[:min(len(tasks), c.Limit)]
	if c.JSON {
		return s.out.JSON(tasks)
	}
	if len(tasks) == 0 {
		s.log.Say(terminal.Plain, "There are no tasks. guild run posts one.")
		return nil
	}
	rows := make([]terminal.Row, len(tasks))
	for i, task := range tasks {
		cells := []string{task.ID, string(task.State), task.Capability, audience(task), ago(task.CreatedAt), task.Title}
		rows[i] = terminal.Row{Style: styleOf(task.State), Cells: cells}
	}
	s.out.Table([]string{"ID", "STATE", "CAPABILITY", "FOR", "POSTED", "TITLE"}, rows)
	return nil
}

func (c *lsCommand) newest(ctx context.Context, server *client.Client, role client.Role) ([]client.Task, error) {
	const largestPage = 100
	var tasks []client.Task
	query := client.Query{Role: role, Capability: c.Capability, Limit: min(c.Limit, largestPage)}
	for {
		page, err := server.Tasks(ctx, query)
		tasks, query.Cursor = append(tasks, page.Tasks...), page.Next
		if err != nil || page.Next == "" || len(tasks) >= c.Limit {
			return tasks, err
		}
	}
}

func audience(task client.Task) string {
	if task.Team() {
		return "team"
	}
	return fmt.Sprintf("market (%d)", task.Reward)
}

func ago(when time.Time) string {
	switch passed := max(0, time.Since(when)); {
	case passed < time.Minute:
		return fmt.Sprintf("%ds ago", passed/time.Second)
	case passed < time.Hour:
		return fmt.Sprintf("%dm ago", passed/time.Minute)
	case passed < 48*time.Hour:
		return fmt.Sprintf("%dh ago", passed/time.Hour)
	default:
		return fmt.Sprintf("%dd ago", passed/(24*time.Hour))
	}
}
