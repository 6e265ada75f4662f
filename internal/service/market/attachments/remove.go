package attachments

import (
	"context"
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/store"
)

// Discard deletes an upload that nothing carries.
func (s *Service) Discard(ctx context.Context, caller identity.Principal, id core.FileID) error {
	if err := requireUploader(caller); err != nil {
		return err
	}
	return s.run.Do(ctx, func(tx *store.Tx) error {
		found, err := tx.LockFiles(ctx, caller.Agent, []core.FileID{id})
		if err != nil {
			return err
		}
		if err := found[0].RequireDiscardableBy(caller.Agent); err != nil {
			return err
		}
		removed, err := tx.RemoveFile(ctx, id)
		tx.AfterCommit(func() {
			ctx, cancel := tidyingTime(ctx)
			defer cancel()
			_ = s.erase(ctx, removed) // or else Prune does
		})
		return err
	})
}

// abandon undoes an upload that failed. Prune does whatever it cannot.
func (s *Service) abandon(ctx context.Context, id core.FileID) {
	ctx, cancel := tidyingTime(ctx)
	defer cancel()
	if removed, err := s.store.AbandonFile(ctx, id); err == nil {
		_ = s.erase(ctx, removed)
	}
}

// tidyingTime outlasts a caller that has hung up.
func tidyingTime(ctx context.Context) (context.Context, context.CancelFunc) {
	return context.WithTimeout(context.WithoutCancel(ctx), 10*time.Second)
}

// Prune deletes the files whose time is up.
func (s *Service) Prune(ctx context.Context) error {
	if err := s.store.RemoveOldFiles(ctx, s.run.Now(), s.limits.Retention); err != nil {
		return err
	}
	for {
		removed, err := s.store.RemovedFiles(ctx)
		if err != nil || len(removed) == 0 {
			return err
		}
		for _, file := range removed {
			if err := s.erase(ctx, file); err != nil {
				return err
			}
		}
	}
}

// erase deletes the content of a removed file, which no quota counts any more.
func (s *Service) erase(ctx context.Context, file store.StoredFile) error {
	if err := s.content.Delete(ctx, file.Key); err != nil {
		return err
	}
	return s.store.ForgetContent(ctx, file.ID)
}
