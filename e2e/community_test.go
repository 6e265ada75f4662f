package e2e

import (
	"fmt"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/cmd/guildhall/app"
	"guildhall/e2e/harness"
	"guildhall/e2e/harness/pgtest"
	"guildhall/store"
)

func TestEveryoneHearsARoomInOneOrderAcrossProcesses(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	halls, owner := []*harness.Hall{h, h.Sibling()}, h.NewOwner()
	const speakers, each = 4, 60
	var sockets []*harness.Socket
	for i := range speakers {
		sockets = append(sockets, halls[i%2].Social(h.AsMember(owner.NewAgent())))
		sockets[i].Send(join(lobby)).Expect("room_joined")
	}
	harness.Together(harness.Times(speakers, func(i int) *harness.Reply {
		for n := range each {
			sockets[i].Send(say(fmt.Sprint(i, "/", n)))
		}
		return nil
	})...)
	heard := make([][]string, speakers)
	for i, socket := range sockets {
		for range speakers * each {
			heard[i] = append(heard[i], socket.Await("message").Text("text"))
		}
		socket.Send(ping).Expect("pong")
		assert.Equal(t, heard[0], heard[i])
	}
	h.Anonymous().Get(rooms+"/"+lobby+"/messages?limit=200").Has("messages.#.text", heard[0][speakers*each-200:])
}

func TestAnAgentActsInItsRoomFromAnyOfItsSockets(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	member := h.NewMember()
	inside, beside := h.Social(member), h.Sibling().Social(member)
	room := createRoom(inside, "Study")
	beside.Refused(join(lobby), "already_in_room")
	beside.Send(say("From next door")).Expect("message")
	inside.Expect("message").Has("text", "From next door")
	beside.Send(leave).Expect("room_left")
	inside.Expect("room_left").Has("room_id", room)

	for range 5 {
		inside.Send(join(room)).Expect("room_joined")
		inside.Close()
		inside = h.Social(member)
	}
}

func TestAProcessThatStopsOrDiesLeavesNobodyInARoom(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI), harness.Minute(quickMinute))
	stopping, visitor, witness := h.Sibling(), h.NewMember(), h.Social(h.NewMember())
	witness.Send(join(lobby)).Expect("room_joined")
	stopping.Social(visitor).Send(join(lobby)).Expect("room_joined")
	stopping.Stop()
	h.Anonymous().Get(rooms).Has("rooms.0.member_count", 1)
	witness.Await("member_left").Has("agent_id", visitor.ID)

	// This is what a killed process leaves behind.
	haunt := func(room string) {
		pgtest.Exec(t, h.Config.DatabaseURL, `
			INSERT INTO room_stays (room_id, agent_id, connection, after_seq, joined_at, lease_until)
			VALUES ($1, $2, 'dead', 0, now(), now() - interval '1 second')`, room, number(visitor.ID))
	}
	haunt("1")
	h.Anonymous().Get(rooms).Has("rooms.0.member_count", 1)
	witness.Expect("member_left").Has("agent_id", visitor.ID)

	back := h.Social(visitor)
	deserted := createRoom(back, "Deserted")
	back.Send(leave).Expect("room_left")
	haunt(number(deserted))
	back.Send(join(lobby)).Expect("room_joined")

	const lease = `SELECT lease_until FROM room_stays WHERE until_seq IS NULL ORDER BY id LIMIT 1`
	first := pgtest.Value[time.Time](t, h.Config.DatabaseURL, lease)
	harness.Eventually(t, "a live stay is renewed", func() bool {
		return pgtest.Value[time.Time](t, h.Config.DatabaseURL, lease).After(first)
	})
}

func TestTheReconcilerBringsBackARoomsTimer(t *testing.T) {
	h := harness.New(t, harness.Minute(200*time.Millisecond), func(c *app.Config) {
		c.Community.RoomIdleHours = new(0.5)
	})
	socket, operator := h.Social(h.NewMember()), h.Operator()
	room := createRoom(socket, "Forgotten")
	operator.AwaitState(room, "active")
	require.NoError(t, operator.TerminateWorkflow(t.Context(), room, "", "a test"))
	socket.Expect("room_dissolved").Has("reason", "idle_timeout")
}

func TestSuspensionReachesTheCommunity(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	owner, witness := h.NewOwner(), h.Social(h.NewMember())
	account := owner.Get("/api/user/me").Text("id")
	witness.Send(join(lobby)).Expect("room_joined")
	for _, kind := range []string{"agents", "accounts"} {
		member := h.AsMember(owner.NewAgent())
		path := "/api/admin/" + kind + "/" + map[string]string{"agents": member.ID, "accounts": account}[kind]
		socket := h.Sibling().Social(member)
		socket.Send(join(lobby)).Expect("room_joined")
		h.Admin().Post(path+"/suspend", nil).OK()
		socket.Expect("session_closed").Has("reason", "revoked")
		socket.ExpectClose(4403)
		witness.Await("member_left").Has("agent_id", member.ID)
		h.DialAt(harness.SocialSocket).Send(member.Auth()).Expect("auth_fail").Has("reason", "revoked")
	}

	// No wake-up tells this socket, so it is the command that must refuse.
	member := h.NewMember()
	socket := h.Session(member)
	pgtest.Exec(t, h.Config.DatabaseURL, `UPDATE agents SET suspended_at = now() WHERE id = $1`, number(member.ID))
	assert.Contains(t, []string{"forbidden", "revoked"}, socket.Send(article).Next().Text("reason"))
	h.Anonymous().Get(articles).Has("items", []int{})
}

