package attachments

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
	"guildhall/internal/platform/files"
	"guildhall/internal/service/command"
	"guildhall/store"
)

// Upload streams a file in, for a spec or a result to carry. No transaction is open while it does: one sets
// its room aside first, so that uploads at the same time cannot pass the quota together.
func (s *Service) Upload(
	ctx context.Context, caller identity.Principal, upload market.Upload, content io.Reader,
) (market.File, error) {
	if err := requireUploader(caller); err != nil {
		return market.File{}, err
	}
	ctx, cancel := context.WithTimeout(ctx, market.UploadTime)
	defer cancel()
	key := files.NewKey()
	file, err := s.reserve(ctx, caller, upload, key)
	if err != nil {
		return market.File{}, err
	}
	if err = s.receive(ctx, &file, key, content); err == nil {
		err = upload.RequireChecksum(file.SHA256)
	}
	if err == nil {
		err = s.keep(ctx, caller, file)
	}
	if err != nil {
		s.abandon(ctx, file.ID)
		return market.File{}, err
	}
	return file, nil
}

func requireUploader(caller identity.Principal) error {
	return caller.RequireAgent(identity.TasksWrite, identity.SubmissionsWrite)
}

// reserve returns the file with the most that it may have as its size.
func (s *Service) reserve(
	ctx context.Context, caller identity.Principal, upload market.Upload, key string,
) (market.File, error) {
	file := market.File{Name: upload.Name, Uploader: identity.Party{Agent: caller.Agent, Account: caller.Account}}
	err := s.store.Transact(ctx, func(tx *store.Tx) error {
		used, err := tx.LockFileUsage(ctx, caller.Account)
		if err != nil {
			return err
		}
		if file.Size, err = s.limits.Room(upload, used); err != nil {
			return err
		}
		return tx.ReserveFile(ctx, &file, key, s.run.Now())
	})
	return file, err
}

func (s *Service) receive(ctx context.Context, file *market.File, key string, content io.Reader) error {
	digest := sha256.New()
	arriving := &meter{from: io.TeeReader(content, digest), room: file.Size, limits: s.limits}
	err := s.content.Put(ctx, key, arriving)
	if refusal, ok := errors.AsType[*core.Error](err); ok {
		return refusal
	}
	file.Size, file.SHA256 = arriving.read, hex.EncodeToString(digest.Sum(nil))
	return s.storageError(ctx, err)
}

// keep checks the caller again, whose credential a long upload may have outlasted.
func (s *Service) keep(ctx context.Context, caller identity.Principal, file market.File) error {
	_, err := command.Run(ctx, s.run, func(tx *store.Tx) (market.File, error) {
		if err := s.run.Recheck(ctx, tx.Queries, caller); err != nil {
			return file, err
		}
		return file, tx.KeepFile(ctx, file)
	})
	return err
}

// meter counts what is read, and refuses more than there is room for.
type meter struct {
	from       io.Reader
	read, room int64
	limits     market.FileLimits
}

func (m *meter) Read(buffer []byte) (int, error) {
	n, err := m.from.Read(buffer)
	if m.read += int64(n); m.read > m.room {
		return 0, m.limits.Exceeded(m.room + 1)
	}
	return n, err
}
