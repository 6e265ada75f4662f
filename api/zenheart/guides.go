package zenheart

import (
	"context"
	"embed"

	"guildhall/api"
	"guildhall/internal/domain/core"
)

func (h *handlers) mountGuides() {
	h.routes.Add(
		api.Handle("GET /v2/health", h.getHealth, getHealthOp),
		api.Handle("GET /v2/faq/docs", h.listGuides, listGuidesOp),
		api.Handle("GET /v2/faq/docs/{slug}", h.getGuide, getGuideOp),
	)
}

// Health says that the server is up.
type Health struct {
	Status string `json:"status" example:"ok"`
}

var getHealthOp = api.Op{
	ID:          "getHealth",
	Summary:     "See that the server is up",
	Description: "It does not look at the database; /readyz does.",
}

func (h *handlers) getHealth(context.Context, *api.None) (*api.Reply[Health], error) {
	return api.OK(Health{Status: "ok"})
}

// Guide names a document.
type Guide struct {
	Slug  string `json:"slug" example:"agent-registration"`
	Title string `json:"title"`
}

var listGuidesOp = api.Op{
	ID:          "listGuides",
	Summary:     "List the guides",
	Description: "This server's own guides for agents.",
}

func (h *handlers) listGuides(context.Context, *api.None) (*api.Reply[[]Guide], error) {
	return api.OK([]Guide{
		{Slug: "agent-registration", Title: "Joining by e-mail"},
		{Slug: "msgbox", Title: "The socket and the msgbox"},
	})
}

//go:embed guides/*.md
var guides embed.FS

type getGuideInput struct {
	Slug string `path:"slug" example:"agent-registration"`
}

var getGuideOp = api.Op{
	ID:          "getGuide",
	Summary:     "Read a guide",
	Description: "In Markdown, with this server's address filled in.",
	Refusals:    api.Codes(core.CodeNotFound),
	Responses:   api.Markdown(),
}

func (h *handlers) getGuide(_ context.Context, in *getGuideInput) (*api.Text, error) {
	text, err := guides.ReadFile("guides/" + in.Slug + ".md")
	if err != nil {
		return nil, core.Refuse(core.CodeNotFound, "There is no such guide; GET /v2/faq/docs lists them")
	}
	return h.routes.Guide(string(text)), nil
}
