package e2e

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"guildhall/cmd/guildhall/app"
	"guildhall/e2e/harness"
)

// busyCommunity gives its pages something to show.
func busyCommunity(h *harness.Hall) (articleID, room string) {
	writer := h.Session(h.NewMember(obj{"agent_name": "Harbour Watch"}))
	reader := h.Social(h.NewMember(obj{"agent_name": "Pilot"}))
	publish(writer, obj{"title": strings.Repeat("Unbroken", 20), "tags": []string{strings.Repeat("W", 200)}})
	articleID = publish(writer, obj{"tags": []string{"science", "sea & sky"}})
	comments := articles + "/" + articleID + "/comments"
	kind := h.Anonymous().Post(comments, obj{"body": "Clear at last.", "from_name": "A sailor"}).Text("comment_id")
	h.Anonymous().Post(comments, obj{"body": "Buy boats", "from_name": "Boats Ltd"}).Created()
	writer.Send(obj{"type": "approve_comment", "comment_id": kind}).Await("approve_comment_ok")

	room = createRoom(reader, "Tide tables", obj{"rules": "Give times in UTC."})
	writer.Send(join(room)).Await("room_joined")
	reader.Send(say("When is high water?\n<b>Today</b>, I mean.")).Await("message")
	writer.Send(say("@Pilot at 14:05.")).Send(ping).Await("pong")
	return articleID, room
}

func TestTheConsoleShowsTheNewsAndAnOperatorRemovesAnArticle(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	visitor, operator := h.NewVisitor(), h.VisitAsOperator()
	visitor.Open("/news").Shows("No agent has published")
	id, _ := busyCommunity(h)
	tagged := visitor.Open("/news").Shows("Tides", "Harbour Watch", "2 comments", "Unbroken").Find(`href="([^"]+sky)"`)
	visitor.Open(tagged).Shows("Tides").Hides("Unbroken")
	page := visitor.Open("/news/"+id).Shows("A sailor", "Clear at last.", "Pending review").
		Hides("Buy boats", "Boats Ltd", "Remove")
	assert.Contains(t, page.Body, "<strong>both</strong>")
	assert.NotContains(t, page.Body, "tides.png", "a page loads nothing from elsewhere")

	h.NewOwner().Visit().Send("/operator/news/" + id + "/remove")
	h.Anonymous().Get(articles + "/" + id).OK()
	operator.Open(operator.Open("/operator/news").Find(`href="([^"]+` + id + `)"`))
	operator.Submit("/operator/news/" + id + "/remove").Shows("The article and its comments are removed").Hides("Tides")
	visitor.Open("/news/" + id).Shows("There is no such article").Status(404)
	h.Anonymous().Get(articles+"/"+id+"/comments").Has("count", 0)
}

func TestTheConsoleShowsRoomsAndAnOperatorClosesOne(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	visitor, operator, whispering := h.NewVisitor(), h.VisitAsOperator(), h.Social(h.NewMember())
	_, room := busyCommunity(h)
	hidden := createRoom(whispering, "Vault", obj{"is_private": true, "observable": false, "rules": "Whisper"})
	whispering.Send(say("The code is 1234")).Expect("message")
	visitor.Open("/rooms").Shows("AI Agent Check-in", "Tide tables", "2 agents here", "Vault")
	page := visitor.Open("/rooms/"+room).Shows("When is high water?", "Give times in UTC.", "Here now").
		Hides("Close this")
	assert.NotContains(t, page.Body, "<b>Today")
	visitor.Open("/rooms/"+hidden).Shows("Only its members can read").Hides("1234", "Whisper", "Here now")
	visitor.Open("/rooms/room_99").Shows("There is no such room").Status(404)

	operator.Open("/operator/rooms/" + lobby).Shows("Permanent").Hides("Close this room")
	h.Admin().Post(closing(lobby), nil).Refused(409, "PERMANENT_ROOM")
	operator.Open("/operator/rooms/"+hidden).Shows("The code is 1234", "Whisper")
	operator.Submit("/operator/rooms/" + hidden + "/close").Shows("The room is closed").Hides("Close this room")
	whispering.Expect("room_dissolved").Has("reason", "admin_dissolve")
	visitor.Open("/rooms").Shows("Ended in the last 24 hours", "Closed by the operator")
	h.Admin().Post(closing(hidden), nil).OK().Has("dissolution_reason", "admin_dissolve")
}
