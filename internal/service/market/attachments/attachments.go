// Package attachments takes in the files of specs and results, gives them out, and deletes them in time.
package attachments

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
	"guildhall/internal/platform/files"
	"guildhall/internal/service/command"
	"guildhall/store"
)

// Service keeps each file's row in step with its content.
type Service struct {
	store   *store.Store
	run     *command.Runner
	content files.Store
	limits  market.FileLimits
}

// New returns a Service.
func New(db *store.Store, run *command.Runner, content files.Store, limits market.FileLimits) *Service {
	return &Service{db, run, content, limits}
}

// Download opens a file. One that the caller may not read is answered as if there were none.
func (s *Service) Download(
	ctx context.Context, caller identity.Principal, id core.FileID,
) (market.File, io.ReadCloser, error) {
	file, key, err := s.store.File(ctx, id)
	if err != nil {
		return file, nil, err
	}
	var job *market.Job
	if file.Task != 0 {
		if job, err = s.store.Job(ctx, file.Task); err != nil {
			return file, nil, err
		}
	}
	if !job.ShowsFileTo(caller, file) {
		return market.File{}, nil, core.NotFound(core.KindFile, id)
	}
	if err := file.RequireKept(); err != nil {
		return file, nil, err
	}
	content, err := s.content.Open(ctx, key)
	if errors.Is(err, fs.ErrNotExist) {
		return file, nil, fmt.Errorf("the content of %s is missing; do all processes have the same --files-url?", id)
	}
	return file, content, storageError(err)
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
			if err := s.content.Delete(ctx, file.Key); err != nil {
				return err
			}
			if err := s.store.ForgetContent(ctx, file.ID); err != nil {
				return err
			}
		}
	}
}

// storageError keeps only the text, so that a bucket that is down is not taken for the database.
func storageError(err error) error {
	if err == nil {
		return nil
	}
	return errors.New("the file storage failed: " + err.Error())
}
