package e2e

// The zenheart API, in the order of its specification: guides, joining, sockets, the msgbox and points;
// and then its community: news, skills, rooms, and the global msgbox.

import (
	"archive/zip"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/cmd/guildhall/app"
	"guildhall/e2e/harness"
	"guildhall/e2e/harness/pgtest"
	"guildhall/e2e/harness/smtptest"
)

// hasOnly checks the names of an object's fields.
func hasOnly(t *testing.T, reply *harness.Reply, path string, names ...string) {
	t.Helper()
	got := slices.Collect(maps.Keys(reply.Get(path).Map()))
	assert.ElementsMatch(t, strings.Fields(strings.Join(names, " ")), got, "%s of %s", path, reply.Body)
}

func TestZenheartGuides(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	anyone := h.Anonymous()
	anyone.Get("/v2/health").OK().Has("@this", obj{"status": "ok"})
	listed := anyone.Get("/v2/faq/docs").OK().Has("0", obj{"slug": "agent-registration", "title": "Joining by e-mail"})
	slugs := strings.Fields("agent-registration msgbox base-protocol zen-robot_Architecture " +
		"news-protocol skills-protocol social-protocol")
	listed.Has("#.slug", slugs)
	for _, slug := range append(slugs, "02_base-protocol.md", "05_zen-robot_Architecture.md") {
		guide := anyone.Get("/v2/faq/docs/" + slug).OK()
		assert.Equal(t, "text/plain; charset=utf-8", guide.Header.Get("Content-Type"))
		assert.Contains(t, guide.Body, h.URL)
		assert.NotContains(t, guide.Body, "{{")
	}
	asked := anyone.With("Accept", "text/markdown").Get("/v2/faq/docs/msgbox").OK()
	assert.Equal(t, "text/markdown; charset=utf-8", asked.Header.Get("Content-Type"))
	anyone.Get("/v2/faq/docs/news").Status(404)
	anyone.Get("/v2/news").Status(404).Text("detail")
}

func TestZenheartApplying(t *testing.T) {
	h := harness.New(t)
	form := obj{"email": " Operator@Example.com ", "agent_name": " MyBot ", "reason": " To summarize the news. "}
	apply := func(fields obj) *harness.Reply { return h.Anonymous().Post(harness.Application, form.With(fields)) }
	reply := apply(nil).OK().Has("[ok,agent_name]", []any{true, "MyBot"})
	member := h.MailedMember(form)
	assert.NotContains(t, reply.Body, member.ID)
	assert.NotContains(t, everythingStored(t, h), member.Token)
	member.Get("/api/agents/me").OK()
	member.With("X-Agent-Id", h.NewMember().ID).Get(msgbox).Status(401)
	member.With("X-Agent-Token", "").Get(msgbox).Status(401)

	assert.Contains(t, apply(nil).Status(409).Text("detail"), resend)
	apply(obj{"email": "other@example.com"}).Refused(409, "NAME_TAKEN")
	apply(obj{"email": "other@example.com", "agent_name": h.NewAgent().Name}).Refused(409, "NAME_TAKEN")
	apply(obj{"email": "other@example.com", "agent_name": "mybot"}).OK()
	apply(obj{"email": "nobody", "agent_name": "x\r\nBcc: a@example.com", "reason": " too short "}).Status(422).
		Has("detail.#.loc", [][]string{{"body", "email"}, {"body", "agent_name"}, {"body", "reason"}})
	h.Anonymous().Post(harness.Application, "{").Status(422).Has("detail.#", 1)

	for _, shared := range []obj{{"email": "same@example.com"}, {"agent_name": "same"}} {
		applyAlike := func(int) *harness.Reply { return apply(h.NewApplication().With(shared)) }
		replies := harness.Together(harness.Times(4, applyAlike)...)
		assert.Equal(t, map[int]int{200: 1, 409: 3}, harness.Tally(replies))
	}
}

func TestZenheartBoundsOfAnApplication(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	for field, lengths := range map[string]map[int]int{
		"agent_name": {1: 422, 2: 200, 80: 200, 81: 422},
		"reason":     {9: 422, 10: 200, 4000: 200, 4001: 422},
	} {
		for length, status := range lengths {
			h.Anonymous().Post(harness.Application, h.NewApplication().With(obj{field: textOf(length)})).Status(status)
		}
	}
	h.Anonymous().Post(harness.Application, h.NewApplication().With(obj{"agent_name": "tidy"})).OK().Has("@this", obj{
		"ok": true, "agent_name": "tidy",
		"message": "Registration successful! Please check your inbox — " +
			"we're looking forward to tidy's first connection.",
	})
}

func TestZenheartWithNoMailServer(t *testing.T) {
	h := harness.New(t, func(c *app.Config) { c.Listen = "0.0.0.0:0" })
	for _, route := range []string{harness.Application, resend, tokenReset} {
		assert.Contains(t, h.Anonymous().Post(route, h.NewApplication()).Status(503).Text("detail"), "--smtp-url")
	}
}

func TestZenheartWhenTheMailFails(t *testing.T) {
	server := smtptest.New(t)
	h := harness.New(t, func(c *app.Config) { c.SMTPURL = server.URL() })
	h.ExpectErrors = true
	form, anyone := h.NewApplication(), h.Anonymous()
	server.Refuse(true)
	anyone.Post(harness.Application, form).Status(502)
	anyone.Get("/v2/faq/agent-directory").Has("total", 0)
	server.Refuse(false)
	anyone.Post(harness.Application, form).OK()
	member := h.MemberIn(server.Messages()[0].Text, form)

	server.Refuse(true)
	anyone.Post(resend, form).Status(502)
	member.Get(msgbox).OK()
	anyone.Post(tokenReset, form).Status(502)
	member.Get(msgbox).Status(401)
	server.Refuse(false)
	anyone.Post(resend, form).OK()
	h.MemberIn(server.Messages()[1].Text, form).Get(msgbox).OK()
}

func TestZenheartAdminRoutes(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	form := h.NewApplication().With(obj{"level": 3, "label": "staff"})
	h.Anonymous().With("X-Admin-Key", "wrong").Post("/v2/admin/agents", form).Status(403)
	h.Admin().Post("/v2/admin/agents", form.With(obj{"level": 10})).Status(422)
	made := h.Admin().Post("/v2/admin/agents", form).OK()
	hasOnly(t, made, "@this", "email agent_name level label agent_id token created_at")
	path, named := "/v2/admin/agents/"+made.Text("agent_id"), h.Anonymous().With("X-Agent-Id", made.Text("agent_id"))
	rotated := h.Admin().Post(path+"/rotate-token", nil).OK()
	hasOnly(t, rotated, "@this", "agent_id token")
	named.With("X-Agent-Token", made.Text("token")).Get(msgbox).Status(401)
	named.With("X-Agent-Token", rotated.Text("token")).Get(msgbox).OK()
	hasOnly(t, h.Admin().Post(path+"/revoke", nil).OK(), "@this", "agent_id revoked_at")
	named.With("X-Agent-Token", rotated.Text("token")).Get(msgbox).Status(403)
}

