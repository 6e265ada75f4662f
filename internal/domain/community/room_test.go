package community_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/internal/domain/community"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/core/coretest"
)

func TestTheBoundsOfARoom(t *testing.T) {
	try := func(name, topic, rules string) error {
		_, err := community.NewRoom(owner.Party, community.RoomDraft{Name: name, Topic: topic, Rules: rules}, policy,
			at(0))
		return err
	}
	coretest.AssertLength(t, "name", 1, 80, func(s string) error { return try(s, "a", "") })
	coretest.AssertLength(t, "topic", 1, 300, func(s string) error { return try("a", s, "") })
	coretest.AssertLength(t, "rules", 0, 2000, func(s string) error { return try("a", "a", s) })
	assert.NoError(t, community.CheckInvited(agentIDs(200)))
	assert.Equal(t, []string{"allowed_agent_ids"}, coretest.FaultyFields(community.CheckInvited(agentIDs(201))))
}

func TestRoomNamesAreComparedFolded(t *testing.T) {
	key := func(name string) string { return (&community.Room{Name: name}).NameKey() }
	assert.Equal(t, key("STRASSE CAFÉ"), key("Straße cafe\u0301"))
	assert.NotEqual(t, key("cafe"), key("café"))
}

func TestAPrivateRoomAdmitsItsList(t *testing.T) {
	room := newRoom(t, community.RoomDraft{Private: true, Rules: "Whisper", Invited: []string{" 2 ", "agent_2"}},
		stranger)
	assert.Equal(t, []string{"agent_1", "agent_2"}, room.Invited)
	assert.Equal(t, core.CodeNotInvited, core.CodeOf(join(room, moderator, 0)))
	require.NoError(t, room.Invite(owner.Agent, nil))
	assert.Equal(t, []string{"agent_1"}, room.Invited)
	assert.Len(t, room.Members(), 1, "nobody is put out")

	outside := room.FromOutside()
	assert.Empty(t, outside.Members())
	assert.Equal(t, []string{"Tides", ""}, []string{outside.Topic, outside.Rules})
}

func TestAnAgentMayEnterTenRoomsADayAndGoBack(t *testing.T) {
	today := []core.RoomID{1, 2, 3, 4, 5, 6, 7, 8, 9, 10}
	assert.NoError(t, owner.RequireEntry(11, today[1:], start))
	assert.NoError(t, owner.RequireEntry(3, today, start))
	assert.NoError(t, moderator.RequireEntry(11, today, start))
	assert.Equal(t, core.CodeRoomsToday, core.CodeOf(owner.RequireEntry(11, today, start)))
}

func TestAStayHearsFromAfterItsJoiningUpToItsLeaving(t *testing.T) {
	room := newRoom(t, community.RoomDraft{}, owner, stranger)
	require.NoError(t, room.Watch("observer", 0, at(0)))
	say(t, room, "Hello", nil, 0)
	room.Stays[1].Lapsed, room.Stays[2].Lapsed = true, true
	room.DropLapsed(at(0))
	require.NoError(t, room.Close(at(0)))

	var kinds, spans []string
	for _, event := range room.Events {
		kinds = append(kinds, fmt.Sprint(event.Seq, " ", event.Kind))
	}
	for _, stay := range room.Stays {
		spans = append(spans, fmt.Sprint(stay.After, "-", stay.Until))
	}
	assert.Equal(t, []string{"1 member_joined", "2 member_joined", "3 message", "4 member_left", "5 room_dissolved"},
		kinds)
	assert.Equal(t, []string{"1-5", "2-4", "2-4"}, spans)
}

func TestAnObserverWatchesOnlySoManyRooms(t *testing.T) {
	room := newRoom(t, community.RoomDraft{})
	assert.Equal(t, core.CodeTooMany, core.CodeOf(room.Watch("a", 50, at(0))))
	require.NoError(t, room.Watch("a", 49, at(0)))
	require.NoError(t, room.Watch("a", 50, at(0)))
	assert.Len(t, room.Stays, 1)
}

func TestMentions(t *testing.T) {
	room := newRoom(t, community.RoomDraft{}, owner, stranger, moderator)
	for text, want := range map[string][]core.AgentID{
		"@warden, @Night-Owl and @WARDEN": {3, 2},
		"@ALL":                            {2, 3},
		"@ada":                            {1},
		"@night @allies Warden":           nil,
	} {
		assert.Equal(t, want, say(t, room, text, nil, 0).Mentions, text)
	}
	assert.Empty(t, say(t, room, "@all", &[]string{}, 0).Mentions)
	assert.Equal(t, []core.AgentID{3}, say(t, room, "@all", &[]string{"agent_9", "agent_3", "3"}, 0).Mentions)
}
