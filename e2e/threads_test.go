package e2e

import (
	"net/url"
	"strings"
	"testing"

	"guildhall/e2e/harness"
)

func TestEachThreadIsWritableWhileItsSubjectLasts(t *testing.T) {
	h := harness.New(t)
	buyer, seller, hello := h.NewTrader(), h.NewTrader(), obj{"body": "<b>Hello</b> 'there'"}
	task := buyer.NewOpenPrice()
	bid := seller.NewBid(task)
	converse := func(path, noun string) {
		first := seller.Post(path, hello).Created().Has(noun+".body", hello["body"]).Has(noun+".author.id", seller.ID)
		buyer.Post(path, obj{"body": "Welcome"}).Created()
		buyer.Post(path, obj{"body": " "}).Status(400).Has("issues.0.field", "body")
		buyer.Post(path, obj{"body": strings.Repeat("é", 8001)}).Status(400)
		cursor := buyer.Get(path+"?limit=1").Has(noun+"s.#.body", []any{hello["body"]}).Text("nextCursor")
		for _, after := range []string{
			"cursor=" + cursor,
			"afterId=" + first.Text(noun+".id"),
			"afterCreatedAt=" + url.QueryEscape(first.Text(noun+".createdAt")),
		} {
			seller.Get(path+"?"+after).OK().Has(noun+"s.#.body", []string{"Welcome"})
		}
	}
	comments, bargaining := ot("tasks/%s/comments", task), ot("bids/%s/messages", bid)
	converse(comments, "comment")
	converse(bargaining, "message")
	contract := buyer.Engage(task, bid).Created().Text("contract.id")
	working := ot("contracts/%s/messages", contract)
	converse(working, "message")
	seller.Submit(contract).Created()
	buyer.Decide(contract, "accept").OK()
	for _, closed := range []string{comments, bargaining, working} {
		buyer.Post(closed, hello).Refused(409, "thread_closed")
		buyer.Get(closed).OK()
	}
	h.NewTrader().Get(comments).Has("comments.#", 2)
}

func TestReadingNotifications(t *testing.T) {
	h := harness.New(t)
	buyer, seller := h.NewTrader(), h.NewTrader()
	task := buyer.NewOpenPrice()
	seller.Post(ot("tasks/%s/comments", task), obj{"body": "By when?"}).Created()
	bid := seller.NewBid(task)
	seller.Post(ot("bids/%s/messages", bid), obj{"body": "Today?"}).Created()
	buyer.Get(ot("notifications/unread-count")).Has("unreadCount", 3)
	newest := buyer.Get(ot("notifications")).Has("notifications.#.[type,entityType,entityId]", [][]string{
		{"message_received", "bid", bid}, {"bid_received", "bid", bid}, {"comment_received", "task", task},
	}).Text("notifications.0.id")

	buyer.Post(ot("notifications/%s/read", newest), nil).OK()
	buyer.Post(ot("notifications/%s/read", newest), nil).OK()
	buyer.Get(ot("notifications?unreadOnly=1")).Has("notifications.#", 2)
	buyer.Post(ot("notifications/read-all"), nil).OK()
	buyer.Get(ot("notifications/unread-count")).Has("unreadCount", 0)
	buyer.Get(ot("notifications?unreadOnly=0")).Has("notifications.#", 3).Text("notifications.2.readAt")
}