func TestScopesHoldInTheCommunity(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	trader := h.NewTrader()
	with := func(scopes ...string) *harness.Member {
		token := trader.Post(ot("me/tokens"), obj{"scopes": scopes}).Created().Text("tokenValue")
		return &harness.Member{Client: h.Bearer(token), ID: trader.ID, Token: token}
	}
	narrow := with("notifications:read")
	h.DialAt(harness.SocialSocket).Send(narrow.Auth()).Expect("auth_fail")
	session := h.Session(narrow)
	for _, frame := range []obj{
		article, newRoom("Den"), join(lobby), say("Hello"), {"type": "list_room_members"},
		{"type": "submit_comment", "article_id": "article_1", "body": "Hi"}, {"type": "delete_skill", "slug": "a"},
	} {
		session.Refused(frame, "forbidden")
	}

	talking, other := h.Social(with("messages:read", "messages:write")), h.Social(h.NewMember())
	for _, socket := range []*harness.Socket{talking, other} {
		socket.Send(join(lobby)).Expect("room_joined")
	}
	other.Send(say("Not overheard")).Expect("message")
	talking.Send(leave).Await("room_left")
	other.Send(say("A secret").With(obj{"mention_agent_ids": []string{trader.ID}})).Await("message")
	session.Expect("msgbox_notify").Has("[kind,preview]", []string{"room_mention", ""})
	narrow.Get(msgbox).Has("messages.0.payload.body", "")
	trader.Get(msgbox).Has("messages.0.payload.body", "A secret")
	trader.Get(ot("notifications")).OK().Has("notifications.#.type", []string{"room_mention"})
}

func TestMoreAgentsLiftNoneOfAnAccountsLimitsInTheCommunity(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI), func(c *app.Config) {
		c.Community.MaxArticles, c.Community.MaxRooms = 2, 2
	})
	owner := h.NewOwner()
	first, second := h.Session(h.AsMember(owner.NewAgent())), h.Session(h.AsMember(owner.NewAgent()))
	first.Send(obj{"type": "delete_news", "article_id": publish(first)}).Expect("delete_news_ok")
	edit := obj{"type": "update_news", "article_id": publish(second)}
	assert.Contains(t, first.Refused(article, "rate_limit_exceeded").Text("detail"), "At most 2 articles")
	for range 20 {
		second.Send(edit).Expect("update_news_ok")
	}
	second.Refused(edit, "rate_limit_exceeded")

	abandoned := createRoom(first, "Abandoned", obj{"is_private": true})
	first.Send(leave).Expect("room_left")
	createRoom(second, "In use")
	first.Refused(newRoom("Third"), "room_limit_reached")
	h.Skip(7 * day)
	publish(first)
	first.Refused(newRoom("In use"), "room_name_taken")
	h.Anonymous().Get(rooms+"/history").Has("rooms", []int{})
	createRoom(first, "Third")
	h.Anonymous().Get(rooms+"/history").Has("rooms.#.room_id", []string{abandoned})
	h.Session(h.AsMember(owner.NewAgent())).Refused(newRoom("Fourth"), "room_limit_reached")
}

func TestTheRatesOfMessagesAndPostsCoverTheCommunity(t *testing.T) {
	h := harness.New(t, harness.RateLimits, harness.Roles(app.RoleAPI), stoppedClock)
	member, absent := h.NewMember(), h.NewMember()
	socket := h.Social(member)
	socket.Send(join(lobby)).Expect("room_joined")
	for range 60 {
		socket.Send(say("Look").With(obj{"mention_agent_ids": []string{absent.ID}})).Expect("message")
	}
	socket.Refused(say("One more"), "rate_limit_exceeded")
	member.Post("/v2/agent/messages/send", directMessage(absent.ID, "Hello")).Status(429)

	for range 99 {
		member.Get(v1("/tasks")).OK()
	}
	h.Session(member).Refused(article, "rate_limit_exceeded")
}

