// Package overflow names the file that carries a worker's output when a result's text cannot.
package overflow

import (
	"slices"
	"strings"
)

// Name returns one that the result's other files leave free.
func Name(taken []string) string {
	name := "stdout"
	for slices.ContainsFunc(taken, func(other string) bool { return strings.HasPrefix(other+"/", name+"/") }) {
		name += "_"
	}
	return name
}

// Note is the text of a result whose output went as a file. It is a stored format: see program.StdoutFile.
func Note(name string) string {
	return "The output is too large for a result, or is not text, so it is in the file " + name + "."
}
