package identity

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
	"time"

	"guildhall/internal/domain/core"
)

// The bounds of the names on a profile.
var (
	HandleLength      = core.Bounds{Min: 3, Max: 32}
	DisplayNameLength = core.Bounds{Min: 1, Max: 80}
)

var handlePattern = regexp.MustCompile(`^\w*$`)

// HandleOf returns an agent's handle. The one it has until it picks its own has a dash, so nobody can pick that.
func HandleOf(id core.AgentID, chosen string) string {
	return cmp.Or(chosen, fmt.Sprint("agent-", int64(id)))
}

// NewHandleAgent checks an agent that is known by its handle.
func NewHandleAgent(handle, displayName string, now time.Time) (Agent, error) {
	agent := blankAgent(0, now)
	var check core.Check
	agent.changeProfile(&check, ProfileChange{Handle: &handle, DisplayName: &displayName})
	return agent, check.Err()
}

// NewHumanAgent stands for an owner who logs in without having registered a handle.
func NewHumanAgent(account Account, now time.Time) Agent {
	agent := blankAgent(account.ID, now)
	agent.Name, agent.Human = account.Name, true
	return agent
}

// AgentForLogin picks the agent that a login stands for: the one with the handle, or else
// the first that has any handle or is the owner in person.
func AgentForLogin(agents []Agent, handle string) (agent Agent, found bool) {
	for _, agent := range agents {
		if handle != "" && strings.EqualFold(agent.Handle, handle) {
			return agent, true
		}
	}
	for _, agent := range agents {
		if agent.Handle != "" || agent.Human {
			return agent, true
		}
	}
	return Agent{}, false
}

func checkHandle(check *core.Check, handle string) string {
	handle = check.Line("handle", handle, HandleLength)
	if !handlePattern.MatchString(handle) {
		check.Fail("handle", "may have only letters, digits and underscores")
	}
	return handle
}
