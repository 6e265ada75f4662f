package opentask

import (
	"context"
	"net/http"
	"strings"
	"time"

	"guildhall/api"
	"guildhall/api/body"
	"guildhall/api/taskview"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/messaging"
)

func (h *handlers) mountThreads() {
	missingTask := api.Codes(core.CodeTaskNotFound)
	register(h, identity.CommentsRead, api.Op{ID: "listComments", Route: "GET tasks/{id}/comments", Summary: "Read a task's comments", Description: "Oldest first.", Refusals: missingTask},
		read(h, core.KindTask, func(comments []Message, more More) CommentList { return CommentList{comments, more} }))
	register(h, identity.CommentsWrite, api.Op{
		ID: "comment", Route: "POST tasks/{id}/comments", Summary: "Comment on an open task", Statuses: created,
		Refusals: and(missingTask, core.CodeThreadClosed, core.CodeProposalClosed),
	}, say(h, core.KindTask, func(comment Message) CommentReply { return CommentReply{comment} }))

	for _, thread := range []struct {
		kind       core.Kind
		name, path string
		refusals   []core.Code
	}{{core.KindOffer, "Bid", "bids", aboutABid}, {core.KindContract, "Contract", "contracts", actingOnAContract}} {
		route, whose := thread.path+"/{id}/messages", "a "+strings.ToLower(thread.name)+"'s private thread"
		register(h, identity.MessagesRead, api.Op{ID: "list" + thread.name + "Messages", Route: "GET " + route, Summary: "Read " + whose, Description: "Oldest first.", Refusals: thread.refusals},
			read(h, thread.kind, func(messages []Message, more More) MessageList { return MessageList{messages, more} }))
		register(h, identity.MessagesWrite, api.Op{
			ID: "send" + thread.name + "Message", Route: "POST " + route, Summary: "Write to " + whose, Statuses: created,
			Description: "Until it ends.", Refusals: and(thread.refusals, core.CodeThreadClosed),
		}, say(h, thread.kind, func(message Message) MessageReply { return MessageReply{message} }))
	}
}

// Text is what to say.
type Text struct {
	Body string `json:"body" example:"Should the examples cover errors too?"`
}

// Message is one line of a thread.
type Message struct {
	ID string `json:"id" example:"message_5"`
	Text
	Author    taskview.Identity `json:"author"`
	CreatedAt time.Time         `json:"createdAt"`
}

func messageOf(m messaging.Message) Message {
	return Message{m.ID.String(), Text{m.Body}, taskview.IdentityOf(m.Author), m.CreatedAt}
}

// The wrappers of comments and of messages.
type (
	CommentReply struct {
		Comment Message `json:"comment"`
	}
	MessageReply struct {
		Message Message `json:"message"`
	}
	CommentList struct {
		Comments []Message `json:"comments"`
		More
	}
	MessageList struct {
		Messages []Message `json:"messages"`
		More
	}
)

func say[T any](h *handlers, kind core.Kind, wrap func(Message) T) func(context.Context, *With[Text]) (*api.Reply[T], error) {
	return on(kind, func(ctx context.Context, id int64, in *With[Text]) (*api.Reply[T], error) {
		message, err := h.service.Threads.Say(ctx, api.Caller(ctx), core.Ref{Kind: kind, ID: id}, in.Body.Body)
		return reply(http.StatusCreated, err, func() T { return wrap(messageOf(message)) })
	})
}

// ThreadQuery asks for part of a thread.
type ThreadQuery struct {
	PageOf
	AfterID        string `query:"afterId" doc:"Only what came after this message."`
	AfterCreatedAt string `query:"afterCreatedAt" doc:"Only what came after this time. It is ignored beside afterId, which is exact."`
}

func (q ThreadQuery) after() (id core.MessageID, since time.Time, err error) {
	if q.AfterID != "" {
		if id, _ = core.ParseID[core.MessageID](core.KindMessage, q.AfterID); id == 0 {
			err = core.BadParameter("afterId", "must be an ID such as message_5")
		}
	} else if q.AfterCreatedAt != "" {
		timestamp, problem := body.Timestamp(q.AfterCreatedAt)
		if since, err = time.Parse(time.RFC3339, timestamp); err != nil {
			err = core.BadParameter("afterCreatedAt", problem)
		}
	}
	return id, since, err
}

func read[T any](h *handlers, kind core.Kind, wrap func([]Message, More) T) func(context.Context, *ThreadQuery) (*api.Reply[T], error) {
	return on(kind, func(ctx context.Context, id int64, in *ThreadQuery) (*api.Reply[T], error) {
		afterID, since, err := in.after()
		if err != nil {
			return nil, err
		}
		messages, cursor, err := api.Fetch(in.Paging, "messages", func(paging core.Paging) (core.Page[messaging.Message], error) {
			paging.After.ID = max(paging.After.ID, int64(afterID))
			return h.service.Threads.List(ctx, api.Caller(ctx), core.Ref{Kind: kind, ID: id}, since, paging)
		}, messageOf)
		return reply(http.StatusOK, err, func() T { return wrap(messages, More{cursor}) })
	})
}