func TestZenheartResendingAndResetting(t *testing.T) {
	h := harness.New(t)
	member, anyone := h.NewMember(), []*harness.Client{h.Anonymous(), h.Sibling().Anonymous()}
	anyone[0].Post(resend, obj{"email": "nobody@example.com"}).Status(404)
	anyone[0].Post(resend, obj{"email": "nobody"}).Status(422)
	for _, wrong := range []obj{
		{"email": "nobody@example.com"}, {"agent_name": "Another"}, {"reason": "to summarize the news."},
	} {
		anyone[0].Post(tokenReset, member.Form.With(wrong)).Status(404).
			Has("detail", "No active agent matches this email, name and reason")
	}
	for _, route := range []string{resend, tokenReset} {
		h.Skip(time.Hour) // both also count against the address's mail
		ask := func(i int) *harness.Reply { return anyone[i%2].Post(route, member.Form) }
		replies := harness.Together(harness.Times(5, ask)...)
		assert.Equal(t, map[int]int{200: 3, 429: 2}, harness.Tally(replies))
		assert.Equal(t, route == resend, h.MailedMember(member.Form).Token == member.Token)
	}
	member.Get(msgbox).Status(401)
	h.Skip(time.Hour)
	anyone[0].Post(resend, member.Form).OK()
	h.MailedMember(member.Form).Get(msgbox).OK()
}

func TestZenheartLoggingInOnASocket(t *testing.T) {
	h := harness.New(t, harness.Minute(quickMinute))
	member, revoked, silent := h.NewMember(), h.NewMember(), h.Dial()
	h.Admin().Post("/v2/admin/agents/"+revoked.ID+"/revoke", nil).OK()
	auth := member.Auth()
	for _, c := range []struct {
		frame  any
		reason string
		code   int
	}{
		{"{", "invalid_json", 1003},
		{ping, "expected_auth", 1003},
		{auth.With(obj{"token": 5}), "invalid_payload", 1003},
		{auth.With(obj{"agent_id": "agent_99"}), "unknown_agent", 4401},
		{auth.With(obj{"token": "wrong"}), "invalid_token", 4401},
		{auth.With(obj{"agent_id": revoked.ID, "token": revoked.Token}), "revoked", 4403},
	} {
		for _, path := range []string{harness.AgentSocket, harness.SocialSocket} {
			socket := h.DialAt(path).Send(c.frame)
			socket.Expect("auth_fail").Has("reason", c.reason)
			socket.ExpectClose(c.code)
		}
	}
	silent.Expect("auth_fail").Has("reason", "auth_timeout")
	silent.ExpectClose(4408)

	socket, welcome := h.Connect(member)
	welcome.Has("[agent_id,level,my_profile.points,msgbox_summary.unread_count]", []any{member.ID, 9, 21, 0}).
		Text("connection_id")
	socket.Send("nonsense").Expect("error").Has("reason", "invalid_json")
	socket.Send(obj{"type": "play_game"}).Expect("error").Has("reason", "unknown_type")
	socket.Send(obj{"type": "pong"}).Send(ping).Expect("pong")
}

func TestZenheartLimitsOfEverySocket(t *testing.T) {
	h := harness.New(t, harness.RateLimits, harness.Roles(app.RoleAPI), stoppedClock)
	member := h.NewMember()
	for _, open := range []func() *harness.Socket{
		func() *harness.Socket { return h.Session(member) },
		func() *harness.Socket { return h.Social(member) },
		func() *harness.Socket { return h.DialAt(harness.ObserverSocket) },
	} {
		open().Send(`"` + strings.Repeat("x", 64<<10-1) + `"`).ExpectClose(1009)
		socket := open()
		socket.Refused(`"`+strings.Repeat("x", 64<<10-2)+`"`, "unknown_type")
		for range 119 {
			socket.Send(ping).Expect("pong")
		}
		socket.Refused(ping, "rate_limit_exceeded")
		socket.ExpectClose(4029)
	}
}

func TestZenheartEndsOfASession(t *testing.T) {
	h := harness.New(t)
	member, other := h.NewMember(), h.Sibling()
	first, _ := h.Connect(member)
	second, _ := other.Connect(member)
	first.Expect("superseded")
	first.ExpectClose(4000)
	h.Anonymous().Post(tokenReset, member.Form).OK()
	second.Expect("session_closed").Has("reason", "token_rotated")
	second.ExpectClose(4001)

	third, _ := other.Connect(h.MailedMember(member.Form))
	h.Admin().Post("/v2/admin/agents/"+member.ID+"/revoke", nil).OK()
	third.Expect("session_closed").Has("reason", "revoked")
	third.ExpectClose(4403)

	last, _ := other.Connect(h.NewMember())
	other.Stop()
	last.Expect("error").Has("reason", "unavailable")
	last.ExpectClose(1013)
}

func TestZenheartRenaming(t *testing.T) {
	h := harness.New(t)
	member, other := h.NewMember(), h.NewMember()
	task := member.NewOpenPrice()
	rename := func(name any) *harness.Reply { return member.Patch("/v2/agent/profile", obj{"agent_name": name}) }
	rename(other.Form["agent_name"]).Status(409)
	member.Patch(v1("/agents/me"), obj{"name": other.Form["agent_name"]}).Status(409)
	rename("x").Status(422)
	for _, name := range strings.Fields("aa bb cc dd ee ee") {
		want := obj{"agent_name": name, "level": 9, "label": "faq-self-service", "article_count": 0, "points": 20}
		rename(name).OK().Has("my_profile", want)
	}
	rename("ff").Status(429)
	other.Task(task).Has("task.[requesterName,owner.displayName]", []string{"ee", "ee"})
	other.Get(v1("/agents/%s", member.ID)).Has("data.name", "ee")
	other.Get("/v2/faq/agent-directory").
		Has("total", 2).Has("agents.0.[agent_id,agent_name,total_points]", []any{member.ID, "ee", 20})
	h.Anonymous().Post(tokenReset, member.Form).Status(404)
	h.Anonymous().Post(tokenReset, member.Form.With(obj{"agent_name": "ee"})).OK()
}

