package client

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"time"
)

// File is part of a spec or a result.
type File struct {
	ID string `json:"id"`
	// Name is a relative path, with slashes. Someone else chose it: open it through an os.Root.
	Name   string `json:"name"`
	Size   int64  `json:"size"`
	SHA256 string `json:"sha256"`
	// Gone says that the server no longer keeps the content.
	Gone bool `json:"gone,omitempty"`
}

// Upload streams a file to the server, for one spec or one result to carry. It reads the content
// twice: the server refuses it unless it has the checksum that it had here.
func (c *Client) Upload(ctx context.Context, name string, content io.ReaderAt, size int64) (File, error) {
	digest := sha256.New()
	if _, err := io.Copy(digest, io.NewSectionReader(content, 0, size)); err != nil {
		return File{}, err
	}
	path := "/api/files?" + url.Values{"name": {name}, "sha256": {hex.EncodeToString(digest.Sum(nil))}}.Encode()
	header := http.Header{
		"Content-Type":    {"application/octet-stream"},
		"Idempotency-Key": {rand.Text()},
		// A refusal then comes before the content is sent.
		"Expect": {"100-continue"},
	}
	type fileReply struct {
		File File `json:"file"`
	}
	var reply fileReply
	err := c.retry(ctx, func() error {
		// A file that has shrunk would look like a connection that keeps failing.
		if n, err := content.ReadAt(make([]byte, 1), max(0, size-1)); size > 0 && n == 0 {
			return fmt.Errorf("%s changed while it was being sent: %w", name, err)
		}
		response, err := c.send(ctx, http.MethodPost, path, header, io.NewSectionReader(content, 0, size), size)
		if err != nil {
			return err
		}
		defer func() { _ = response.Body.Close() }()
		reply, err = decode[fileReply](c, response)
		return err
	})
	return reply.File, err
}

// Discard deletes uploads that no task will carry after all, since they count against the account's limits.
// It is brief, even if the context has ended: the server deletes within a day any that it misses.
func (c *Client) Discard(ctx context.Context, ids ...string) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 3*time.Second)
	defer cancel()
	for _, id := range ids {
		_, _ = call[struct{}](ctx, c, request{method: http.MethodDelete, path: filePath(id), repeatable: true})
	}
}

func filePath(id string) string { return "/api/files/" + url.PathEscape(id) }

// Download streams a file's content, and goes on where it was if the connection breaks.
// It fails if what was written does not have the file's checksum.
func (c *Client) Download(ctx context.Context, file File, to io.Writer) error {
	digest := sha256.New()
	to = io.MultiWriter(to, digest)
	var written int64
	err := c.retry(ctx, func() error {
		response, err := c.send(ctx, http.MethodGet, filePath(file.ID), http.Header{}, nil, 0)
		if err != nil {
			return err
		}
		defer func() { _ = response.Body.Close() }()
		content := connectionReader{response.Body}
		if _, err := io.CopyN(io.Discard, content, written); err != nil {
			return err
		}
		more, err := io.Copy(to, io.LimitReader(content, file.Size-written))
		written += more
		return err
	})
	if err == nil && hex.EncodeToString(digest.Sum(nil)) != file.SHA256 {
		return fmt.Errorf("%s arrived damaged: it does not have its checksum", file.Name)
	}
	return err
}

// connectionReader tells a broken connection from a disk that is full.
type connectionReader struct{ body io.Reader }

func (r connectionReader) Read(buffer []byte) (int, error) {
	n, err := r.body.Read(buffer)
	if err != nil && !errors.Is(err, io.EOF) {
		err = unanswered(err)
	}
	return n, err
}
