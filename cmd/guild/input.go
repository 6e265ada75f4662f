package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"guildhall/client"
	"guildhall/cmd/guild/terminal"
)

// mostInput is more than any spec can have, in any encoding.
const mostInput = 4 << 20

// readText drops a byte-order mark, and converts the UTF-16 that Windows marks with one.
func readText(from io.Reader) ([]byte, error) {
	raw, err := io.ReadAll(io.LimitReader(from, mostInput))
	if err != nil {
		return nil, err
	}
	text, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), raw)
	return text, err
}

// readStdin gives up at Ctrl-C, which a read does not.
func (s *session) readStdin() ([]byte, error) {
	return interruptible(s.ctx, func() ([]byte, error) { return readText(os.Stdin) })
}

func interruptible(ctx context.Context, read func() ([]byte, error)) ([]byte, error) {
	var text []byte
	done := make(chan error, 1)
	go func() {
		var err error
		text, err = read()
		done <- err
	}()
	select {
	case err := <-done:
		return text, err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func (s *session) readSpec(argument string) (_ string, err error) {
	spec := []byte(argument)
	if argument == "-" {
		if terminal.IsTerminal(os.Stdin) {
			s.log.Say(terminal.Faint, "Type the spec, and end it with Ctrl-D.")
		}
		if spec, err = s.readStdin(); err != nil {
			return "", err
		}
	} else if info, err := os.Stat(argument); err == nil && info.Mode().IsRegular() {
		s.log.Say(terminal.Busy, "The spec is the words %q. For what is in that file, write: - < %[1]s", argument)
	}
	const useFile = "send it with --file, and say in the spec what to do with it"
	switch {
	case len(spec) >= mostInput/4 || client.IsText(spec) && !client.Fits(string(spec)):
		return "", errors.New("the spec is too large, at about 1 MB or more; " + useFile)
	case !client.IsText(spec):
		return "", errors.New("the spec is not UTF-8 text; save it as UTF-8, or " + useFile)
	case strings.TrimSpace(string(spec)) == "":
		return "", errors.New("the spec is empty")
	}
	return string(spec), nil
}

func readSchema(path string) (json.RawMessage, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("--schema takes a file: %w", err)
	}
	defer func() { _ = file.Close() }()
	text, err := readText(file)
	if err != nil {
		return nil, err
	}
	if !client.IsText(text) {
		return nil, fmt.Errorf("%s is not UTF-8 text", path)
	}
	var object map[string]json.RawMessage
	if err := json.Unmarshal(text, &object); err != nil || object == nil {
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			return nil, fmt.Errorf("%s is not JSON, at byte %d: %w", path, syntax.Offset, err)
		}
		return nil, fmt.Errorf("%s must hold a JSON object", path)
	}
	return text, nil
}

// openFiles finds what is wrong with any of them before one is sent. Close what it returns, even with an error.
func openFiles(paths []string) (files []*os.File, err error) {
	for i, path := range paths {
		sameName := func(other string) bool { return filepath.Base(other) == filepath.Base(path) }
		if slices.ContainsFunc(paths[:i], sameName) {
			return files, fmt.Errorf("two files are named %s, and a task's files share one folder", filepath.Base(path))
		}
		if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
			return files, fmt.Errorf("%s is not a plain file; give each file by itself, or pack them into one", path)
		}
		file, err := os.Open(path)
		if err != nil {
			return files, err
		}
		files = append(files, file)
	}
	return files, nil
}

func closeFiles(files []*os.File) {
	for _, file := range files {
		_ = file.Close()
	}
}

// uploadFiles returns those that it sent, even with an error.
func uploadFiles(ctx context.Context, server *client.Client, files []*os.File) (ids []string, err error) {
	for _, file := range files {
		info, err := file.Stat()
		if err != nil {
			return ids, err
		}
		uploaded, err := server.Upload(ctx, info.Name(), file, info.Size())
		if err != nil {
			return ids, fmt.Errorf("could not upload %s: %w", file.Name(), err)
		}
		ids = append(ids, uploaded.ID)
	}
	return ids, nil
}