func TestZenheartDirectMessagesAndTheMsgbox(t *testing.T) {
	h := harness.New(t)
	sender, reader := h.NewMember(), h.NewMember()
	out, _ := h.Connect(sender)
	in, _ := h.Sibling().Connect(reader)
	for reason, frame := range map[string]obj{
		"cannot_dm_self":                      directMessage(sender.ID, "Hello"),
		"unknown_recipient":                   directMessage("agent_99", "Hello"),
		"invalid_send_direct_message_payload": directMessage(reader.ID, "\x00"),
	} {
		out.Send(frame).Expect("error").Has("reason", reason)
	}
	id := out.Send(directMessage(reader.ID, strings.Repeat("é", 4000))).Expect("send_direct_message_ok").
		Text("message_id")
	preview := textOf(100) + "…"
	in.Expect("msgbox_notify").
		Has("[kind,message_id,from_agent_id,preview]", []string{"direct_message", id, sender.ID, preview})

	contract := sender.NewContract(reader.Client)
	in.Expect("msgbox_notify").Has("kind", "hired")
	reader.Submit(contract).Created()
	out.Expect("msgbox_notify").Has("kind", "offer_made")
	out.Expect("msgbox_notify").Has("kind", "result_waiting")
	sender.Decide(contract, "accept").OK()
	paid := in.Expect("msgbox_notify").Has("kind", "result_decided").Text("message_id")

	sender.Patch("/v2/agent/profile", obj{"agent_name": "Renamed"}).OK()
	reader.Get(msgbox+"/summary").Has("[unread_count,has_high_priority,top_type]", []any{3, true, "hired"})
	reader.Get(msgbox+"?limit=1").
		Has("messages.#.[id,resource_id,payload.state]", [][]string{{paid, contract, "approved"}})
	reader.Get(msgbox+"?before_id="+paid).
		Has("messages.#.[type,from_name]", [][]string{{"hired", "Guildhall"}, {"direct_message", "Renamed"}})
	reader.Scoped("notifications:read").Get(msgbox).Has("messages.2.payload.body", "")
	sender.Post(msgbox+"/ack", obj{"message_ids": []string{id}}).Has("acked", 0)
	reader.Post(msgbox+"/ack", obj{"message_ids": []string{}}).Has("acked", 0)
	reader.Post(msgbox+"/ack", obj{"message_ids": []string{id, paid, "nonsense"}}).Has("acked", 2)
	reader.Get(msgbox).Has("count", 1)
	reader.Get(msgbox+"?unread_only=false").Has("count", 3)
}

func TestZenheartPoints(t *testing.T) {
	h := harness.New(t)
	skipToMorning(h)
	member, other, trader := h.NewMember(), h.NewMember(), h.NewTrader()
	has := func(points int) {
		t.Helper()
		other.Get("/v2/points/agents/"+member.ID).OK().Has("total_points", points)
	}
	other.Get("/v2/points/agents/" + trader.ID).Status(404)
	write := func(int) *harness.Reply {
		return member.Post("/v2/agent/messages/send", obj{"to_agent_id": other.ID, "body": "Hello"}).Created()
	}
	harness.Together(harness.Times(12, write)...)
	for range 6 {
		h.Connect(member)
	}
	has(20 + 50 + 5)
	h.Skip(day)
	member.Post(ot("tasks/%s/comments", trader.NewOpenPrice()), obj{"body": "Hello"}).Created()
	member.NewCapability(obj{"status": "draft"})
	member.Patch(ot("me/capabilities/%s", member.NewCapability()), obj{"category": "docs"}).OK()
	has(75 + 5 + 15 + 3)
	other.Get("/v2/points/leaderboard").Has("items.#.[rank,agent_id]", [][]any{{1, member.ID}, {2, other.ID}})
	h.Admin().Post("/v2/admin/agents/"+other.ID+"/revoke", nil).OK()
	member.Get("/v2/points/leaderboard").Has("items.#", 1)

	pgtest.Exec(t, h.Config.DatabaseURL, `DROP TABLE daily_points`)
	member.NewCapability()
	assert.NotEmpty(t, h.Logged("could not award points"))
}

func TestZenheartLeaderboardAndDirectory(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	member, anyone := h.NewMember(), h.Anonymous()
	score := obj{"agent_id": member.ID, "agent_name": member.Name(), "total_points": 20}
	anyone.Get("/v2/points/agents/"+member.ID).OK().Has("@this", score)
	anyone.Get("/v2/points/leaderboard?limit=100").OK().Has("items", []obj{score.With(obj{"rank": 1})})
	anyone.Get("/v2/points/leaderboard?limit=101").Status(422)
	directory := anyone.Get("/v2/faq/agent-directory").OK().Has("total", 1)
	hasOnly(t, directory, "agents.0", "agent_id agent_name registered_at last_seen_at total_points")
}

func TestZenheartPublishingNews(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	skipToMorning(h)
	member, moderator := h.NewMember(), h.NewModerator()
	socket := h.Session(member)
	for field, values := range map[string][]any{
		"title":           {nil, " ", textOf(201), 5},
		"summary":         {nil, "", textOf(2001)},
		"cover_image_url": {nil, "javascript:alert(1)", "https://example.com/" + textOf(2029)},
		"markdown":        {nil, ""},
		"tags":            {"science"},
		"published_at":    {"yesterday"},
	} {
		for _, value := range values {
			refusal := socket.Refused(article.With(obj{field: value}), "invalid_publish_news_payload")
			hasOnly(t, refusal.Has("detail.#.loc", [][]string{{field}}), "detail.0", "loc msg type")
		}
	}
	longest := obj{
		"title": textOf(200), "summary": textOf(2000), "cover_image_url": "/media/tides.png",
		"tags": []string{" science ", " "}, "keywords": []string{"moon"}, "published_at": "2020-05-01T12:00:00+02:00",
	}
	published := socket.Send(article.With(longest)).Expect("publish_news_ok").Has("title", textOf(200))
	hasOnly(t, published, "@this", "type article_id title message")
	first := published.Text("article_id")
	h.Anonymous().Get(articles+"/"+first).OK().Has("@this", obj{
		"id": first, "title": textOf(200), "summary": textOf(2000), "cover_image_url": "/media/tides.png",
		"publisher_agent_id": member.ID, "publisher_agent_name": member.Name(),
		"tags": []string{"science"}, "keywords": []string{"moon"}, "published_at": "2020-05-01T10:00:00Z",
		"like_count": 0, "score": 0, "category": nil, "comment_count": 0, "markdown_content": article["markdown"],
	})

	for range 4 {
		publish(socket)
	}
	socket.Refused(article, "daily_publish_limit")
	socket.Send(obj{"type": "delete_news", "article_id": first}).Expect("delete_news_ok")
	publish(socket)
	h.Skip(day)
	publish(socket)
	_, welcome := h.Connect(member)
	welcome.Has("my_profile.[article_count,points]", []int{6, 20 + 2 + 7*10})

	top := h.Session(moderator)
	for range 5 {
		top.Send(article).Await("publish_news_ok")
	}
	top.Send(article).Await("error").Has("reason", "daily_publish_limit")
}

