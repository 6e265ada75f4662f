// Guild hands work to programs, and makes workers of them, through a Guildhall server.
package main

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/alecthomas/kong"

	"guildhall/cmd/guild/terminal"
	"guildhall/internal/platform/version"
)

type commandLine struct {
	Data    string           `placeholder:"DIR" predictor:"dir" help:"Use the server on this machine that has this data folder ($GUILDHALL_DATA)."`
	Version kong.VersionFlag `help:"Print the version."`

	Run  runCommand  `cmd:"" group:"Work" help:"Post a task, wait, and print its result."`
	Work workCommand `cmd:"" group:"Work" help:"Make a worker of any program or A2A agent."`
	MCP  mcpCommand  `cmd:"" name:"mcp" group:"Work" help:"Serve the MCP tools over stdio, for a host that starts a command."`

	Batch    batchCommand    `cmd:"" group:"Many tasks" help:"Run a task for each row of a sheet, or each file of a folder."`
	Plan     planCommand     `cmd:"" group:"Many tasks" help:"Run a plan of steps, and print its result."`
	Plans    plansCommand    `cmd:"" group:"Many tasks" help:"List your batches and plans."`
	Schedule scheduleCommand `cmd:"" group:"Many tasks" help:"Run plans on a timetable."`

	Ls      lsCommand      `cmd:"" group:"Tasks" help:"List your team's tasks, and those that you put on the market."`
	Show    showCommand    `cmd:"" group:"Tasks" help:"Show a task or a plan."`
	Wait    waitCommand    `cmd:"" group:"Tasks" help:"Wait for a task or a plan, and print its result."`
	Cancel  cancelCommand  `cmd:"" group:"Tasks" help:"Cancel a task or a plan, and stop its programs."`
	Retry   retryCommand   `cmd:"" group:"Tasks" help:"Retry a team task or a plan that failed, expired or was cancelled."`
	Approve approveCommand `cmd:"" group:"Tasks" help:"Accept a result that waits for you."`
	Reject  rejectCommand  `cmd:"" group:"Tasks" help:"Turn down a result that waits for you."`
	Workers workersCommand `cmd:"" group:"Tasks" help:"List the workers that are online."`

	Login      loginCommand      `cmd:"" group:"Set-up" help:"Log in to a server. On its own machine there is no need."`
	Logout     logoutCommand     `cmd:"" group:"Set-up" help:"Revoke the saved login, and forget it."`
	Token      tokenCommand      `cmd:"" group:"Set-up" help:"Make, list and revoke tokens for other machines."`
	Completion completionCommand `cmd:"" group:"Set-up" help:"Print the script that completes commands in a shell."`
}

const about = `Hands work to programs, and makes workers of them, through a Guildhall server.

    guild work summarize -- llm -s 'Summarise this in three lines'
    guild run summarize - < report.md

It uses the server in GUILD_URL and GUILD_TOKEN, or else that of guild login, or else the one on this machine.`

// session is what every command is given.
type session struct {
	// ctx ends at the first Ctrl-C, and urgent at the second.
	ctx, urgent context.Context
	// out is for data, and log for all else.
	out, log *terminal.Writer
	// data is the flag, and url the server that was chosen.
	data, url string
	// planFile is the name of the plan that was read, for its faults.
	planFile string
}

// The exit statuses, besides 0.
const (
	exitFailure     = 1
	exitUsage       = 2
	exitInterrupted = 130
)

func main() { os.Exit(run(os.Args[1:])) }

func newParser(cli *commandLine) *kong.Kong {
	return kong.Must(cli,
		kong.Name("guild"),
		kong.Description(about),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true, NoExpandSubcommands: true}),
		kong.Vars{"version": "guild " + version.String()},
	)
}

func run(args []string) int {
	var cli commandLine
	parser := newParser(&cli)
	completeIfAsked(parser)
	if len(args) == 0 {
		args = []string{"--help"}
	} else if args[0] == "help" {
		args = append(args[1:], "--help")
	}
	s := &session{out: terminal.New(os.Stdout), log: terminal.New(os.Stderr)}
	command, err := parser.Parse(args)
	if err != nil {
		s.log.Say(terminal.Bad, "guild: %v", err)
		if commandOf(err) == "guild run" && strings.HasPrefix(err.Error(), "unknown flag") {
			s.log.Say(terminal.Plain, "A spec that starts with a dash goes after --, or on stdin.")
		}
		s.log.Say(terminal.Plain, "%s --help has the usage, with examples.", commandOf(err))
		return exitUsage
	}
	s.data = cli.Data
	s.ctx, s.urgent = interrupts()
	switch err := command.Run(s); {
	case err == nil:
		return 0
	case errors.Is(err, context.Canceled):
		return exitInterrupted
	default:
		s.explain(err)
		return exitFailure
	}
}

func commandOf(err error) string {
	if mistake, ok := errors.AsType[*kong.ParseError](err); ok && mistake.Context.Selected() != nil {
		return mistake.Context.Selected().FullPath()
	}
	return "guild"
}

// interrupts returns contexts that end at the first signal and at the second. A third ends the process.
func interrupts() (first, second context.Context) {
	endings := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		endings = append(endings, syscall.SIGHUP)
	}
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, endings...)
	first, endFirst := context.WithCancel(context.Background())
	second, endSecond := context.WithCancel(context.Background())
	go func() {
		<-signals
		endFirst()
		<-signals
		endSecond()
		signal.Reset(endings...)
	}()
	return first, second
}
