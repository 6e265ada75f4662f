package a2aworker

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestAFileGetsASafeNameOfItsOwn(t *testing.T) {
	taken := []string{"report.pdf", "report-2.pdf", "notes/a.txt", "data"}
	for given, want := range map[string]string{
		"notes/b.txt":                     "notes/b.txt",
		".gitignore":                      ".gitignore",
		"../../up":                        "up",
		"/from/the/./root":                "from/the/root",
		`C:\Users\a.txt`:                  "C_/Users/a.txt",
		"a\x1b[31m\n\u202eb?":             "a_b_",
		"":                                "file.png",
		".. /":                            "file.png",
		"Report.PDF":                      "Report-3.PDF",
		"notes":                           "notes-2",
		"data/a.csv":                      "a-2.csv",
		strings.Repeat("€", 100) + ".txt": strings.Repeat("€", 66) + ".txt",
	} {
		assert.Equal(t, want, fileName(given, "image/png", taken), given)
	}
}
