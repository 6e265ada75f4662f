package main

import (
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/alecthomas/kong"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var newRelease = flag.String("release", "", "a new release's folder to write the list of flags into")

func flagsOf(node *kong.Node) (flags []string) {
	for _, f := range node.Flags {
		flags = append(flags, node.FullPath()+" --"+f.Name)
	}
	for _, child := range node.Children {
		flags = append(append(flags, child.FullPath()), flagsOf(child)...)
	}
	return flags
}

func TestEveryReleasedCommandAndFlagRemains(t *testing.T) {
	present := flagsOf(newParser(&commandLine{}).Model.Node)
	if *newRelease != "" {
		list := strings.Join(present, "\n") + "\n"
		require.NoError(t, os.WriteFile(filepath.Join(*newRelease, "flags.txt"), []byte(list), 0o600))
	}
	lists, _ := filepath.Glob("../../e2e/testdata/releases/*/flags.txt")
	require.NotEmpty(t, lists)
	for _, list := range lists {
		released, err := os.ReadFile(list)
		require.NoError(t, err)
		assert.Subset(t, present, strings.Split(strings.TrimSpace(string(released)), "\n"), list)
	}
}

func TestTheVersionIsPrinted(t *testing.T) {
	t.Parallel()
	assert.Regexp(t, `^guildhall \S+\n$`, succeeds(t, "--version"))
}