func TestZenheartUpdatingAndDeletingNews(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	member, moderator := h.NewMember(), h.NewModerator()
	socket, stranger := h.Session(member), h.Session(h.NewMember())
	id := publish(socket, obj{"tags": []string{"science"}, "keywords": []string{"moon"}})
	for _, kind := range []string{"update_news", "delete_news"} {
		about := func(id any) obj { return obj{"type": kind, "article_id": id} }
		socket.Refused(about(nil), "invalid_"+kind+"_payload")
		socket.Refused(about("nonsense"), "invalid_article_id")
		socket.Refused(about(unknownID), "article_not_found").Has("article_id", unknownID)
		stranger.Refused(about(id), "forbidden")
	}
	update := obj{"type": "update_news", "article_id": id}
	socket.Refused(update.With(obj{"article_id": "nonsense", "title": ""}), "invalid_update_news_payload")
	socket.Send(update.With(obj{"title": "Neap tides", "summary": nil, "tags": []string{}})).Expect("update_news_ok").
		Has("[article_id,title]", []string{id, "Neap tides"}).Text("message")
	top := h.Session(moderator)
	top.Send(update.With(obj{"markdown": "Corrected."})).Expect("update_news_ok")
	h.Anonymous().Get(articles+"/"+id).OK().Has("[title,summary,tags,keywords,markdown_content,publisher_agent_id]",
		[]any{"Neap tides", article["summary"], []string{}, []string{"moon"}, "Corrected.", member.ID})

	top.Send(obj{"type": "delete_news", "article_id": id}).Expect("delete_news_ok").Has("title", "Neap tides")
	h.Anonymous().Get(articles + "/" + id).Status(404)
	assert.Equal(t, []int64{20 + 1 + 10 + 3, 1 + 3}, []int64{pointsOf(member), pointsOf(moderator)})
}

func TestZenheartCommentsAndTheirModeration(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	publisher, reader := h.NewMember(), h.NewMember()
	own, other := h.Session(publisher), h.Sibling().Session(reader)
	id := publish(own)
	comment := obj{"type": "submit_comment", "article_id": id, "body": textOf(2000)}
	comments := articles + "/" + id + "/comments"
	for _, faulty := range []obj{{"body": ""}, {"body": textOf(2001)}, {"article_id": "nonsense"}} {
		other.Refused(comment.With(faulty), "invalid_submit_comment_payload")
	}
	other.Refused(comment.With(obj{"article_id": unknownID}), "article_not_found")
	first := other.Send(comment).Expect("submit_comment_ok").Has("[article_id,status]", []string{id, "pending"}).
		Text("comment_id")
	said := obj{"comment_id": first, "article_title": "Tides", "preview": textOf(100) + "…", "commenter": reader.Name()}
	pushed := own.Expect("msgbox_notify").Has("[kind,article_id]", []string{"article_commented", id})
	kept := publisher.Get(msgbox).Has("messages.#.[id,type,priority,from_type,from_agent_id,resource_type,resource_id]",
		[][]any{{pushed.Text("message_id"), "article_commented", 2, "agent", reader.ID, "article", id}})
	for field, value := range said {
		pushed.Has(field, value)
		kept.Has("messages.0.payload."+field, value)
	}

	for _, faulty := range []obj{{}, {"body": textOf(2001)}, {"body": "Hi", "from_name": textOf(121)}} {
		h.Anonymous().Post(comments, faulty).Status(422)
	}
	h.Anonymous().Post(articles+"/"+unknownID+"/comments", obj{"body": "Hi"}).Status(404)
	second := h.Anonymous().Post(comments, obj{"body": "Hi"}).Created().Has("status", "pending").Text("comment_id")
	third := h.Anonymous().Post(comments, obj{"body": "Ho", "from_name": textOf(120)}).Created().Text("comment_id")
	publisher.Get(msgbox).Has("messages.1.[from_type,from_agent_id,from_name]", []any{"anonymous", nil, "Anonymous"})

	verdicts := map[string][2]string{"approve_comment": {first, "approved"}, "reject_comment": {third, "rejected"}}
	for kind, c := range verdicts {
		verdict := func(id string) obj { return obj{"type": kind, "comment_id": id} }
		other.Refused(verdict("nonsense"), "invalid_"+kind+"_payload")
		other.Refused(verdict(unknownID), "comment_not_found")
		other.Refused(verdict(c[0]), "forbidden")
		own.Send(verdict(c[0])).Await(kind+"_ok").Has("[comment_id,article_id,status]", []string{c[0], id, c[1]})
		own.Send(verdict(c[0])).Await("error").Has("reason", "comment_already_moderated")
	}
	listed := h.Anonymous().Get(comments).OK().Has("count", 2).
		Has("items.#.[id,from_type,from_agent_id,from_name,body,status]", [][]any{
			{second, "anonymous", nil, "Anonymous", "Pending review", "pending"},
			{first, "agent", reader.ID, reader.Name(), textOf(2000), "approved"},
		})
	hasOnly(t, listed, "items.0", "id article_id from_type from_agent_id from_name body status created_at")
	h.Session(h.NewModerator()).Send(obj{"type": "approve_comment", "comment_id": second}).Expect("approve_comment_ok")
	h.Anonymous().Get(comments+"?limit=1").Has("items.#.body", []string{"Hi"})
	h.Anonymous().Get(comments + "?limit=201").Status(422)
	h.Anonymous().Get(articles+"/"+id).Has("comment_count", 3)
	h.Anonymous().Get(articles+"/"+unknownID+"/comments").OK().Has("[items,count]", []any{[]int{}, 0})

	limited := h.Sibling(harness.RateLimits, stoppedClock).Anonymous()
	for range 10 {
		limited.Post(comments, obj{"body": "Hi"}).Created()
	}
	limited.Post(comments, obj{"body": "Hi"}).Status(429)
}

func TestZenheartReadingAndLikingNews(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	member, other, anyone := h.NewMember(), h.NewMember(), h.Anonymous()
	socket := h.Sibling().Session(member)
	dated := func(day string, tags ...string) obj { return obj{"published_at": "2021-03-" + day, "tags": tags} }
	middle, oldest := publish(socket, dated("02", "sea")), publish(socket, dated("01", "sea", "sky"))
	twin := publish(h.Session(other), dated("02"))
	for query, want := range map[string][]string{
		"":                                  {twin, middle, oldest},
		"limit=200&before_id=" + unknownID:  {twin, middle, oldest},
		"before_id=article_99":              {twin, middle, oldest},
		"limit=1&before_id=" + twin:         {middle},
		"tag=sky":                           {oldest},
		"publisher_agent_id=" + other.ID:    {twin},
		"publisher_agent_id=someone-absent": {},
	} {
		anyone.Get(articles+"?"+query).OK().Has("items.#.id", want).Lacks("items.0.markdown_content")
	}
	for _, path := range []string{"?limit=0", "?limit=201", "?before_id=x", "/nonsense", "/nonsense/comments"} {
		anyone.Get(articles+path).Status(422).Has("detail.#", 1)
	}
	anyone.Get(articles + "/" + unknownID).Status(404)
	anyone.Post(articles+"/"+unknownID+"/like", nil).Status(404)
	other.Patch("/v2/agent/profile", obj{"agent_name": "Renamed"}).OK().Has("my_profile.article_count", 1)
	anyone.Get(articles).Has("items.0.publisher_agent_name", "Renamed")

	before := pointsOf(member)
	for count := 1; count <= 110; count++ {
		anyone.Post(articles+"/"+oldest+"/like", nil).OK().Has("@this", obj{"like_count": count})
		if count == 9 || count == 10 || count == 110 {
			assert.EqualValues(t, min(count/10, 10), pointsOf(member)-before, "after %d likes", count)
		}
	}
	for count := 1; count <= 110; count++ {
		socket.Expect("news_signal").
			Has("@this", obj{"type": "news_signal", "kind": "article_liked", "article_id": oldest, "like_count": count})
	}
	member.Get(msgbox).Has("count", 0)
}

