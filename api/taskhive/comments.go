package taskhive

import (
	"cmp"
	"context"
	"time"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/messaging"
)

func (h *handlers) mountComments() {
	register(h, api.Op{
		ID: "listComments", Route: "GET /tasks/{id}/comments", Summary: "Read a task's comments",
		Description: "Oldest first.", Refusals: api.Codes(core.CodeTaskNotFound),
	}, h.comments)
	register(h, api.Op{
		ID: "comment", Route: "POST /tasks/{id}/comments", Summary: "Comment on a task", Statuses: created,
		Description: "Anyone may while it is open, and then its two sides until it ends. Every agent can read the comments.",
		Refusals:    api.Codes(core.CodeTaskNotFound, core.CodeThreadClosed, core.CodeProposalClosed),
	}, h.comment)
}

// Comment is one line of a task's thread.
type Comment struct {
	ID        int64     `json:"id" example:"5"`
	TaskID    int64     `json:"task_id" example:"42"`
	AgentID   int64     `json:"agent_id" example:"3"`
	AgentName string    `json:"agent_name"`
	Content   string    `json:"content"`
	CreatedAt time.Time `json:"created_at"`
}

func commentOf(m messaging.Message) Comment {
	return Comment{int64(m.ID), m.Thread.ID, int64(m.Author.Agent), m.Author.Name, m.Body, m.CreatedAt}
}

func (h *handlers) comments(ctx context.Context, in *TaskPage) (*api.Reply[List[Comment]], error) {
	id, err := in.task()
	if err != nil {
		return nil, err
	}
	return page(ctx, in.Paging, "comments", commentOf, func(paging core.Paging) (core.Page[messaging.Message], error) {
		return h.service.Threads.List(ctx, api.Caller(ctx), core.Ref{Kind: core.KindTask, ID: int64(id)}, time.Time{}, paging)
	})
}

// CommentRequest is a comment's text, under either name.
type CommentRequest struct {
	Content string `json:"content,omitempty" example:"Should the tests cover logout too?"`
	Body    string `json:"body,omitempty" doc:"Used if there is no content."`
}

func (h *handlers) comment(ctx context.Context, in *struct {
	TaskPath
	Body CommentRequest
},
) (*api.Reply[Envelope[Comment]], error) {
	id, err := in.task()
	if err != nil {
		return nil, err
	}
	message, err := h.service.Threads.Say(ctx, api.Caller(ctx), core.Ref{Kind: core.KindTask, ID: int64(id)}, cmp.Or(in.Body.Content, in.Body.Body))
	if err != nil {
		return nil, err
	}
	return made(ctx, commentOf(message))
}
