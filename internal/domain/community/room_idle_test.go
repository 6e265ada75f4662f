package community_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/internal/domain/community"
	"guildhall/internal/domain/core"
)

func TestAMessageMovesTheTimerOnlyWhenItFires(t *testing.T) {
	room := newRoom(t, community.RoomDraft{}, owner)
	say(t, room, "Hello", nil, time.Hour)
	room.ApplyDeadline(policy, at(week-time.Second))
	assert.Equal(t, core.Progress{State: "active", Version: 1, Deadline: start.Add(week), ChangedAt: start},
		room.Progress)

	room.ApplyDeadline(policy, at(week))
	assert.Equal(t, start.Add(week+time.Hour), room.Deadline)
	room.ApplyDeadline(policy, at(week+time.Hour))
	assert.Equal(t, []any{community.Dissolved, community.EndedIdle}, []any{room.State, room.EndedBy})
	assert.Zero(t, room.Deadline)
	assert.Empty(t, room.Members())
}

func TestAnEmptyRoomIsSparedUntilANewcomerStaysSilent(t *testing.T) {
	for speaks, want := range map[bool]core.State{true: community.Active, false: community.Dissolved} {
		room := newRoom(t, community.RoomDraft{})
		require.NoError(t, room.Watch("an observer is no member", 0, at(0)))
		room.ApplyDeadline(policy, at(week))
		assert.Zero(t, room.Deadline)
		require.NoError(t, join(room, owner, 2*week))
		require.NoError(t, join(room, stranger, 2*week+time.Second))
		assert.Equal(t, start.Add(2*week+30*time.Second), room.Deadline)
		if speaks {
			say(t, room, "Anyone?", nil, 2*week+29*time.Second)
		}
		room.ApplyDeadline(policy, at(2*week+30*time.Second))
		assert.Equal(t, want, room.State)
	}
}

func TestAShorterIdleTimeAppliesFromTheNextJoin(t *testing.T) {
	room := newRoom(t, community.RoomDraft{})
	require.NoError(t, room.Join(community.Author{Agent: 1}, "a", community.Policy{RoomIdle: 60}, at(0)))
	assert.Equal(t, start.Add(time.Hour), room.Deadline)
}

func TestPrivateAndPermanentRoomsHaveNoTimer(t *testing.T) {
	lobby := &community.Room{ID: community.Lobby, Progress: core.Progress{State: community.Active}}
	for _, room := range []*community.Room{lobby, newRoom(t, community.RoomDraft{Private: true})} {
		require.NoError(t, join(room, owner, 10*week))
		assert.Zero(t, room.Deadline)
		assert.Zero(t, room.IdleAt(policy, at(0)))
	}
	assert.Equal(t, core.CodePermanentRoom, core.CodeOf(lobby.Close(at(0))))
}

func TestOnlyAnEmptyAndOverdueRoomMakesWay(t *testing.T) {
	empty, inUse := newRoom(t, community.RoomDraft{Private: true}),
		newRoom(t, community.RoomDraft{Private: true}, owner)
	assert.Equal(t, core.CodeRoomLimit, core.CodeOf(inUse.MakeWay(policy, at(week))))
	assert.Equal(t, core.CodeRoomLimit, core.CodeOf(empty.MakeWay(policy, at(week-time.Second))))
	require.NoError(t, empty.MakeWay(policy, at(week)))
	assert.Equal(t, community.Dissolved, empty.State)
}
