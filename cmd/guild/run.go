package main

import (
	"errors"
	"math"
	"os"
	"time"

	"guildhall/client"
	"guildhall/cmd/guild/terminal"
)

type runCommand struct {
	Capability string   `arg:"" help:"The kind of task, such as summarize."`
	Spec       string   `arg:"" help:"What to do. - reads it from stdin."`
	File       []string `short:"f" sep:"none" placeholder:"FILE" predictor:"file" help:"Send a file with it. Repeat for more."`
	Title      string   `placeholder:"TEXT" help:"Default: the spec's first line."`
	Schema     string   `placeholder:"FILE" predictor:"file" help:"A JSON Schema that the result must match."`

	Attempts *int          `placeholder:"N" help:"How many attempts may fail before the task does. Default: 3."`
	Timeout  time.Duration `placeholder:"TIME" help:"The time limit of each attempt, such as 90s. Default: 4h."`
	Review   bool          `help:"Have the result wait for guild approve or guild reject."`
	Reward   *int64        `placeholder:"N" help:"Post it on the market for N credits. Anyone can then read the spec and its files."`
	NoWait   bool          `help:"Print the task's ID, and return."`

	resultFlags `embed:""`
}

func (runCommand) Help() string {
	return `It posts a team task, which is private and free. Progress goes to stderr, and only the result to stdout.
If the task fails, the exit status is 1. Ctrl-C leaves the task running.

Examples:

    guild run summarize - < report.md
    guild run resize 'To 800 pixels' --file photo.jpg --out small/
    guild run extract - --schema invoice.json --timeout 2m < invoice.txt
    guild run translate 'Into French: good morning' --reward 2
    id=$(guild run summarize - --no-wait < report.md); guild wait $id`
}

// Validate refuses the zeros that would read as "not given", of which a reward's would change who sees the task.
func (c *runCommand) Validate() error {
	switch {
	case c.Reward != nil && *c.Reward < 1:
		return errors.New("--reward must be at least 1; leave it out for a team task")
	case c.Attempts != nil && *c.Attempts < 1:
		return errors.New("--attempts must be at least 1")
	case c.Timeout < 0:
		return errors.New("--timeout must be a time such as 90s")
	case c.Reward != nil && (c.Attempts != nil || c.Timeout != 0):
		return errors.New("--attempts and --timeout are for team tasks, so they do not go with --reward")
	case c.NoWait && c.Out != "":
		return errors.New("--out does not go with --no-wait; give it to guild wait")
	}
	return nil
}

func (c *runCommand) Run(s *session) error {
	draft, err := c.draft(s)
	if err != nil {
		return err
	}
	files, err := openFiles(c.File)
	defer closeFiles(files)
	if err != nil {
		return err
	}
	if err := c.prepare(); err != nil {
		return err
	}
	server, err := s.connect()
	if err != nil {
		return err
	}
	// This finds a server that is down, before anything would wait for it.
	if _, err := server.Online(s.ctx, c.Capability); err != nil {
		return err
	}
	s.rideOut(server)
	task, err := s.post(server, draft, files)
	if err != nil {
		return err
	}
	if !task.Team() && !c.Quiet {
		s.log.Say(terminal.Faint, "%s is on the market, for other accounts. Your own workers cannot take it.", task.ID)
	}
	if !c.NoWait {
		return c.await(s, server, task)
	}
	s.sayIfNoWorker(s.ctx, server, task)
	if c.JSON {
		return s.out.JSON(task)
	}
	s.out.Say(terminal.Plain, "%s", task.ID)
	return nil
}

func (c *runCommand) draft(s *session) (draft client.Draft, err error) {
	draft = client.Draft{
		Capability:     c.Capability,
		Title:          c.Title,
		Review:         c.Review,
		AttemptSeconds: int(math.Ceil(c.Timeout.Seconds())),
	}
	if c.Reward != nil {
		draft.Reward = *c.Reward
	}
	if c.Attempts != nil {
		draft.MaxAttempts = *c.Attempts
	}
	if c.Schema != "" {
		if draft.ResultSchema, err = readSchema(c.Schema); err != nil {
			return draft, err
		}
	}
	draft.Spec, err = s.readSpec(c.Spec)
	return draft, err
}

func (s *session) post(server *client.Client, draft client.Draft, files []*os.File) (task client.Task, err error) {
	if draft.FileIDs, err = uploadFiles(s.ctx, server, files); err == nil {
		task, err = server.Post(s.ctx, draft)
	}
	if err != nil {
		server.Discard(s.ctx, draft.FileIDs...)
	}
	return task, err
}
