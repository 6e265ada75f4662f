package backup

import (
	"archive/zip"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"

	"guildhall/internal/domain/core"
	"guildhall/internal/platform/files"
)

func fileEntry(key string) string { return "files/" + key }

// addFiles copies the content of the files that the export has, and returns those that have lost theirs.
func addFiles(ctx context.Context, archive *zip.Writer, from Market, manifest *Manifest) ([]core.FileID, error) {
	kept, err := from.Rows.KeptFiles(ctx)
	if err != nil {
		return nil, err
	}
	if err := from.Rows.EndExport(ctx); err != nil {
		return nil, err
	}
	var missing []core.FileID
	for _, file := range kept {
		err := addFile(ctx, archive, from.Files, file.Key, manifest)
		if !errors.Is(err, fs.ErrNotExist) {
			if err != nil {
				return nil, fmt.Errorf("copy %s: %w", file.ID, err)
			}
			continue
		}
		// Its time may have run out since the export.
		if now, _, err := from.Rows.File(ctx, file.ID); core.CodeOf(err) != core.CodeNotFound && !now.Gone {
			missing = append(missing, file.ID)
		}
	}
	return missing, nil
}

func addFile(ctx context.Context, archive *zip.Writer, from files.Store, key string, manifest *Manifest) error {
	content, err := from.Open(ctx, key)
	if err != nil {
		return err
	}
	defer func() { _ = content.Close() }()
	// Large files are mostly compressed already.
	header := &zip.FileHeader{Name: fileEntry(key), Method: zip.Store, Modified: manifest.TakenAt}
	entry, err := archive.CreateHeader(header)
	if err != nil {
		return err
	}
	manifest.Files = append(manifest.Files, key)
	_, err = io.Copy(entry, content)
	return err
}

func (f *File) loadFiles(ctx context.Context, into files.Store) error {
	for _, key := range f.Files {
		content, err := f.archive.Open(fileEntry(key))
		if err == nil {
			err = errors.Join(into.Put(ctx, key, content), content.Close())
		}
		if err != nil {
			return fmt.Errorf("restore a file: %w", err)
		}
	}
	return nil
}
