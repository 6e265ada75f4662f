package a2aworker

import (
	"cmp"
	"fmt"
	"mime"
	"path"
	"slices"
	"strings"
	"unicode"

	"guildhall/cmd/guild/terminal"
)

// These leave room for a number within the server's limits.
const longestName, longestExtension = 200, 20

// fileName makes a relative path of whatever an agent calls a file, and one that those taken leave free.
func fileName(given, mediaType string, taken []string) string {
	var parts []string
	for part := range strings.SplitSeq(strings.Map(safeRune, terminal.Clean(given)), "/") {
		if part = strings.TrimRight(strings.TrimSpace(part), ". "); strings.TrimSpace(part) != "" {
			parts = append(parts, part)
		}
	}
	name := cmp.Or(strings.Join(parts, "/"), "file"+extensionOf(mediaType))
	extension := path.Ext(name)
	if len(extension) > longestExtension {
		extension = ""
	}
	// A name that must change loses its folders, since one of those may be what is in the way.
	stem := strings.TrimSuffix(path.Base(name), extension)
	stem = strings.ToValidUTF8(stem[:min(len(stem), longestName)], "")
	if len(name) > longestName {
		name = stem + extension
	}
	for n := 2; slices.ContainsFunc(taken, func(other string) bool { return collide(name, other) }); n++ {
		name = fmt.Sprintf("%s-%d%s", stem, n, extension)
	}
	return name
}

// safeRune replaces what a name cannot have on some system.
func safeRune(r rune) rune {
	switch {
	case r == '\\':
		return '/'
	case unicode.IsControl(r) || strings.ContainsRune(`<>:"|?*`, r):
		return '_'
	}
	return r
}

// collide ignores case, as the folder that they are saved in may.
func collide(a, b string) bool {
	a, b = strings.ToLower(a)+"/", strings.ToLower(b)+"/"
	return strings.HasPrefix(a, b) || strings.HasPrefix(b, a)
}

// extensionOf prefers the usual one of a type that has several.
func extensionOf(mediaType string) string {
	known, _ := mime.ExtensionsByType(mediaType)
	_, subtype, _ := strings.Cut(mediaType, "/")
	for _, usual := range []string{"." + subtype, ".txt", ".bin", ".mp3"} {
		if slices.Contains(known, usual) {
			return usual
		}
	}
	return cmp.Or(known...)
}