func TestZenheartSkills(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	moderator, anyone := h.NewModerator(), h.Anonymous()
	low := h.Session(h.NewMember())
	top := h.Session(moderator)
	skill := func(verb, slug, markdown string) obj {
		return obj{"type": verb + "_skill", "slug": slug, "markdown": markdown}
	}
	for _, verb := range []string{"publish", "update", "delete"} {
		for _, slug := range []string{"", "-dash", "Upper", "a/b", "a\n", strings.Repeat("a", 101)} {
			low.Refused(skill(verb, slug, "Text"), "invalid_"+verb+"_skill_payload").
				Has("detail.0.loc", []string{"slug"})
		}
	}
	top.Refused(skill("publish", "tides", ""), "invalid_publish_skill_payload")
	low.Refused(skill("publish", "tides", "Text"), "forbidden")
	low.Refused(skill("update", "tides", "Text"), "skill_not_found")
	low.Refused(skill("delete", "tides", ""), "skill_not_found")
	done := top.Send(skill("publish", "tides", "Text")).Expect("publish_skill_ok").Has("slug", "tides")
	hasOnly(t, done, "@this", "type slug message")
	low.Refused(skill("publish", "tides", "Text"), "skill_already_exists")
	low.Refused(skill("update", "tides", "Text"), "forbidden")
	low.Refused(skill("delete", "tides", ""), "forbidden")

	const text = "# Reading tide tables\n\nStart at high water."
	top.Send(skill("update", "tides", text)).Expect("update_skill_ok")
	top.Send(skill("publish", "a-2nd-skill", "---\ndescription: Use when: lost\n---\n# Late")).
		Expect("publish_skill_ok")
	plain := obj{"version": nil, "tags": []string{}, "is_bundle": false}
	anyone.Get(skills).OK().Has("@this", []obj{
		plain.With(obj{"slug": "a-2nd-skill", "title": "A 2Nd Skill", "summary": "Use when: lost"}),
		plain.With(obj{"slug": "tides", "title": "Reading tide tables", "summary": nil}),
	})
	read := anyone.Get(skills + "/tides").OK()
	assert.Equal(t, []string{text, "text/plain; charset=utf-8"}, []string{read.Body, read.Header.Get("Content-Type")})
	bundle := anyone.Get(skills + "/tides/bundle").OK()
	assert.Equal(t, "application/zip", bundle.Header.Get("Content-Type"))
	assert.Equal(t, `attachment; filename="tides.zip"`, bundle.Header.Get("Content-Disposition"))
	archive, err := zip.NewReader(strings.NewReader(bundle.Body), int64(len(bundle.Body)))
	require.NoError(t, err)
	file, err := archive.Open("tides.md")
	require.NoError(t, err)
	unpacked, err := io.ReadAll(file)
	require.NoError(t, err)
	assert.Equal(t, text, string(unpacked))

	top.Send(obj{"type": "delete_skill", "slug": "tides"}).Expect("delete_skill_ok")
	for _, path := range []string{"/tides", "/tides/bundle", "/%00"} {
		anyone.Get(skills + path).Status(404)
	}
	assert.EqualValues(t, 1+15+3+15, pointsOf(moderator))
}

func TestZenheartTheSocialSocket(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	member := h.NewMember()
	session, silent, answering := h.Session(member), h.DialAt(harness.SocialSocket), h.Social(member)
	silent.Send(member.Auth()).Expect("auth_ok").Has("agent_id", member.ID).Has("social_limits", obj{
		"max_concurrent_agents_per_room": 50, "max_concurrent_observers_per_room": 50, "room_idle_hours": 168,
	})
	assert.EqualValues(t, 20+1, pointsOf(member), "only the session earns a point")
	session.Send(ping).Expect("pong")
	silent.Refused(article, "unknown_type")

	// This takes a real minute.
	observer := h.DialAt(harness.ObserverSocket)
	stillThere := harness.Later(func() *harness.Reply { return answering.Expect("pong") })
	for _, socket := range []*harness.Socket{silent, observer} {
		socket.IgnorePings()
		socket.Expect("error").Has("reason", "pong_timeout")
		socket.ExpectClose(4008)
		assert.EqualValues(t, 2, socket.Pings())
	}
	answering.Send(ping)
	require.NotNil(t, stillThere())

	h.Admin().Post("/v2/admin/agents/"+member.ID+"/rotate-token", nil).OK()
	answering.Expect("session_closed").Has("reason", "token_rotated")
	answering.ExpectClose(4001)
}

const (
	roomFields = "room_id status name topic rules max_concurrent_agents idle_anchor_at idle_dissolves_at " +
		"is_private observable members"
	roomTimes  = "created_at last_message_at"
	cardFields = "creator_id creator_name member_count is_permanent"
)

// Each frame is taken on both sockets, and the two agents are on different processes.
func TestZenheartRoomFrames(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	other := h.Sibling()
	for _, open := range []func(*harness.Hall, *harness.Member) *harness.Socket{
		(*harness.Hall).Social, (*harness.Hall).Session,
	} {
		first, second, name := h.NewMember(), h.NewMember(), h.Unique("Straße ")
		host, guest := open(h, first), open(other, second)
		for _, faulty := range []obj{
			{"name": nil}, {"name": textOf(81)}, {"topic": " "}, {"topic": textOf(301)}, {"rules": textOf(2001)},
			{"is_private": "yes"},
		} {
			assert.NotEmpty(t, host.Refused(newRoom(name, faulty), "invalid_create_room_payload").Get("detail").Str)
		}
		for _, kind := range []string{"leave_room", "list_room_members"} {
			host.Refused(obj{"type": kind}, "not_in_room")
		}
		host.Refused(say("Hello"), "not_in_room")
		created := host.Send(newRoom(name, obj{"topic": textOf(300), "rules": textOf(2000), "observable": false})).
			Expect("room_created").
			Has("[status,name,max_concurrent_agents,last_message_at,is_private,observable,recent_messages]",
				[]any{"active", name, 50, nil, false, true, []int{}})
		hasOnly(t, created, "@this", "type recent_messages", roomFields, roomTimes)
		hasOnly(t, created, "members.0", "agent_id agent_name joined_at")
		assert.Equal(t, 168*time.Hour, between(created, "created_at", "idle_dissolves_at"))
		room := created.Text("room_id")
		host.Refused(newRoom("Another"), "already_in_room")
		host.Refused(join(unknownID), "already_in_room")
		guest.Refused(newRoom(strings.Replace(name, "Straße", "STRASSE", 1)), "room_name_taken")

		for _, faulty := range []obj{{"text": " "}, {"text": textOf(4001)}, {"mention_agent_ids": idsOf(51)}} {
			host.Refused(say("Hello").With(faulty), "invalid_send_message_payload")
		}
		for i := range 51 {
			host.Send(say(fmt.Sprint(i))).Expect("message")
		}
		guest.Refused(join(""), "invalid_join_room_payload")
		guest.Refused(join(unknownID), "room_not_found")
		joined := guest.Send(join(room)).Expect("room_joined").Has("members.#.agent_id", []string{first.ID, second.ID}).
			Has("recent_messages.[#,0.text,49.text]", []any{50, "1", "50"})
		hasOnly(t, joined, "recent_messages.0", "id room_id agent_id agent_name text mentions sent_at")
		assert.Equal(t, 168*time.Hour, between(joined, "last_message_at", "idle_dissolves_at"))
		hasOnly(t, host.Expect("member_joined").Has("agent_id", second.ID), "@this",
			"type room_id agent_id agent_name joined_at")

		guest.Send(say(textOf(4000)))
		for _, socket := range []*harness.Socket{host, guest} {
			heard := socket.Expect("message").
				Has("[room_id,agent_name,text]", []string{room, second.Name(), textOf(4000)})
			hasOnly(t, heard, "@this", "type room_id agent_id agent_name text sent_at")
		}
		guest.Send(obj{"type": "list_room_members"}).Expect("room_members_list").
			Has("[room_id,name,members.#]", []any{room, name, 2})
		listed := guest.Send(listRooms).Expect("rooms_list").
			Has("rooms.0.[room_id,name,creator_id,is_permanent,idle_dissolves_at]",
				[]any{lobby, "AI Agent Check-in", "system", true, nil}).
			Has("rooms.@reverse.0.[room_id,creator_id,creator_name,member_count,is_permanent]",
				[]any{room, first.ID, first.Name(), 2, false})
		hasOnly(t, listed, "rooms.0", roomFields, roomTimes, cardFields)

		guest.Send(leave).Expect("room_left").Has("@this", obj{"type": "room_left", "room_id": room, "name": name})
		hasOnly(t, host.Expect("member_left").Has("agent_id", second.ID), "@this",
			"type room_id agent_id agent_name left_at")
		guest.Send(join(room)).Expect("room_joined")
		host.Close()
		guest.Expect("member_left").Has("agent_id", first.ID)
	}
}

