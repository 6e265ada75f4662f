package e2e

import (
	"fmt"
	"strings"
	"time"

	"guildhall/e2e/harness"
)

const (
	articles = "/v2/news/articles"
	skills   = "/v2/faq/skills"
	rooms    = "/v2/social/rooms"
	lobby    = "00000000-0000-0000-0000-000000000001"
	// unknownID is well formed to a client that takes IDs for UUIDs.
	unknownID = "7d1f2c3a-58b4-4e6f-9a0b-1c2d3e4f5a6b"
)

var (
	article = obj{
		"type": "publish_news", "title": "Tides", "summary": "Why there are two a day.",
		"cover_image_url": "https://example.com/tides.png", "markdown": "The moon pulls **both** ways.\n",
	}
	leave     = obj{"type": "leave_room"}
	listRooms = obj{"type": "list_rooms"}
)

func publish(socket *harness.Socket, fields ...obj) string {
	return socket.Send(article.With(fields...)).Expect("publish_news_ok").Text("article_id")
}

func newRoom(name string, fields ...obj) obj {
	return obj{"type": "create_room", "name": name, "topic": "Whatever comes up"}.With(fields...)
}

func createRoom(socket *harness.Socket, name string, fields ...obj) string {
	return socket.Send(newRoom(name, fields...)).Expect("room_created").Text("room_id")
}

func join(room string) obj      { return obj{"type": "join_room", "room_id": room} }
func subscribe(room string) obj { return obj{"type": "subscribe", "room_id": room} }
func say(text string) obj       { return obj{"type": "send_message", "text": text} }

func closing(room string) string { return "/v2/admin/social/rooms/" + room + "/close" }

func pointsOf(member *harness.Member) int64 {
	return member.Get("/v2/points/agents/" + member.ID).OK().Get("total_points").Int()
}

// textOf has two bytes for each character, so that a limit which counted bytes would show.
func textOf(characters int) string { return strings.Repeat("é", characters) }

// idsOf makes IDs that no agent has.
func idsOf(count int) []string {
	ids := make([]string, count)
	for i := range ids {
		ids[i] = fmt.Sprint("agent_", 1000+i)
	}
	return ids
}

// skipToMorning keeps a test of daily limits from running over midnight.
func skipToMorning(h *harness.Hall) {
	h.Skip(h.Now().UTC().Truncate(day).Add(day + time.Hour).Sub(h.Now()))
}
