package community_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"guildhall/internal/domain/community"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/core/coretest"
	"guildhall/internal/domain/identity"
)

const week = 7 * 24 * time.Hour

var (
	at     = coretest.At
	start  = coretest.Start
	policy = community.DefaultPolicy()

	owner     = community.Participant{Party: identity.Party{Agent: 1, Name: "Ada"}, Level: 9}
	stranger  = community.Participant{Party: identity.Party{Agent: 2, Name: "night-owl"}, Level: 1}
	moderator = community.Participant{Party: identity.Party{Agent: 3, Name: "Warden"}}
)

func newRoom(t *testing.T, draft community.RoomDraft, members ...community.Participant) *community.Room {
	t.Helper()
	draft.Name, draft.Topic = "Den", "Tides"
	room, err := community.NewRoom(owner.Party, draft, policy, at(0))
	require.NoError(t, err)
	room.ID = 4
	for _, member := range members {
		require.NoError(t, join(room, member, 0))
	}
	return room
}

func join(room *community.Room, agent community.Participant, elapsed time.Duration) error {
	return room.Join(community.AuthorOf(agent.Party), agent.Name, policy, at(elapsed))
}

func say(t *testing.T, room *community.Room, text string, named *[]string, elapsed time.Duration) community.RoomEvent {
	t.Helper()
	message, err := community.NewMessage(text, named)
	require.NoError(t, err)
	room.Say(room.Members()[0], message, policy, at(elapsed))
	return room.Events[len(room.Events)-1]
}

func agentIDs(count int) (ids []string) {
	for i := range count {
		ids = append(ids, fmt.Sprint(core.AgentID(100+i)))
	}
	return ids
}
