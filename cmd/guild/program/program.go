// Package program makes a worker of any program: the spec is its stdin, the result its stdout, and progress its stderr.
package program

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"guildhall/client"
)

// Program is run once for each attempt, with no shell, in a folder of its own.
type Program struct {
	path string
	args []string
	// OnLine, if set, is given each line of stderr.
	OnLine func(task client.Task, line string)
}

// Find looks a program up as a shell would, from the present folder.
func Find(command []string) (*Program, error) {
	path, err := exec.LookPath(command[0])
	if err == nil {
		path, err = filepath.Abs(path)
	}
	if err == nil {
		return &Program{path: path, args: command}, checkScript(path, command[0])
	}
	_, statErr := os.Stat(command[0])
	switch bare := filepath.Base(command[0]) == command[0]; {
	case bare && statErr == nil:
		return nil, fmt.Errorf("%s is not on the PATH; for the one in this folder, write ./%[1]s", command[0])
	case statErr == nil:
		return nil, fmt.Errorf("%s is not a program that can be run; chmod +x may mend that", command[0])
	case strings.Contains(command[0], " "):
		return nil, fmt.Errorf("the program %q was not found; no shell is used, so give each argument apart, "+
			"or write: sh -c '…'", command[0])
	}
	return nil, fmt.Errorf("the program %s was not found", command[0])
}

// LocalArguments returns those that name a file from the present folder, which the program will not be in.
func (p *Program) LocalArguments() []string {
	return slices.DeleteFunc(slices.Clone(p.args[1:]), func(arg string) bool {
		info, err := os.Stat(arg)
		return err != nil || filepath.IsAbs(arg) || !info.Mode().IsRegular()
	})
}

// Handle is a client.Worker's.
func (p *Program) Handle(ctx context.Context, attempt *client.Attempt) (client.Result, error) {
	result, err := p.handle(ctx, attempt)
	if _, told := errors.AsType[Failure](err); err != nil && !told && !attempt.Team() {
		// The cause may name this machine's folders.
		return result, Failure{"The worker could not do the task", err}
	}
	return result, err
}

// Failure is an error whose Reason is fit for the poster, and whose Cause is for the worker's owner alone.
type Failure struct {
	Reason string
	Cause  error
}

func (f Failure) Error() string { return f.Reason }

func (p *Program) handle(ctx context.Context, attempt *client.Attempt) (client.Result, error) {
	folder, err := newFolder()
	if err != nil {
		return client.Result{}, err
	}
	defer folder.remove()
	if err := Save(ctx, attempt.Client, attempt.Files, folder.path(inDir)); err != nil {
		return client.Result{}, err
	}
	if err := p.run(ctx, attempt, folder); err != nil {
		return client.Result{}, err
	}
	return folder.collect(ctx, attempt)
}

// lingering is how long the program's own children may keep its stdout or stderr open after it has ended.
const lingering = 2 * time.Second

func (p *Program) run(ctx context.Context, attempt *client.Attempt, folder *folder) error {
	ctx, kill := context.WithCancelCause(ctx)
	defer kill(nil)
	stderr := &lineWriter{onLine: func(line string) {
		if p.OnLine != nil {
			p.OnLine(attempt.Task, line)
		}
		// A stranger's task could make the program say anything that it knows.
		if attempt.Team() {
			attempt.Progress(line)
		}
	}}
	cmd := exec.CommandContext(ctx, p.path) //nolint:gosec // running the user's program is the point
	cmd.Args, cmd.Dir, cmd.WaitDelay = slices.Concat([]string{p.path}, p.args[1:]), folder.path(), lingering
	cmd.Env = environment(cmd.Environ(), attempt)
	cmd.Stdin, cmd.Stderr = strings.NewReader(attempt.Spec), stderr
	cmd.Stdout = &cappedWriter{to: folder.stdout, room: max(attempt.LargestFile, largestText), onFull: kill}

	err := runWithChildren(cmd, folder.watcher)
	stderr.flush()
	if cause := context.Cause(ctx); cause != nil {
		return cause
	}
	exit, failed := errors.AsType[*exec.ExitError](err)
	switch {
	case failed && attempt.Team():
		return Failure{Reason: strings.TrimSpace(describe(exit) + "\n" + stderr.tail())}
	case failed:
		return Failure{Reason: describe(exit)}
	case err != nil && !errors.Is(err, exec.ErrWaitDelay):
		return fmt.Errorf("could not run the program: %w", err)
	}
	return nil
}

func describe(exit *exec.ExitError) string {
	if exit.Exited() {
		return fmt.Sprint("The program exited with status ", exit.ExitCode())
	}
	return fmt.Sprint("The program was ended by ", exit)
}

// environment leaves out every setting of guild and of a server, and anything else that holds the token.
func environment(inherited []string, attempt *client.Attempt) []string {
	kept := slices.DeleteFunc(inherited, func(variable string) bool {
		name := strings.ToUpper(variable)
		ours := strings.HasPrefix(name, "GUILD_") || strings.HasPrefix(name, "GUILDHALL_")
		return ours || strings.Contains(variable, attempt.Client.Token)
	})
	kept = append(kept, "GUILD_TASK_ID="+attempt.ID, "GUILD_ATTEMPT="+strconv.Itoa(attempt.Attempt))
	if len(attempt.ResultSchema) > 0 {
		kept = append(kept, "GUILD_RESULT_SCHEMA="+string(attempt.ResultSchema))
	}
	if told := whatWentWrong(attempt.Task); told != "" {
		kept = append(kept, "GUILD_LAST_FAILURE="+told)
	}
	return kept
}

func whatWentWrong(task client.Task) string {
	// A worker that was refused gives the refusal as its reason.
	_, refusal, _ := strings.Cut(task.LastRefusal, ": ")
	if refusal != "" && strings.Contains(task.LastFailure, refusal) {
		return task.LastRefusal
	}
	return strings.TrimSpace(task.LastFailure + "\n" + task.LastRefusal)
}
