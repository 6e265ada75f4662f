package service

import (
	"context"

	"guildhall/internal/market"
	"guildhall/store"
)

// Comment adds to a task's public thread.
func (s *Service) Comment(ctx context.Context, caller market.Principal, id market.TaskID, body string) (market.Message, error) {
	return command(ctx, s, func(tx *store.Tx) (market.Message, error) {
		author, err := s.lockCaller(ctx, tx, caller)
		if err != nil {
			return market.Message{}, err
		}
		job, at, err := s.lockJob(ctx, tx, id)
		if err != nil {
			return market.Message{}, err
		}
		message, err := job.Comment(caller, author.Party(), body, at)
		if err != nil {
			return message, err
		}
		err = tx.InsertMessage(ctx, &message)
		return message, err
	})
}

// Comments lists a task's public thread, oldest first.
func (s *Service) Comments(ctx context.Context, caller market.Principal, id market.TaskID, paging Paging) (Page[market.Message], error) {
	job, err := s.jobFor(ctx, caller, id)
	if err != nil {
		return Page[market.Message]{}, err
	}
	return s.thread(ctx, job.Ref(market.KindTask), paging)
}

func (s *Service) thread(ctx context.Context, thread market.Ref, paging Paging) (Page[market.Message], error) {
	return paginate(paging, func(m market.Message) int64 { return int64(m.ID) }, func(window store.Window) ([]market.Message, error) {
		return s.store.Messages(ctx, thread, window)
	})
}
