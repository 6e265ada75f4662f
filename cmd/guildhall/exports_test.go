package main

import (
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// A failure here means that a Go program written against a release would not build.
// Put the old name in its package's deprecated.go.
func TestReleasedExportsRemain(t *testing.T) {
	var present []string
	for _, library := range libraries(t) {
		present = append(present, exportsOf(library)...)
	}
	slices.Sort(present)
	if *newRelease != "" {
		text := strings.Join(present, "\n") + "\n"
		require.NoError(t, os.WriteFile(filepath.Join(*newRelease, "exports.txt"), []byte(text), 0o600))
	}
	lists, _ := filepath.Glob("../../e2e/testdata/releases/*/exports.txt")
	require.NotEmpty(t, lists)
	for _, list := range lists {
		released, err := os.ReadFile(list)
		require.NoError(t, err)
		missing := slices.DeleteFunc(strings.Fields(string(released)), func(name string) bool {
			_, found := slices.BinarySearch(present, name)
			return found
		})
		assert.Empty(t, missing, list)
	}
}

// libraries loads the packages that are there to be imported: not the program's own, nor the tests'.
func libraries(t *testing.T) []*types.Package {
	const unlessProgram = `{{if ne .Name "main"}}{{.ImportPath}}{{end}}`
	listed, err := exec.Command("go", "list", "-f", unlessProgram, "../../...").Output()
	require.NoError(t, err)
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) {
		file, err := exec.Command("go", "list", "-export", "-f", "{{.Export}}", path).Output()
		if err != nil {
			return nil, err
		}
		return os.Open(strings.TrimSpace(string(file)))
	})
	var loaded []*types.Package
	for _, path := range strings.Fields(string(listed)) {
		if top := strings.Split(path, "/")[1]; top == "internal" || top == "cmd" || top == "e2e" {
			continue
		}
		library, err := compiled.Import(path)
		require.NoError(t, err)
		loaded = append(loaded, library)
	}
	return loaded
}

// exportsOf lists a package's exported names, with the methods and fields of its types.
func exportsOf(library *types.Package) (names []string) {
	for _, name := range library.Scope().Names() {
		object := library.Scope().Lookup(name)
		if !object.Exported() {
			continue
		}
		qualified := library.Path() + "." + name
		names = append(names, qualified)
		if _, isType := object.(*types.TypeName); !isType {
			continue
		}
		for _, member := range membersOf(object.Type()) {
			if member.Exported() {
				names = append(names, qualified+"."+member.Name())
			}
		}
	}
	return names
}

// membersOf returns a type's own methods and fields, without those of what it embeds.
func membersOf(t types.Type) (members []types.Object) {
	if named, ok := types.Unalias(t).(*types.Named); ok {
		for method := range named.Methods() {
			members = append(members, method)
		}
	}
	if record, ok := t.Underlying().(*types.Struct); ok {
		for field := range record.Fields() {
			members = append(members, field)
		}
	}
	return members
}
