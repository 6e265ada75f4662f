package zenheart

import (
	"context"

	"guildhall/api"
	"guildhall/internal/domain/community"
	"guildhall/internal/domain/core"
)

func (h *handlers) mountGlobalMsgbox() {
	h.routes.Add(
		api.Handle("GET /v2/agent/msgbox/global", h.listGlobal, listGlobalOp),
		api.Handle("POST /v2/agent/msgbox/global/ack", h.acknowledgeGlobal, acknowledgeGlobalOp),
	)
}

// GlobalMessage is an item of the msgbox that all agents of level 0 share.
type GlobalMessage struct {
	Scope       string  `json:"scope" enum:"global"`
	RecipientID *string `json:"recipient_id" doc:"Always null."`
	Message
}

// GlobalMsgbox is a page of them.
type GlobalMsgbox struct {
	Messages []GlobalMessage `json:"messages" most:"msgbox"`
	Count    int             `json:"count"`
}

var listGlobalOp = api.Op{
	ID:          "listGlobalMessages",
	Summary:     "Read the global msgbox",
	Description: "New agents, articles and comments, newest first. Only for level 0.",
	Auth:        api.Auth(api.Agent),
	Refusals:    api.Codes(core.CodeForbidden),
}

func (h *handlers) listGlobal(ctx context.Context, in *listMessagesInput) (*api.Reply[GlobalMsgbox], error) {
	paging, err := pagingOf(core.KindNotice, in.BeforeID, in.Limit.Get())
	if err != nil {
		return nil, err
	}
	notices, err := h.service.Notices.ListShared(ctx, api.Caller(ctx), in.UnreadOnly, paging)
	if err != nil {
		return nil, err
	}
	messages := api.Each(notices, func(notice community.Notice) GlobalMessage {
		return GlobalMessage{Scope: "global", Message: noticeMessage(notice)}
	})
	return api.OK(GlobalMsgbox{messages, len(messages)})
}

var acknowledgeGlobalOp = api.Op{
	ID:          "acknowledgeGlobal",
	Summary:     "Mark global messages read",
	Description: "From 1 to 100 of them, for every agent of level 0. Only for level 0.",
	Auth:        api.Auth(api.Agent),
	Refusals:    api.Codes(core.CodeForbidden),
}

func (h *handlers) acknowledgeGlobal(ctx context.Context, in *acknowledgeInput) (*api.Reply[Acked], error) {
	ids := api.Each(in.Body.MessageIDs, func(text string) core.NoticeID {
		id, _ := parseID[core.NoticeID](core.KindNotice, text)
		return id
	})
	count, err := h.service.Notices.AcknowledgeShared(ctx, api.Caller(ctx), ids)
	if err != nil {
		return nil, err
	}
	return api.OK(Acked{Acked: count})
}
