package conversations

import (
	"cmp"
	"context"
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
	"guildhall/internal/service/waiting"
)

// Await returns a task once it is at rest, or as it stands when the time is up or there is no room to wait.
func (s *Service) Await(
	ctx context.Context, caller identity.Principal, id core.TaskID, wait time.Duration,
) (market.SentTask, error) {
	end := time.After(wait)
	seat := s.with.Waits.Seat(caller.Account, waiting.Calls, waiting.Task(id))
	defer seat.Leave()
	for last := wait == 0; ; {
		sent, err := s.Task(ctx, caller, id)
		if err != nil || last || sent.Phase().AtRest() {
			return sent, err
		}
		// A refusal for want of room would have the sender post the task again.
		again, _ := seat.Pause(ctx, end)
		last = !again
		if err := s.with.Run.Recheck(ctx, s.with.Store.Queries, caller); err != nil {
			return market.SentTask{}, err
		}
	}
}

// Stream follows one task.
type Stream struct {
	service *Service
	caller  identity.Principal
	seat    *waiting.Seat
	task    core.TaskID
	line    int64
}

// OpenStream takes one of the account's streams. It comes before the post, so that a refusal leaves no task.
func (s *Service) OpenStream(caller identity.Principal) (*Stream, error) {
	seat := s.with.Waits.Seat(caller.Account, waiting.Streams)
	if err := seat.Take(); err != nil {
		seat.Leave()
		return nil, err
	}
	return &Stream{service: s, caller: caller, seat: seat}, nil
}

// Close gives the stream back.
func (s *Stream) Close() { s.seat.Leave() }

// Start returns the task that is to be followed.
func (s *Stream) Start(ctx context.Context, id core.TaskID) (market.SentTask, error) {
	s.task = id
	s.seat.Watch(waiting.Task(id), waiting.Progress(id))
	return s.read(ctx)
}

// Next waits, and returns the task with its new lines. Now and then it returns with no news, so that the caller can
// send a heartbeat. It fails once the credential has ended or the server is stopping.
func (s *Stream) Next(ctx context.Context) (market.SentTask, error) {
	defer s.seat.EndTurn()
	if again, err := s.seat.Pause(ctx, nil); !again {
		stopping := core.Refuse(core.CodeUnavailable, "The server is stopping, and %s goes on", s.task)
		return market.SentTask{}, cmp.Or(err, error(stopping))
	}
	sent, err := s.read(ctx)
	if err != nil {
		return sent, err
	}
	// Checked after the read, so nothing that happened after a revocation gets out.
	return sent, s.service.with.Run.Recheck(ctx, s.service.with.Store.Queries, s.caller)
}

func (s *Stream) read(ctx context.Context) (market.SentTask, error) {
	sent, err := s.service.read(ctx, s.caller, s.task, s.line)
	if len(sent.Lines) > 0 {
		s.line = sent.Lines[len(sent.Lines)-1].Number
	}
	return sent, err
}
