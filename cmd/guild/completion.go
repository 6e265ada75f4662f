package main

import (
	"github.com/alecthomas/kong"
	"github.com/posener/complete"
	"github.com/willabides/kongplete"

	"guildhall/cmd/guild/terminal"
)

type completionCommand struct {
	Shell string `arg:"" enum:"bash,zsh,fish" help:"bash, zsh or fish."`
}

func (completionCommand) Help() string {
	return `Examples, for your shell's start-up file:

    eval "$(guild completion bash)"
    guild completion fish | source`
}

// Each has the shell ask guild itself, with the line so far in COMP_LINE.
var completionScripts = map[string]string{
	"bash": "complete -o default -C guild guild",
	"zsh": "(( $+functions[compdef] )) || { autoload -U compinit && compinit -i }\n" +
		"autoload -U +X bashcompinit && bashcompinit\ncomplete -o default -C guild guild",
	"fish": "complete -c guild -a '(env COMP_LINE=(commandline -cp) guild)'",
}

func (c *completionCommand) Run(s *session) error {
	s.out.Say(terminal.Plain, "%s", completionScripts[c.Shell])
	return nil
}

// completeIfAsked exits if a shell has run guild for that.
func completeIfAsked(parser *kong.Kong) {
	kongplete.Complete(parser,
		kongplete.WithPredictor("file", complete.PredictFiles("*")),
		kongplete.WithPredictor("dir", complete.PredictDirs("*")),
	)
}
