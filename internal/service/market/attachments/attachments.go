// Package attachments takes in the files of specs and results, gives them out, and deletes them in time.
package attachments

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log/slog"
	"time"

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
	log     *slog.Logger
}

// New returns a Service.
func New(
	db *store.Store, run *command.Runner, content files.Store, limits market.FileLimits, log *slog.Logger,
) *Service {
	return &Service{db, run, content, limits, log}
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
	return file, content, s.storageError(ctx, err)
}

// storageError has the caller come back, so that a result outlasts a bucket that is down or a disk that is full.
func (s *Service) storageError(ctx context.Context, err error) error {
	if err == nil {
		return nil
	}
	if !errors.Is(ctx.Err(), context.Canceled) {
		s.log.ErrorContext(ctx, "the file storage failed", "error", err)
	}
	refusal := core.Refuse(core.CodeFileStorage, "The server's file storage is failing; its log has the cause")
	refusal.RetryAfter = 3 * time.Second
	return refusal
}
