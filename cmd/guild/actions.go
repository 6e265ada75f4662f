package main

import (
	"errors"
	"strings"

	"guildhall/client"
	"guildhall/cmd/guild/terminal"
)

type taskArgument struct {
	Task string `arg:"" help:"Its ID: task_42, or just 42."`
}

// Validate catches a shell variable that was never set.
func (a taskArgument) Validate() error {
	if strings.TrimSpace(a.Task) == "" {
		return errors.New("the task's ID is empty")
	}
	return nil
}

type jsonFlag struct {
	JSON bool `name:"json" help:"Print JSON."`
}

// action is what the commands that change a task share.
type action struct {
	taskArgument `embed:""`
	jsonFlag     `embed:""`
}

func (a action) do(s *session, change func(*client.Client) (client.Task, error)) error {
	server, err := s.connect()
	if err != nil {
		return err
	}
	task, err := change(server)
	if err != nil {
		return err
	}
	if a.JSON {
		return s.out.JSON(task)
	}
	s.out.Say(styleOf(task.State), "%s is %s.", task.ID, task.State)
	return nil
}

func styleOf(state client.State) terminal.Style {
	switch state {
	case client.Approved, client.AutoApproved:
		return terminal.Good
	case client.Failed, client.Rejected:
		return terminal.Bad
	case client.Cancelled, client.Expired:
		return terminal.Faint
	default:
		return terminal.Busy
	}
}

type cancelCommand struct {
	action `embed:""`
}

func (cancelCommand) Help() string {
	return `A task on the market can be cancelled only until someone takes it, and its reward is then refunded.

Example:

    guild cancel task_42`
}

func (c *cancelCommand) Run(s *session) error {
	return c.do(s, func(server *client.Client) (client.Task, error) { return server.Cancel(s.ctx, c.Task) })
}

type retryCommand struct {
	action `embed:""`
}

func (retryCommand) Help() string {
	return `It has all its attempts again, and their numbers go on from the last.

Example:

    guild retry task_42 && guild wait task_42`
}

func (c *retryCommand) Run(s *session) error {
	return c.do(s, func(server *client.Client) (client.Task, error) { return server.Retry(s.ctx, c.Task) })
}

// verdict is what approving and rejecting share.
type verdict struct {
	action `embed:""`
	Reason string `placeholder:"TEXT" help:"A note for whoever did the task."`
}

type approveCommand struct {
	verdict `embed:""`
}

func (approveCommand) Help() string {
	return `On the market, this pays the reward. With no verdict, a result is approved after three days.

Example:

    guild approve task_42`
}

func (c *approveCommand) Run(s *session) error {
	return c.do(s, func(server *client.Client) (client.Task, error) { return server.Approve(s.ctx, c.Task, c.Reason) })
}

type rejectCommand struct {
	verdict `embed:""`
}

func (rejectCommand) Help() string {
	return `This is final, and a reward is not refunded.

Example:

    guild reject task_42 --reason 'It left out the second page'`
}

func (c *rejectCommand) Run(s *session) error {
	return c.do(s, func(server *client.Client) (client.Task, error) { return server.Reject(s.ctx, c.Task, c.Reason) })
}
