package program

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"guildhall/client"
	"guildhall/cmd/guild/internal/overflow"
)

const (
	inDir, outDir = "in", "out"
	// largestText is more than any result can have, and mostFiles is the server's limit.
	largestText = 1 << 20
	mostFiles   = 100
)

// folder is where one attempt runs. Its stdout is kept beside it, out of the program's way.
type folder struct {
	parent  string
	stdout  *os.File
	watcher *watcher
}

func newFolder() (*folder, error) {
	parent, err := os.MkdirTemp("", "guild-")
	if err != nil {
		return nil, err
	}
	f := &folder{parent: parent, watcher: startWatcher(parent)}
	f.stdout, err = os.Create(filepath.Join(parent, "stdout"))
	if err = errors.Join(err, os.MkdirAll(f.path(inDir), 0o700), os.Mkdir(f.path(outDir), 0o700)); err != nil {
		f.remove()
		return nil, err
	}
	return f, nil
}

func (f *folder) path(names ...string) string {
	return filepath.Join(append([]string{f.parent, "task"}, names...)...)
}

func (f *folder) remove() {
	defer f.watcher.dismiss()
	_ = f.stdout.Close()
	if os.RemoveAll(f.parent) == nil {
		return
	}
	// Some tools leave folders that cannot be written to.
	if root, err := os.OpenRoot(f.parent); err == nil {
		_ = fs.WalkDir(root.FS(), ".", func(name string, entry fs.DirEntry, _ error) error {
			if entry != nil && entry.IsDir() {
				_ = root.Chmod(name, 0o700)
			}
			return nil
		})
		_ = root.Close()
	}
	_ = os.RemoveAll(f.parent)
}

// collect uploads what the program left, and returns its result.
func (f *folder) collect(ctx context.Context, attempt *client.Attempt) (result client.Result, err error) {
	// Through a root, a link that leads out of the folder sends nothing.
	root, err := os.OpenRoot(f.path())
	if err != nil {
		return result, err
	}
	defer func() { _ = root.Close() }()
	names, err := outFiles(root)
	if err != nil {
		return result, err
	}
	start, err := io.ReadAll(io.NewSectionReader(f.stdout, 0, largestText))
	if err != nil {
		return result, err
	}
	if result.Text = string(start); !client.Fits(result.Text) || !client.IsText(start) {
		if err := requireRoomForStdout(attempt, names); err != nil {
			return client.Result{}, err
		}
		name := overflow.Name(names)
		id, err := upload(ctx, attempt, name, f.stdout)
		if err != nil {
			return result, err
		}
		result = client.Result{Text: overflow.Note(name), FileIDs: []string{id}}
	}
	for _, name := range names {
		id, err := uploadFrom(ctx, attempt, root, name)
		if err != nil {
			return result, err
		}
		result.FileIDs = append(result.FileIDs, id)
	}
	if strings.TrimSpace(result.Text) == "" && len(result.FileIDs) == 0 && !attempt.Team() {
		return result, Failure{Reason: "The program printed nothing, and left no files"}
	}
	return result, nil
}

// outFiles lists what is in out/, by the names that the result gives them.
func outFiles(root *os.Root) (names []string, err error) {
	err = fs.WalkDir(root.FS(), outDir, func(path string, entry fs.DirEntry, err error) error {
		if path == outDir && errors.Is(err, fs.ErrNotExist) {
			return nil
		}
		if err != nil || entry.IsDir() {
			return err
		}
		// Opening a pipe would wait for ever.
		if info, err := root.Stat(path); err != nil || !info.Mode().IsRegular() || path == outDir {
			return Failure{Reason: fmt.Sprintf("%s is not a plain file inside the task's folder", path)}
		}
		if names = append(names, strings.TrimPrefix(path, outDir+"/")); len(names) > mostFiles {
			reason := fmt.Sprintf("The program left more than %d files in out/; pack them into one", mostFiles)
			return Failure{Reason: reason}
		}
		return nil
	})
	return names, err
}

func uploadFrom(ctx context.Context, attempt *client.Attempt, root *os.Root, name string) (string, error) {
	file, err := root.Open(outDir + "/" + name)
	if err != nil {
		return "", err
	}
	defer func() { _ = file.Close() }()
	return upload(ctx, attempt, name, file)
}

func upload(ctx context.Context, attempt *client.Attempt, name string, file *os.File) (string, error) {
	info, err := file.Stat()
	if err != nil {
		return "", err
	}
	if info.Size() > attempt.LargestFile {
		reason := fmt.Sprintf("%s has more than the %d bytes that a file may", name, attempt.LargestFile)
		return "", Failure{Reason: reason}
	}
	uploaded, err := attempt.Upload(ctx, name, file, info.Size())
	if err != nil {
		return "", fmt.Errorf("could not upload %s: %w", name, err)
	}
	return uploaded.ID, nil
}

func requireRoomForStdout(attempt *client.Attempt, names []string) error {
	const problem = "The output is too large for a result, or is not text, "
	switch {
	case len(attempt.ResultSchema) > 0:
		return Failure{Reason: problem + "so it cannot match the result schema"}
	case len(names) == mostFiles:
		return Failure{Reason: problem + fmt.Sprintf("and out/ has all the %d files that a result may", mostFiles)}
	}
	return nil
}

// StdoutFile returns the file that holds a task's output, if its result only points to one.
func StdoutFile(task client.Task) (client.File, bool) {
	for _, file := range task.ResultFiles {
		if task.Result == overflow.Note(file.Name) {
			return file, true
		}
	}
	return client.File{}, false
}