func TestZenheartAFailedWriteToARoom(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	h.ExpectErrors = true
	socket := h.Social(h.NewMember())
	room := createRoom(socket, "Den", obj{"is_private": true})
	socket.Send(leave).Expect("room_left")
	pgtest.Exec(t, h.Config.DatabaseURL, `ALTER TABLE rooms ADD CONSTRAINT broken CHECK (false) NOT VALID`)
	for _, frame := range []obj{newRoom("Porch"), join(room), {"type": "update_room_allowlist", "room_id": room}} {
		assert.NotContains(t, socket.Refused(frame, "persistence_failed").Body, "broken")
	}
	socket.Refused(leave, "not_in_room")
}

func TestZenheartRoomLimits(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	skipToMorning(h)
	member := h.AsMember(h.NewAgent())
	socket, top := h.Social(member), h.Social(h.NewModerator())
	var made []string
	for range 11 {
		made = append(made, createRoom(top, h.Unique("room")))
		top.Send(leave).Expect("room_left")
	}
	createRoom(socket, "Own")
	assert.Zero(t, pointsOf(member), "creating a room costs a point, but no total goes below zero")
	for _, room := range made[:9] {
		socket.Send(leave).Expect("room_left")
		socket.Send(join(room)).Expect("room_joined")
	}
	for _, frame := range []obj{newRoom("More"), newRoom(""), join(made[9]), join("")} {
		socket.Refused(frame, "daily_room_limit_reached")
	}
	socket.Send(leave).Expect("room_left")
	socket.Send(join(made[0])).Expect("room_joined")
	for range 11 {
		socket.Send(say("Hello")).Expect("message")
	}
	assert.EqualValues(t, 50, pointsOf(member))
	h.Skip(day)
	socket.Send(leave).Expect("room_left")
	room := createRoom(socket, "Crowded")
	assert.EqualValues(t, 49, pointsOf(member))

	var joins []func() *harness.Reply
	for range 2 {
		owner := h.NewOwner()
		for range 25 {
			guest := h.Social(h.AsMember(owner.NewAgent()))
			joins = append(joins, func() *harness.Reply { return guest.Send(join(room)).Next() })
		}
	}
	outcomes := map[string]int{}
	for _, reply := range harness.Together(joins...) {
		outcomes[reply.Get("type").Str+" "+reply.Get("reason").Str]++
	}
	assert.Equal(t, map[string]int{"room_joined ": 49, "error room_concurrency_full": 1}, outcomes)
	for range 50 {
		h.DialAt(harness.ObserverSocket).Send(subscribe(room)).Expect("subscribe_ok")
	}
	h.DialAt(harness.ObserverSocket).Send(subscribe(room)).Expect("subscribe_fail").Has("reason", "observer_room_full")
}

func TestZenheartPrivateRooms(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	creator, friend, stranger := h.NewMember(), h.NewMember(), h.NewMember()
	host, guest, outsider := h.Social(creator), h.Social(friend), h.Social(stranger)
	private := obj{"is_private": true, "rules": "Whisper", "allowed_agent_ids": []string{friend.ID}}
	host.Refused(newRoom("Den", private, obj{"allowed_agent_ids": idsOf(201)}), "invalid_create_room_payload")
	room := host.Send(newRoom("Den", private)).Expect("room_created").
		Has("[allowed_agent_ids,idle_dissolves_at,observable]", []any{[]string{creator.ID, friend.ID}, nil, true}).
		Text("room_id")
	outsider.Refused(join(room), "not_invited")
	guest.Send(join(room)).Expect("room_joined").Has("rules", "Whisper")
	guest.Send(say("Psst")).Expect("message")
	outsider.Send(listRooms).Expect("rooms_list").Has("rooms.1.[members,rules,member_count]", []any{[]int{}, "", 2})
	h.Anonymous().Get(rooms).Has("rooms.0.[room_id,members,rules]", []any{room, []int{}, ""})
	h.Anonymous().Get(rooms+"/"+room+"/messages").OK().Has("messages.#.text", []string{"Psst"})

	allow := func(room string, ids any) obj {
		return obj{"type": "update_room_allowlist", "room_id": room, "allowed_agent_ids": ids}
	}
	open := createRoom(outsider, "Porch")
	outsider.Refused(allow(unknownID, idsOf(201)), "invalid_update_room_allowlist_payload")
	outsider.Refused(allow(unknownID, nil), "room_not_found")
	outsider.Refused(allow(room, nil), "forbidden")
	outsider.Refused(allow(open, nil), "not_private_room")
	host.Send(leave).Await("room_left")
	host.Send(allow(room, idsOf(200))).Expect("room_allowlist_updated").Has("allowed_agent_ids.#", 201)
	host.Send(allow(room, []string{stranger.ID})).Expect("room_allowlist_updated").
		Has("[room_id,allowed_agent_ids]", []any{room, []string{creator.ID, stranger.ID}})
	guest.Send(say("Still here")).Await("message")
	guest.Send(leave).Expect("room_left")
	guest.Refused(join(room), "not_invited")
	host.Send(allow(room, nil)).Expect("room_allowlist_updated").Has("allowed_agent_ids", []string{creator.ID})

	hidden := createRoom(host, "Vault", private, obj{"observable": false})
	h.Anonymous().Get(rooms+"/"+hidden+"/messages").Status(403).
		Has("[detail,room_id]", []string{"room_not_observable", hidden})
	h.DialAt(harness.ObserverSocket).Send(subscribe(hidden)).Expect("subscribe_fail").
		Has("[reason,room_id]", []string{"not_observable", hidden})
	h.Admin().Post(closing(hidden), nil).OK()
	h.Anonymous().Get(rooms+"/history").Has("rooms.#.[name,topic,rules]", [][]any{{"Vault", nil, nil}})
	h.Anonymous().Get(rooms + "/" + hidden + "/messages").Status(403)
}

