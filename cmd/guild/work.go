package main

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"sync/atomic"
	"syscall"

	"guildhall/client"
	"guildhall/cmd/guild/internal/a2aworker"
	"guildhall/cmd/guild/program"
	"guildhall/cmd/guild/terminal"
)

type workCommand struct {
	Capability string   `arg:"" help:"The kind of task to take, such as summarize."`
	Program    []string `arg:"" optional:"" predictor:"file" help:"The program and its arguments, after --."`
	Jobs       int      `short:"j" default:"1" placeholder:"N" help:"How many tasks to do at once."`
	Public     bool     `help:"Take strangers' tasks from the market too. This feeds their text to your program."`
	Name       string   `placeholder:"NAME" help:"What guild workers calls it. Default: this machine's name."`
	a2aFlags   `embed:""`
}

func (workCommand) Help() string {
	return `The program is run once for each task, with no shell, in a fresh folder. Its stdin is the spec, and the
task's files are in in/. Its stdout is the result, files that it leaves in out/ go with that, and its stderr is
progress. If it exits with anything but 0, the attempt has failed.

It is given GUILD_TASK_ID and GUILD_ATTEMPT (from 1), and where they apply GUILD_LAST_FAILURE and
GUILD_RESULT_SCHEMA. It is given no Guildhall credential.

With --a2a there is no program. Each task goes to that A2A agent, of version 1.0 or 0.3, as a message with the spec
and the files. Its status messages are progress, and its artifacts are the result. GUILD_A2A_TOKEN is its credential,
which is sent only to the scheme, host and port that you give.

Ctrl-C finishes the tasks in hand. A second one kills the programs, or cancels the agent's tasks, and gives the
tasks back.

With --public, strangers write what your program reads, and guild is no sandbox: the program can do whatever you
can. Its stderr, or an agent's status messages, are then shown here, and are never sent to a stranger.

Examples:

    guild work summarize -- llm -s 'Summarise this in three lines'
    guild work resize --jobs 4 -- ./resize.sh
    guild work shout -- sh -c 'tr a-z A-Z | rev'
    guild work translate --a2a localhost:9999
    GUILD_A2A_TOKEN=… guild work research --jobs 4 --a2a https://agent.example`
}

func (c *workCommand) Validate() error {
	switch {
	case c.Jobs < 1:
		return errors.New("--jobs must be at least 1")
	case len(c.Program) == 0 && c.A2A == "":
		return errors.New("give a program after --, or an agent with --a2a URL")
	case len(c.Program) > 0 && c.A2A != "":
		return errors.New("give either a program or --a2a, and not both")
	}
	return c.validate()
}

// handler does one task.
type handler func(context.Context, *client.Attempt) (client.Result, error)

func (c *workCommand) Run(s *session) (err error) {
	var handle handler
	if c.A2A == "" {
		if handle, err = c.findProgram(s); err != nil {
			return err
		}
	}
	server, err := s.connect()
	if err != nil {
		return err
	}
	if c.A2A != "" {
		if handle, err = c.findAgent(s, server); err != nil {
			return err
		}
	}
	// In `guild work … | tee log`, Ctrl-C ends the reader first, and the work must still be finished.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	ctx, stop := context.WithCancelCause(s.urgent)
	defer stop(nil)
	err = c.worker(s, server, stoppingAtRefusal(handle, stop)).Run(ctx)
	if refusal, ok := errors.AsType[a2aworker.Refusal](context.Cause(ctx)); ok {
		return refusal
	}
	return err
}

// stoppingAtRefusal has a worker give its tasks back, where it would fail every attempt of every one.
func stoppingAtRefusal(handle handler, stop context.CancelCauseFunc) handler {
	return func(ctx context.Context, attempt *client.Attempt) (client.Result, error) {
		result, err := handle(ctx, attempt)
		if _, refused := errors.AsType[a2aworker.Refusal](err); refused {
			stop(err)
		}
		return result, err
	}
}

func (c *workCommand) findProgram(s *session) (handler, error) {
	found, err := program.Find(c.Program)
	if err != nil {
		return nil, err
	}
	for _, arg := range found.LocalArguments() {
		whole, _ := filepath.Abs(arg)
		s.log.Say(terminal.Busy, "The program runs in a fresh folder, where there is no %s. You may mean %s.",
			arg, whole)
	}
	found.OnLine = func(task client.Task, line string) {
		if !task.Team() {
			s.sayOf(task, line)
		}
	}
	return found.Handle, nil
}

func (s *session) sayOf(task client.Task, line string) {
	s.log.Say(terminal.Faint, "%s: %s", task.ID, line)
}

func (c *workCommand) worker(s *session, server *client.Client, handle handler) *client.Worker {
	var started atomic.Bool
	notice := s.outageNotice()
	server.OnOutage = func(err error) {
		if started.Load() {
			notice(err)
		}
	}
	go func() {
		<-s.ctx.Done()
		s.log.Say(terminal.Busy, "Finishing the tasks in hand. Ctrl-C again stops them and gives them back.")
	}()
	name := c.Name
	if name == "" {
		name = machineName()
	}
	return &client.Worker{
		Client: server, Name: name, Capabilities: []string{c.Capability}, Slots: c.Jobs, Public: c.Public,
		Drain: s.ctx.Done(),
		Handle: func(ctx context.Context, attempt *client.Attempt) (client.Result, error) {
			s.log.Say(terminal.Plain, "%s: started, attempt %d: %s", attempt.ID, attempt.Attempt, attempt.Title)
			return handle(ctx, attempt)
		},
		OnLease: func(worker client.WorkerInfo) {
			if started.Swap(true) {
				s.log.Say(terminal.Busy, "The lease ran out, so its tasks went to others.")
			}
			s.log.Say(terminal.Good, "%s is waiting for %s.", worker.ID, c.takes())
		},
		OnEnd:   s.sayEnd,
		OnLimit: func(message string) { s.log.Say(terminal.Busy, "Passing over strangers' tasks. %s.", message) },
	}
}

func (c *workCommand) takes() string {
	if c.Public {
		return c.Capability + " tasks, from your team and from strangers"
	}
	return "your team's " + c.Capability + " tasks"
}

func (s *session) sayEnd(task client.Task, err error) {
	if failure, ok := errors.AsType[program.Failure](err); ok && failure.Cause != nil {
		err = failure.Cause
	}
	switch {
	case err == nil:
		s.log.Say(terminal.Good, "%s: delivered", task.ID)
	case errors.Is(err, client.ErrTaken):
		s.log.Say(terminal.Busy, "%s: stopped: %v", task.ID, err)
	default:
		s.log.Say(terminal.Bad, "%s: failed: %s", task.ID, strings.ReplaceAll(err.Error(), "\n", "\n  "))
	}
}
