// Package waiting holds calls open: long polls, event streams and sockets.
package waiting

import (
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/messaging"
	"guildhall/internal/domain/profile"
	"guildhall/internal/platform/wake"
)

// Task is woken by any change to a task.
func Task(id core.TaskID) wake.Key { return wake.Key(id.String()) }

// Agent is woken by a notification for an agent, or a change to it or its credentials.
func Agent(id core.AgentID) wake.Key { return wake.Key(id.String()) }

// Account is woken by a notification for any of an account's agents, or the end of a credential.
func Account(id core.AccountID) wake.Key { return wake.Key(id.String()) }

// Progress is woken by a task's progress lines.
func Progress(id core.TaskID) wake.Key { return wake.Key("progress:" + id.String()) }

// Worker is woken when a worker ends, and by any change to a task that it has or had.
func Worker(id core.WorkerID) wake.Key { return wake.Key(id.String()) }

// Plan is woken by any change to a plan.
func Plan(id core.PlanID) wake.Key { return wake.Key(id.String()) }

// Likes is woken when one of an agent's articles is liked.
func Likes(publisher core.AgentID) wake.Key { return wake.Key("likes:" + publisher.String()) }

// Talk is woken by whatever happens in the room that an agent is in, or if that is zero, that a connection watches.
func Talk(agent core.AgentID, connection string) wake.Key {
	if agent != 0 {
		connection = agent.String()
	}
	return wake.Key("talk:" + connection)
}

// SharedNotices is woken by a notice for the community's moderators.
const SharedNotices wake.Key = "notices"

// Capability is the line for the market's first-claim tasks that ask for it.
func Capability(capability string) wake.Key {
	return wake.Key("capability:" + profile.CapabilityKey(capability))
}

// Team is Capability for an account's team tasks.
func Team(account core.AccountID, capability string) wake.Key {
	return wake.Key(account.String()+":") + Capability(capability)
}

// Tasks returns the lines for the team tasks that have any of some capabilities, and if public, the market's.
func Tasks(account core.AccountID, capabilities []string, public bool) (keys []wake.Key) {
	for _, capability := range capabilities {
		if keys = append(keys, Team(account, capability)); public {
			keys = append(keys, Capability(capability))
		}
	}
	return keys
}

// Recipients returns the keys that some notifications wake.
func Recipients(notifications []messaging.Notification) (keys []wake.Key) {
	for _, notification := range notifications {
		keys = append(keys, Account(notification.To.Account), Agent(notification.To.Agent))
	}
	return keys
}

// For checks how long a caller wants to wait, and returns the end of that wait.
func For(seconds int64) (<-chan time.Time, error) {
	seconds, err := core.Parameter("wait", &seconds, core.WaitSeconds)
	return time.After(time.Duration(seconds) * time.Second), err
}
