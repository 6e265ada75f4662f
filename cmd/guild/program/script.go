package program

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
)

// checkScript finds what would keep the system from starting a script, which would fail every task that it took.
func checkScript(path, name string) error {
	start, known := readStart(path)
	if !known || runtime.GOOS == "windows" || strings.Contains(start, "\x00") {
		return nil
	}
	line, _, _ := strings.Cut(start, "\n")
	words := strings.Fields(strings.TrimPrefix(line, "#!"))
	switch {
	case !strings.HasPrefix(line, "#!") || len(words) == 0:
		return fmt.Errorf("%s must begin with a line such as #!/bin/sh, since no shell is used", name)
	case strings.HasSuffix(line, "\r"):
		return fmt.Errorf("%s has Windows line endings, which spoil its #! line; save it with LF", name)
	case !filepath.IsAbs(words[0]):
		return fmt.Errorf("%s must name %s by its whole path, or through /usr/bin/env", name, words[0])
	}
	needed := []string{words[0]}
	if args := words[1:]; filepath.Base(words[0]) == "env" && len(args) > 0 {
		if len(args) > 1 && args[0] == "-S" {
			args = args[1:]
		} else if len(args) > 1 && !strings.HasPrefix(args[0], "-") && runtime.GOOS == "linux" {
			return fmt.Errorf("%s needs env -S, since Linux passes the rest of a #! line as one word", name)
		}
		if !strings.HasPrefix(args[0], "-") && !strings.ContainsAny(args[0], `=$"'`) {
			needed = append(needed, args[0])
		}
	}
	for _, interpreter := range needed {
		if _, err := exec.LookPath(interpreter); err != nil {
			return fmt.Errorf("%s needs %s, which was not found", name, interpreter)
		}
	}
	return nil
}

// readStart fails for a program that may be run but not read.
func readStart(path string) (string, bool) {
	file, err := os.Open(path)
	if err != nil {
		return "", false
	}
	defer func() { _ = file.Close() }()
	start, err := io.ReadAll(io.LimitReader(file, 512))
	return string(start), err == nil
}
