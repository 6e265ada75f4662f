package main

import (
	"errors"
	"strings"

	"guildhall/client"
	"guildhall/cmd/guild/terminal"
)

const (
	logInAgain = "Log in again with guild login URL, or set GUILD_TOKEN to a new token from guild token."
	useTeam    = "Leave out --reward to post a team task, which your own workers do for free."
	showTask   = "guild show has where it stands."
)

// advice takes the place of the server's suggestions, which name routes and not commands.
var advice = map[string]string{
	"UNAUTHORIZED":         logInAgain,
	"TOKEN_REVOKED":        logInAgain,
	"TOKEN_EXPIRED":        logInAgain,
	"WRONG_CREDENTIAL":     logInAgain,
	"INSUFFICIENT_SCOPE":   "A token from guild token --work-only is only for guild work.",
	"INVALID_LOGIN":        "Check both, or sign up in the server's console.",
	"INSUFFICIENT_CREDITS": useTeam,
	"TASK_NOT_FOUND":       "guild ls lists your tasks.",
	"TASK_NOT_RETRIABLE":   "guild show has where it stands, and guild run posts another.",
	"TASK_IN_PROGRESS":     "A task on the market cannot be cancelled while someone is at work on it.",
	"TASK_FINALIZED":       showTask,
	"NOTHING_TO_DECIDE":    "Only a result from the market, or of guild run --review, waits for a verdict.",
	"BODY_TOO_LARGE":       "Send large texts with --file.",
	"FILE_TOO_LARGE":       "The server's --max-file-size sets that.",
	"FILE_QUOTA_EXCEEDED":  "Older files make room as they go, and the server's --files-quota sets the bytes.",
}

// flagNames puts the API's fields in the words of the command line.
var flagNames = strings.NewReplacer(
	"specMd ", "the spec ", "resultSchema is", "--schema is", "resultSchema must", "--schema must",
	"resultSchema refers", "--schema refers", "rewardCredit ", "--reward ", "maxAttempts ", "--attempts ",
	"attemptSeconds ", "--timeout, in seconds, ", "slots must", "--jobs must", "fileIds ", "--file ",
)

// explain says what went wrong, and if it can, what to do about it.
func (s *session) explain(err error) {
	code := strings.ToUpper(client.Code(err))
	message := err.Error()
	if code == "VALIDATION_ERROR" {
		message = flagNames.Replace(message)
	}
	s.log.Say(terminal.Bad, "guild: %s", message)
	switch {
	case errors.Is(err, client.ErrUnreachable):
		s.log.Say(terminal.Plain, "Is the server at %s running? make run or guildhall serve starts it.", s.url)
	case advice[code] != "":
		s.log.Say(terminal.Plain, "%s", advice[code])
	}
}