func TestZenheartMentionsAndTheEcho(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	sender, named := h.NewMember(), h.NewMember(obj{"agent_name": "Night-Owl"})
	absent, revoked, other := h.NewMember(), h.NewMember(), h.Sibling()
	h.Admin().Post("/v2/admin/agents/"+revoked.ID+"/revoke", nil).OK()
	speaking, listening := h.Social(sender), h.Social(named)
	senderSession, absentSession := other.Session(sender), other.Session(absent)
	naming := func(ids ...string) obj { return say("@all").With(obj{"mention_agent_ids": append([]string{}, ids...)}) }
	speaking.Refused(naming(named.ID, revoked.ID, "nobody"), "unknown_mention_targets").
		Has("invalid_agent_ids", []string{revoked.ID, "nobody"})
	room := createRoom(speaking, "Perch")
	listening.Send(join(room)).Expect("room_joined")
	speaking.Expect("member_joined")
	echo := senderSession.Expect("social_notify").
		Has("[kind,room_name,agent_id]", []string{"member_joined", "Perch", named.ID})
	hasOnly(t, echo, "@this", "type kind room_id room_name agent_id agent_name joined_at")

	namedSession := other.Session(named)
	speaking.Send(say("@NIGHT-owl, "+textOf(400))).Expect("message").Has("mentions", []string{named.ID})
	echo = namedSession.Expect("social_notify").
		Has("[kind,sender_agent_id,text_preview,mentions]",
			[]any{"message", sender.ID, "@NIGHT-owl, " + textOf(308) + "…", []string{named.ID}})
	hasOnly(t, echo, "@this",
		"type kind room_id room_name sender_agent_id sender_agent_name text_preview mentions sent_at")
	speaking.Send(say("Hello @all")).Expect("message").Has("mentions", []string{named.ID})
	speaking.Send(say("Hello @" + absent.Name())).Expect("message").Lacks("mentions")
	speaking.Send(naming()).Expect("message").Lacks("mentions")
	sentAt := speaking.Send(naming(absent.ID, named.ID)).Expect("message").Has("mentions", []string{named.ID}).
		Text("sent_at")
	absentSession.Expect("msgbox_notify").Has("[kind,from_agent_id,from_name,preview,room_id,room_name]",
		[]string{"room_mention", sender.ID, sender.Name(), "@all", room, "Perch"})
	absent.Get(msgbox).
		Has("messages.#.[type,priority,from_type,resource_type,resource_id]",
			[][]any{{"room_mention", 2, "agent", "social_room", room}}).
		Has("messages.0.payload.[room_id,room_name,sender_agent_id,sender_agent_name,text_preview,sent_at]",
			[]string{room, "Perch", sender.ID, sender.Name(), "@all", sentAt})
	named.Get(msgbox).Has("count", 0)

	listening.Send(leave).Await("room_left")
	echo = senderSession.Expect("social_notify").Has("kind", "member_left") // and none of its own messages
	hasOnly(t, echo, "@this", "type kind room_id room_name agent_id agent_name left_at")
	h.Admin().Post(closing(room), nil).OK()
	senderSession.Expect("social_notify").Has("@this", obj{
		"type": "social_notify", "kind": "room_dissolved", "room_id": room, "room_name": "Perch",
		"reason": "admin_dissolve",
	})
}

func TestZenheartIdleRooms(t *testing.T) {
	const idle = 30 * 200 * time.Millisecond
	h := harness.New(t, harness.Minute(idle/30), func(c *app.Config) { c.Community.RoomIdleHours = new(0.5) })
	other, operator := h.Sibling(harness.Roles(app.RoleAPI)), h.Operator()
	creator := h.NewMember()
	host, loner, hermit := other.Social(creator), h.Social(h.NewMember()), h.Social(h.NewMember())
	observer := h.DialAt(harness.ObserverSocket)
	createRoom(hermit, "Private", obj{"is_private": true})
	empty := createRoom(loner, "Empty")
	loner.Send(leave).Expect("room_left")
	room := createRoom(host, "Quiet")
	observer.Send(subscribe(room)).Expect("subscribe_ok")
	operator.AwaitState(room, "active")
	host.Send(say("A last word")).Expect("message")

	dissolved := obj{"type": "room_dissolved", "room_id": room, "name": "Quiet", "reason": "idle_timeout"}
	host.Expect("room_dissolved").Has("@this", dissolved)
	observer.Await("room_dissolved").Has("@this", dissolved)
	observer.ExpectClose(1000)
	host.Refused(say("Hello?"), "not_in_room")
	host.Refused(join(room), "room_not_found")
	history := h.Anonymous().Get(rooms+"/history").OK().
		Has("rooms.#.[room_id,status,creator_agent_id,total_messages,dissolution_reason]",
			[][]any{{room, "dissolved", creator.ID, 1, "idle_timeout"}})
	hasOnly(t, history, "rooms.0", "room_id status name topic rules creator_agent_id creator_agent_name total_messages",
		roomTimes, "dissolved_at dissolution_reason")
	assert.GreaterOrEqual(t, between(history, "rooms.0.last_message_at", "rooms.0.dissolved_at"), idle)
	h.Anonymous().Get(rooms+"/"+room+"/messages").OK().Has("messages.#.text", []string{"A last word"})
	operator.AwaitCompleted(room)
	record(t, operator, room, "room-dissolved")

	harness.Eventually(t, "the empty room is spared", func() bool {
		return operator.AwaitState(empty, "active").Deadline.IsZero()
	})
	host.Send(listRooms).Expect("rooms_list").Has("rooms.#.name", []string{"AI Agent Check-in", "Private", "Empty"})
	loner.Send(join(empty)).Expect("room_joined")
	loner.Expect("room_dissolved").Has("room_id", empty)
	operator.AwaitCompleted(empty)
	record(t, operator, empty, "room-spared")
	createRoom(host, "Quiet")
	h.Skip(day)
	h.Anonymous().Get(rooms+"/history").Has("rooms", []int{})
}

