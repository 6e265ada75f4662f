// Package files keeps the content of uploads, in a folder or in S3-compatible storage.
package files

import (
	"context"
	"crypto/rand"
	"io"
	"strings"
)

// Store keeps content under keys from NewKey. It streams, and holds no whole file in memory.
type Store interface {
	// Put keeps all of the content or none. The error of a reader that fails is in the chain of its own.
	Put(ctx context.Context, key string, content io.Reader) error
	// Open fails with fs.ErrNotExist for a key that has no content.
	Open(ctx context.Context, key string) (io.ReadCloser, error)
	// Delete succeeds if there is nothing to delete.
	Delete(ctx context.Context, key string) error
}

// NewKey returns a key that nothing has, in this installation or in any copy of it.
func NewKey() string { return strings.ToLower(rand.Text()) }

// Open returns the store that a URL names, or with none, a folder.
func Open(ctx context.Context, url, dir string) (Store, error) {
	if url == "" {
		return Folder(dir), nil
	}
	return openBucket(ctx, url)
}
