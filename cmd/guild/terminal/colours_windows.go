package terminal

import (
	"os"

	"golang.org/x/sys/windows"
)

// enableColours asks the console to read colour codes, which an old one would print.
func enableColours(file *os.File) bool {
	console := windows.Handle(file.Fd())
	var mode uint32
	return windows.GetConsoleMode(console, &mode) == nil &&
		windows.SetConsoleMode(console, mode|windows.ENABLE_VIRTUAL_TERMINAL_PROCESSING) == nil
}