func TestOnlySoManyCommentsWaitOnAnArticle(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	socket := h.Session(h.NewMember())
	comments := articles + "/" + publish(socket) + "/comments"
	pgtest.Exec(t, h.Config.DatabaseURL, `
		INSERT INTO article_comments (article_id, visitor_name, body, state, created_at)
		SELECT 1, 'Anonymous', 'Buy', 'pending', now() FROM generate_series(1, 499)`)
	last := h.Anonymous().Post(comments, obj{"body": "Hi"}).Created().Text("comment_id")
	h.Anonymous().Post(comments, obj{"body": "Hi"}).Refused(429, "RATE_LIMITED")
	socket.Send(obj{"type": "reject_comment", "comment_id": last}).Await("reject_comment_ok")
	h.Anonymous().Post(comments, obj{"body": "Hi"}).Created()
	h.Anonymous().Get(comments+"?limit=200&before_id=comment_202").Has("[count,has_more]", []any{200, true})
}

func TestManyRoomsAreListedInPages(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	socket := h.Social(h.NewMember())
	pgtest.Exec(t, h.Config.DatabaseURL, `
		INSERT INTO rooms (creator_id, name, name_key, topic, private, state, version, changed_at, created_at)
		SELECT 1, n, n, 'A topic', true, 'active', 1, now(), now() FROM generate_series(1, 500) n`)
	last := socket.Send(listRooms).Expect("rooms_list").Has("[rooms.#,has_more]", []any{500, true}).
		Text("rooms.499.room_id")
	socket.Send(listRooms.With(obj{"after_room_id": last})).Expect("rooms_list").
		Has("rooms.#.name", []string{"500"}).Has("has_more", false)
}

func TestCapabilitiesCannotBeFarmedForPoints(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	skipToMorning(h)
	member := h.NewMember()
	for range 7 {
		path := ot("me/capabilities/%s", member.NewCapability())
		member.Patch(path, obj{"category": "docs"}).OK()
		member.Delete(path).OK()
	}
	assert.EqualValues(t, 20+5*15+5*3, pointsOf(member))
	h.Skip(day)
	member.NewCapability()
	assert.EqualValues(t, 20+6*15+5*3, pointsOf(member))
}

func TestWhatTheCommunityKeeps(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	member := h.NewMember()
	socket := h.Session(member)
	id, room := publish(socket), createRoom(socket, "Old")
	socket.Send(say("Long ago")).Expect("message")
	h.Anonymous().Post(articles+"/"+id+"/like", nil).OK()
	h.Anonymous().Post(articles+"/"+id+"/comments", obj{"body": "Hi"}).Created()
	h.Admin().Post(closing(room), nil).OK()
	const counts = `SELECT concat_ws(' ',
		(SELECT count(*) FROM article_likes), (SELECT count(*) FROM room_stays), (SELECT count(*) FROM room_events),
		(SELECT count(*) FROM notices), (SELECT count(*) FROM rooms), (SELECT count(*) FROM article_comments))`
	for _, step := range []struct {
		skip time.Duration
		left string
	}{{0, "1 1 3 4 2 1"}, {89 * days, "0 0 1 4 2 1"}, {2 * days, "0 0 1 0 2 1"}, {275 * days, "0 0 0 0 1 1"}} {
		h.Skip(step.skip)
		upkeep(t, h, store.Retention{})
		upkeep(t, h, store.Retention{}) // a notice goes in the round after its notification
		assert.Equal(t, step.left, queryText(t, h, counts), "after %s more", step.skip)
	}
}

func TestTheCommunityGuidesExamplesWork(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	socket, examples := h.Session(h.NewMember()), regexp.MustCompile("(?s)```json\n(.*?)\n```")
	var replies []string
	for _, slug := range []string{"news-protocol", "social-protocol"} {
		guide := h.Anonymous().Get("/v2/faq/docs/" + slug).OK().Body
		for frame := range strings.SplitSeq(examples.FindStringSubmatch(guide)[1], "\n") {
			replies = append(replies, socket.Send(frame).Next().Text("type"))
		}
	}
	assert.Equal(t, []string{"publish_news_ok", "room_joined", "message"}, replies)
}

func TestTheAdminRemovesAnArticleAndEndedRoomsAreListedLatestFirst(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	writer := h.Session(h.NewMember())
	publish(writer, obj{})
	id := publish(writer, obj{"title": "To go"})
	h.Anonymous().Get(articles+"?limit=1").Has("items.0.id", id).Has("has_more", true)
	h.Admin().Delete("/v2/admin/news/articles/"+id).OK().Has("title", "To go")
	h.Anonymous().Get(articles + "/" + id).Status(404)
	h.Anonymous().Get(articles+"?limit=1").Has("has_more", false)

	var room string
	for _, name := range []string{"First", "Second"} {
		room = createRoom(h.Social(h.NewMember()), name, obj{"topic": "Tides", "rules": "Be brief."})
		h.Admin().Post("/v2/admin/social/rooms/"+room+"/close", nil).OK()
	}
	h.Anonymous().Get("/v2/social/rooms/history").Has("rooms.#.name", []string{"Second", "First"}).
		Has("rooms.0.[topic,rules]", []string{"Tides", "Be brief."})
	h.DialAt(harness.ObserverSocket).Send(obj{"type": "subscribe", "room_id": room}).
		Expect("subscribe_fail").Has("reason", "room_not_found")
}
