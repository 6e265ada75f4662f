// Package backup keeps a whole market in one zip file: manifest.json, tables/NAME for each table,
// and files/KEY for each file.
//
// It leaves out Temporal, whose workflows the reconciler makes again from the rows. It needs
// no pg_dump, and a file from one major version of Postgres loads into any other.
package backup

import (
	"archive/zip"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/platform/files"
	"guildhall/store"
)

const (
	format       = 1
	manifestName = "manifest.json"
)

// Keys are those without which the data is of no use.
type Keys struct {
	Secret string `json:"secret"`
	Admin  string `json:"admin"`
}

// Manifest is a stored format.
type Manifest struct {
	Format  int       `json:"format"`
	TakenAt time.Time `json:"takenAt"`
	Keys    Keys      `json:"keys"`
	store.Layout
	// Files are the keys of the files whose content it has.
	Files []string `json:"files,omitempty"`
}

// Market is where an installation's data is.
type Market struct {
	Rows  *store.Dump
	Files files.Store
}

func entry(table store.Table) string { return "tables/" + table.Name }

// Write makes a file that only its owner can read, and that appears whole or not at all.
func Write(ctx context.Context, path string, from Market, keys Keys, now time.Time) error {
	if _, err := os.Lstat(path); err == nil {
		return fmt.Errorf("%s exists already; give a new name", path)
	}
	draft, err := os.CreateTemp(filepath.Dir(path), ".backup-")
	if err != nil {
		return fmt.Errorf("cannot write in the folder of %s: %w", path, err)
	}
	defer func() { _ = os.Remove(draft.Name()) }()
	missing, err := fill(ctx, zip.NewWriter(draft), from, Manifest{Format: format, TakenAt: now.UTC(), Keys: keys})
	if err := errors.Join(err, draft.Sync(), draft.Close()); err != nil {
		return err
	}
	if err := os.Rename(draft.Name(), path); err != nil || len(missing) == 0 {
		return err
	}
	return fmt.Errorf("%s was written without %d files whose content was not found, such as %s; "+
		"pass the installation's --data or --files-url", path, len(missing), missing[0])
}

func fill(ctx context.Context, archive *zip.Writer, from Market, manifest Manifest) (missing []core.FileID, err error) {
	create := func(name string) (io.Writer, error) {
		return archive.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Deflate, Modified: manifest.TakenAt})
	}
	createTable := func(table store.Table) (io.Writer, error) { return create(entry(table)) }
	if manifest.Layout, err = from.Rows.Export(ctx, createTable); err != nil {
		return nil, err
	}
	if missing, err = addFiles(ctx, archive, from, &manifest); err != nil {
		return nil, err
	}
	file, err := create(manifestName)
	if err == nil {
		err = json.NewEncoder(file).Encode(manifest)
	}
	return missing, errors.Join(err, archive.Close())
}

// File is an open backup.
type File struct {
	Manifest
	archive *zip.ReadCloser
}

// Open reads a backup's manifest.
func Open(path string) (*File, error) {
	archive, err := zip.OpenReader(path)
	if err != nil {
		return nil, fmt.Errorf("%s cannot be read as a backup: %w", path, err)
	}
	file := &File{archive: archive}
	text, err := fs.ReadFile(archive, manifestName)
	switch {
	case err != nil || json.Unmarshal(text, &file.Manifest) != nil || file.Keys.Secret == "":
		err = fmt.Errorf("%s is damaged, or is no Guildhall backup", path)
	case file.Format > format:
		err = fmt.Errorf("%s has format %d and this program knows only %d; run a newer Guildhall",
			path, file.Format, format)
	default:
		err = file.verify(path)
	}
	if err != nil {
		file.Close()
		return nil, err
	}
	return file, nil
}

// verify reads every entry to its checksum, so that a damaged file is refused before the database is touched.
func (f *File) verify(path string) error {
	var names []string
	for _, table := range f.Tables {
		names = append(names, entry(table))
	}
	for _, key := range f.Files {
		names = append(names, fileEntry(key))
	}
	for _, name := range names {
		content, err := f.archive.Open(name)
		if err == nil {
			_, err = io.Copy(io.Discard, content)
		}
		if err != nil {
			return fmt.Errorf("%s is damaged: %s: %w", path, filepath.Base(name), err)
		}
	}
	return nil
}

// Close releases the file.
func (f *File) Close() { _ = f.archive.Close() }

// Load imports the rows, for the caller to commit, and then stores the files.
func (f *File) Load(ctx context.Context, into Market) error {
	openTable := func(table store.Table) (io.Reader, error) { return f.archive.Open(entry(table)) }
	if err := into.Rows.Import(ctx, f.Layout, openTable); err != nil {
		return err
	}
	return f.loadFiles(ctx, into.Files)
}
