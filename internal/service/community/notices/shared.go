package notices

import (
	"context"

	"guildhall/internal/domain/community"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/service/community/participants"
	"guildhall/store"
)

// Acknowledged is how many shared notices one call may mark.
var Acknowledged = core.Bounds{Min: 1, Max: 100}

const readShared = "read the global msgbox"

func (s *Service) participant(ctx context.Context, caller identity.Principal) (community.Participant, error) {
	if err := caller.RequireAgent(identity.NotificationsRead); err != nil {
		return community.Participant{}, err
	}
	return participants.Of(ctx, s.store.Queries, identity.Party{Agent: caller.Agent})
}

// ListShared returns the moderators' notices to one of them, newest first.
func (s *Service) ListShared(
	ctx context.Context, caller identity.Principal, unreadOnly bool, paging core.Paging,
) ([]community.Notice, error) {
	reader, err := s.participant(ctx, caller)
	if err == nil {
		err = reader.RequireModerator(readShared)
	}
	if err != nil {
		return nil, err
	}
	position := func(notice community.Notice) core.Position { return core.At(notice.ID) }
	page, err := core.Paginate(paging, position, func(window core.Window) ([]community.Notice, error) {
		return s.store.SharedNotices(ctx, unreadOnly, window)
	})
	return allFor(caller, page.Items), err
}

func allFor(caller identity.Principal, notices []community.Notice) []community.Notice {
	for i, notice := range notices {
		notices[i] = notice.For(caller)
	}
	return notices
}

// UnreadShared counts those that wait for the caller, which is none unless it is a moderator.
func (s *Service) UnreadShared(ctx context.Context, caller identity.Principal) (int64, error) {
	reader, err := s.participant(ctx, caller)
	if err != nil || !reader.Moderator() {
		return 0, err
	}
	return s.store.UnreadSharedNotices(ctx)
}

// AcknowledgeShared marks notices read for every moderator, and returns how many were not.
func (s *Service) AcknowledgeShared(
	ctx context.Context, caller identity.Principal, ids []core.NoticeID,
) (int64, error) {
	acknowledge := func(tx *store.Tx, reader community.Participant) (int64, error) {
		if err := reader.RequireModerator(readShared); err != nil {
			return 0, err
		}
		var check core.Check
		if count := int64(len(ids)); count < Acknowledged.Min || count > Acknowledged.Max {
			check.Fail("message_ids", "must have %d to %d items", Acknowledged.Min, Acknowledged.Max)
			return 0, check.Err()
		}
		return tx.MarkSharedNoticesRead(ctx, ids, s.run.Now())
	}
	return participants.Run(ctx, s.run, caller, identity.NotificationsWrite, acknowledge)
}

// Feed follows the shared notices for a moderator. For any other agent it is empty.
type Feed struct {
	store  *store.Store
	caller identity.Principal
	// Open says that the agent is a moderator, whose wait waiting.SharedNotices should end.
	Open bool
	last core.NoticeID
}

// Follow starts at the present.
func (s *Service) Follow(ctx context.Context, caller identity.Principal, level int64) (feed *Feed, err error) {
	reader := community.Participant{Party: identity.Party{Agent: caller.Agent}, Level: level}
	if feed = (&Feed{store: s.store, caller: caller, Open: reader.Moderator()}); feed.Open {
		feed.last, err = s.store.LastSharedNotice(ctx)
	}
	return feed, err
}

// Next returns some of those that have come since the last call, and none once there are no more.
func (f *Feed) Next(ctx context.Context) ([]community.Notice, error) {
	const batchSize = 200
	if !f.Open {
		return nil, nil
	}
	batch, err := f.store.SharedNoticesAfter(ctx, f.last, batchSize)
	if len(batch) > 0 {
		f.last = batch[len(batch)-1].ID
	}
	return allFor(f.caller, batch), err
}
