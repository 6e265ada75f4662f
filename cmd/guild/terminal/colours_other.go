//go:build !windows

package terminal

import "os"

func enableColours(*os.File) bool { return true }
