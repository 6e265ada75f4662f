package demo

import (
	"context"
	"encoding/json"
	"io"
	"os"
	"os/exec"
	"strings"
	"time"

	"guildhall/client"
	"guildhall/internal/domain/market"
	"guildhall/internal/platform/local"
)

// WorkerCommand is the hidden command under which this program calls StuckWorker.
const WorkerCommand = "demo-worker"

// StuckWorker takes a task and never finishes it. It reads its access from a pipe, and ends when that closes.
func StuckWorker(ctx context.Context, pipe io.Reader) error {
	var access local.Access
	if err := json.NewDecoder(pipe).Decode(&access); err != nil {
		return err
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	go func() {
		_, _ = io.Copy(io.Discard, pipe)
		stop()
	}()
	worker := client.Worker{
		Client: client.New(access.URL, access.Token), Name: "laptop", Capabilities: []string{"shout"},
		Handle: func(ctx context.Context, attempt *client.Attempt) (client.Result, error) {
			attempt.Progress("Clearing my throat")
			<-ctx.Done()
			return client.Result{}, ctx.Err()
		},
	}
	return worker.Run(ctx)
}

func (s *show) rescued(c cast) {
	s.say("\n7. Rescued from a worker that was killed")
	if s.err == nil {
		s.err = s.rescue(client.New(s.URL, c.manager))
	}
}

func (s *show) rescue(studio *client.Client) error {
	ctx, stop := context.WithTimeout(s.ctx, time.Minute)
	defer stop()
	task, err := studio.Post(ctx, client.Draft{Capability: "shout", Spec: "the show goes on"})
	if err != nil {
		return err
	}
	s.say("  manager posts %s, %q, for Studio's own workers. It is private, and free.", task.ID, task.Spec)
	laptop, err := startStuckWorker(ctx, studio)
	if err != nil {
		return err
	}
	defer func() {
		stop()
		_ = laptop.Wait()
	}()
	spare := client.Worker{Client: studio, Name: "spare", Capabilities: []string{"shout"}, Handle: shout}
	task, err = studio.Wait(ctx, task.ID, func(news client.Progress) {
		if len(news.Lines) == 0 {
			return
		}
		s.say("  A worker in process %d takes it, and reports: %q.", laptop.Process.Pid, news.Lines[0].Text)
		_ = laptop.Process.Kill()
		s.say("  It is killed with signal 9. Waiting for its lease of %s to run out…", market.LeaseLength(Minute))
		go func() { _ = spare.Run(ctx) }()
	})
	if err != nil {
		return err
	}
	expect(s, "the result of "+task.ID, task.Result, "THE SHOW GOES ON")
	expect(s, "the attempt that gave it", task.Attempt, 2)
	s.say("  The lease's timer fires: %q. A spare worker gets attempt 2.", task.LastFailure)
	s.say("  It delivers %q. APPROVED on delivery.", task.Result)
	return s.err
}

func shout(_ context.Context, attempt *client.Attempt) (client.Result, error) {
	return client.Result{Text: strings.ToUpper(attempt.Spec)}, nil
}

func startStuckWorker(ctx context.Context, as *client.Client) (*exec.Cmd, error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	cmd := exec.CommandContext(ctx, self, WorkerCommand) //nolint:gosec // this very program
	pipe, err := cmd.StdinPipe()
	if err != nil {
		return nil, err
	}
	if err := json.NewEncoder(pipe).Encode(local.Access{URL: as.URL, Token: as.Token}); err != nil {
		return nil, err
	}
	return cmd, cmd.Start()
}
