// Package conversations is the market for an agent that hires by message: a message makes a task, and another
// judges its result. It shows an agent the tasks that it sent in that way, and no others.
package conversations

import (
	"context"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
	"guildhall/internal/service/command"
	"guildhall/internal/service/idempotency"
	"guildhall/internal/service/market/attachments"
	"guildhall/internal/service/market/jobs"
	"guildhall/internal/service/market/results"
	"guildhall/internal/service/market/tasks"
	"guildhall/internal/service/waiting"
	"guildhall/store"
)

// Config is what a Service is made of.
type Config struct {
	Store       *store.Store
	Run         *command.Runner
	Waits       *waiting.Room
	Jobs        *jobs.Service
	Tasks       *tasks.Service
	Results     *results.Service
	Attachments *attachments.Service
	Idempotency *idempotency.Service
}

// Service acts for the senders of messages.
type Service struct {
	with   Config
	common commonCapabilities
}

// New returns a Service.
func New(config Config) *Service { return &Service{with: config} }

// Task returns a task with all the progress that it keeps.
func (s *Service) Task(ctx context.Context, caller identity.Principal, id core.TaskID) (market.SentTask, error) {
	return s.read(ctx, caller, id, 0)
}

// read takes the task before its lines, so that one which has ended comes with all of them.
func (s *Service) read(
	ctx context.Context, caller identity.Principal, id core.TaskID, afterLine int64,
) (sent market.SentTask, err error) {
	if err := caller.RequireAgent(identity.TasksRead); err != nil {
		return sent, err
	}
	if sent.Message, err = s.with.Store.TaskMessage(ctx, caller.Agent, id); err != nil {
		return sent, err
	}
	job, err := s.with.Jobs.Read(ctx, caller, id)
	if err != nil {
		return sent, err
	}
	sent.View = job.ViewFor(caller, s.with.Run.Moment())
	if job.Attempts.Started > 0 && market.RequireProgressScope(caller) == nil {
		sent.Lines, err = s.with.Store.ProgressLines(ctx, id, afterLine)
	}
	return sent, err
}

// Cancel withdraws a task. Repeating it is no error, but a task that ended in another way is refused.
func (s *Service) Cancel(ctx context.Context, caller identity.Principal, id core.TaskID) (market.SentTask, error) {
	sent, err := s.Task(ctx, caller, id)
	if err != nil {
		return sent, err
	}
	if sent.View, err = s.with.Tasks.Cancel(ctx, caller, id); err != nil {
		return sent, err
	}
	return sent, sent.RequireCancelled()
}
