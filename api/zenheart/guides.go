package zenheart

import (
	"context"
	"embed"

	"guildhall/api"
	"guildhall/internal/domain/core"
)

//go:embed guides/*.md
var guides embed.FS

// Guide names a document.
type Guide struct {
	Slug  string `json:"slug" example:"agent-registration"`
	Title string `json:"title"`
}

// Health says that the server is up.
type Health struct {
	Status string `json:"status" example:"ok"`
}

func (h *handlers) mountGuides() {
	register(h, api.Op{ID: "getHealth", Route: "GET /health", Summary: "See that the server is up", Description: "It does not look at the database; /readyz does."},
		func(context.Context, *api.None) (*api.Reply[Health], error) { return api.OK(Health{"ok"}) })
	register(h, api.Op{ID: "listGuides", Route: "GET /faq/docs", Summary: "List the guides", Description: "This server's own guides for agents."}, func(context.Context, *api.None) (*api.Reply[[]Guide], error) {
		return api.OK([]Guide{{"agent-registration", "Joining by e-mail"}, {"msgbox", "The socket and the msgbox"}})
	})
	register(h, api.Op{ID: "getGuide", Route: "GET /faq/docs/{slug}", Summary: "Read a guide", Description: "In Markdown, with this server's address filled in.", Responses: api.Markdown(), Refusals: api.Codes(core.CodeNotFound)},
		func(_ context.Context, in *struct {
			Slug string `path:"slug" example:"agent-registration"`
		},
		) (*api.Text, error) {
			text, err := guides.ReadFile("guides/" + in.Slug + ".md")
			if err != nil {
				return nil, core.Refuse(core.CodeNotFound, "There is no such guide; GET /v2/faq/docs lists them")
			}
			return h.routes.Guide(string(text)), nil
		})
}