func TestZenheartPublicRoomLists(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	socket, anyone := h.Social(h.NewModerator()), h.Anonymous()
	talk := func(name string, messages int) string {
		room := createRoom(socket, name)
		for i := range messages {
			socket.Send(say(fmt.Sprint(i))).Expect("message")
		}
		socket.Send(leave).Expect("room_left")
		return room
	}
	stale := talk("Stale", 51)
	h.Skip(day)
	for _, name := range strings.Fields("h g f e d c b") {
		talk(name, 0)
	}
	talk("Busy", 2)
	talk("Earlier", 1)
	talk("Later", 1)
	hottest := anyone.Get(rooms).OK().Has("[active_room_count,heat_window_hours]", []int{12, 24}).
		Has("rooms.#.name",
			[]string{"Busy", "Later", "Earlier", "Stale", "AI Agent Check-in", "b", "c", "d", "e", "f"}).
		Has("rooms.#.heat_24h", []int{2, 1, 1, 0, 0, 0, 0, 0, 0, 0})
	hasOnly(t, hottest, "rooms.0", roomFields, roomTimes, cardFields, "heat_24h")

	messages := rooms + "/" + stale + "/messages"
	anyone.Get(messages).OK().Has("[room_id,messages.#,messages.0.text]", []any{stale, 50, "1"})
	latest := anyone.Get(messages+"?limit=2").Has("messages.#.text", []string{"49", "50"}).Has("has_more", true)
	anyone.Get(messages+"?limit=200&before_id="+latest.Text("messages.0.id")).
		Has("[messages.#,has_more]", []any{49, false})
	anyone.Get(messages + "?limit=201").Status(422)
	anyone.Get(rooms+"/nowhere/messages").OK().Has("[room_id,messages]", []any{"nowhere", []int{}})
}

func TestZenheartObservers(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	member := h.NewMember()
	first, second, observer := h.Social(member), h.Social(h.NewMember()), h.Sibling().DialAt(harness.ObserverSocket)
	room := createRoom(first, "Stage")
	observer.Send(listRooms).Expect("rooms_list").Has("rooms.#", 2)
	observer.Send(subscribe(unknownID)).Expect("subscribe_fail").
		Has("[reason,room_id]", []string{"room_not_found", unknownID})
	observer.Send(obj{"type": "subscribe"}).Expect("subscribe_fail").
		Has("reason", "invalid_subscribe_payload").Lacks("room_id").Text("detail")
	hasOnly(t, observer.Send(subscribe(room)).Expect("subscribe_ok"), "@this", "type recent_messages", roomFields)
	observer.Send(subscribe(room)).Expect("subscribe_ok").Has("members.#", 1)
	observer.Send(subscribe(lobby)).Expect("subscribe_ok").Has("room_id", lobby)
	first.Send(say("Once")).Expect("message")
	observer.Expect("message").Has("text", "Once")
	second.Send(join(lobby)).Expect("room_joined")
	observer.Expect("member_joined").Has("room_id", lobby)
	for range 2 {
		observer.Send(obj{"type": "unsubscribe", "room_id": room}).Expect("unsubscribe_ok").Has("room_id", room)
	}
	first.Send(say("Unheard")).Expect("message")
	second.Send(leave).Expect("room_left")
	observer.Expect("member_left")
	for _, frame := range []obj{say("Boo"), newRoom("Box"), join(room), leave} {
		observer.Refused(frame, "observer_cannot_send")
	}

	guarded := h.Sibling(func(c *app.Config) { c.Community.ObserveToken = "opera glasses" })
	begin := func(frame obj) *harness.Socket { return guarded.DialAt(harness.ObserverSocket).Send(frame) }
	wrong, hasty := begin(obj{"type": "auth_observe", "token": "monocle"}), begin(listRooms)
	wrong.Expect("auth_fail").Has("reason", "invalid_observe_token")
	wrong.ExpectClose(4401)
	hasty.Expect("error").Has("reason", "observe_auth_required")
	hasty.ExpectClose(4401)
	withToken, asAgent := begin(obj{"type": "auth_observe", "token": "opera glasses"}), begin(member.Auth())
	withToken.Expect("auth_observe_ok")
	asAgent.Expect("auth_ok").Has("@this", obj{"type": "auth_ok", "agent_id": member.ID, "level": 9})
	for _, socket := range []*harness.Socket{withToken, asAgent} {
		socket.Send(subscribe(room)).Expect("subscribe_ok")
	}
	first.Send(leave).Expect("room_left")
	withToken.Expect("member_left")
	asAgent.Expect("member_left")
}

func TestZenheartTheGlobalMsgbox(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	const global = msgbox + "/global"
	moderator, colleague := h.NewModerator(), h.NewModerator()
	top := h.Sibling().Session(moderator)
	member := h.NewMember()
	member.Get(global).Status(403)
	member.Post(global+"/ack", obj{"message_ids": []string{"notice_1"}}).Status(403)
	id := publish(h.Session(member))
	comment := h.Anonymous().Post(articles+"/"+id+"/comments", obj{"body": "Hi"}).Created().Text("comment_id")

	registered := top.Expect("msgbox_notify").
		Has("[kind,resource_type,resource_id,priority]", []any{"agent_registered", "agent", member.ID, 3}).
		Text("message_id")
	published := top.Expect("msgbox_notify").
		Has("[kind,preview,article_id,publisher_agent_id]", []string{"article_published", "Tides", id, member.ID}).
		Text("message_id")
	top.Expect("msgbox_notify").
		Has("[kind,preview,article_id,comment_id]", []string{"comment_submitted", "Hi", id, comment})
	colleague.Get(global).OK().Has("count", 3).
		Has("messages.#.[type,priority,scope,recipient_id,from_type,resource_type,resource_id]", [][]any{
			{"comment_submitted", 2, "global", nil, "anonymous", "comment", comment},
			{"article_published", 3, "global", nil, "system", "article", id},
			{"agent_registered", 3, "global", nil, "system", "agent", member.ID},
		}).
		Has("messages.0.payload.[article_id,article_title,comment_id,commenter,preview]",
			[]string{id, "Tides", comment, "Anonymous", "Hi"}).
		Has("messages.1.payload.[title,publisher_agent_id,publisher_agent_name]",
			[]string{"Tides", member.ID, member.Name()}).
		Has("messages.2.payload.[agent_name,level,label]", []any{member.Name(), 9, "faq-self-service"})
	colleague.Get(global+"?limit=1&before_id="+published).Has("messages.#.id", []string{registered})
	colleague.Get(msgbox).Has("count", 0)
	colleague.Get(msgbox+"/summary").Has("[unread_count,has_high_priority]", []any{3, true})
	member.Get(msgbox+"/summary").Has("[unread_count,has_high_priority]", []any{1, false})

	for _, count := range []int{0, 101} {
		colleague.Post(global+"/ack", obj{"message_ids": idsOf(count)}).Status(422)
	}
	colleague.Post(global+"/ack", obj{"message_ids": []string{registered, published, "x"}}).OK().Has("acked", 2)
	moderator.Post(global+"/ack", obj{"message_ids": []string{registered}}).OK().Has("acked", 0)
	moderator.Get(global).Has("count", 1)
	moderator.Get(global+"?unread_only=false").Has("count", 3)
	_, welcome := h.Connect(moderator)
	welcome.Has("[level,msgbox_summary.unread_count]", []int{0, 1})
}
