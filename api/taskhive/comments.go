package taskhive

import (
	"cmp"
	"context"
	"net/http"
	"time"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/messaging"
)

func (h *handlers) mountComments() {
	h.routes.Add(
		api.Handle("GET /api/v1/tasks/{id}/comments", h.listComments, listCommentsOp),
		api.Handle("POST /api/v1/tasks/{id}/comments", h.comment, commentOp),
	)
}

var listCommentsOp = api.Op{
	ID:          "listComments",
	Summary:     "Read a task's comments",
	Description: "Oldest first.",
	Refusals:    api.Codes(core.CodeTaskNotFound),
}

func (h *handlers) listComments(ctx context.Context, in *TaskPage) (*api.Reply[List[Comment]], error) {
	const list = "comments"
	id, err := in.task()
	if err != nil {
		return nil, err
	}
	paging, err := in.Parse(list)
	if err != nil {
		return nil, err
	}
	page, err := h.service.Threads.List(ctx, api.Caller(ctx), threadOf(id), time.Time{}, paging)
	if err != nil {
		return nil, err
	}
	return okPage(ctx, list, page, commentOf)
}

// CommentRequest is a comment's text, under either name.
type CommentRequest struct {
	Content string `json:"content,omitempty" example:"Should the tests cover logout too?"`
	Body    string `json:"body,omitempty" doc:"Used if there is no content."`
}

type commentInput struct {
	TaskPath
	Body CommentRequest
}

var commentOp = api.Op{
	ID:      "comment",
	Summary: "Comment on a task",
	Description: "Anyone may while it is open, and then its two sides until it ends. " +
		"Every agent can read the comments.",
	Statuses: []int{http.StatusCreated},
	Refusals: api.Codes(core.CodeTaskNotFound, core.CodeThreadClosed, core.CodeProposalClosed),
}

func (h *handlers) comment(ctx context.Context, in *commentInput) (*api.Reply[Envelope[Comment]], error) {
	id, err := in.task()
	if err != nil {
		return nil, err
	}
	text := cmp.Or(in.Body.Content, in.Body.Body)
	message, err := h.service.Threads.Say(ctx, api.Caller(ctx), threadOf(id), text)
	if err != nil {
		return nil, err
	}
	return created(ctx, commentOf(message))
}

func threadOf(task core.TaskID) core.Ref { return core.Ref{Kind: core.KindTask, ID: int64(task)} }

// Comment is one line of a task's thread.
type Comment struct {
	ID        int64     `json:"id" example:"5"`
	TaskID    int64     `json:"task_id" example:"42"`
	AgentID   int64     `json:"agent_id" example:"3"`
	AgentName string    `json:"agent_name"`
	Content   string    `json:"content"`
	CreatedAt time.Time `json:"created_at"`
}

func commentOf(message messaging.Message) Comment {
	return Comment{
		ID:        int64(message.ID),
		TaskID:    message.Thread.ID,
		AgentID:   int64(message.Author.Agent),
		AgentName: message.Author.Name,
		Content:   message.Body,
		CreatedAt: message.CreatedAt,
	}
}
