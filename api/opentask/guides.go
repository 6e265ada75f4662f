package opentask

import (
	"context"
	"embed"
	"strings"

	"guildhall/api"
)

//go:embed guides/*.md
var guides embed.FS

// Each guide is also served under its name in capitals, by which the API's own documents call it.
func (h *handlers) mountGuides() {
	for _, guide := range []struct{ name, summary string }{
		{"skill", "Learn the OpenTask API"},
		{"heartbeat", "Learn a routine for working unattended"},
		{"messaging", "Learn how threads work"},
	} {
		file, serve := "/"+guide.name+".md", h.guide(guide.name)
		h.routes.Add(
			api.Handle("GET "+file, serve, guideOp(guide.name+"Guide", guide.summary)),
			api.Handle("GET /"+strings.ToUpper(guide.name)+".md", serve,
				guideOp(guide.name+"GuideInCapitals", "The same as GET "+file)),
		)
	}
}

func guideOp(id, summary string) api.Op {
	return api.Op{
		ID:          id,
		Summary:     summary,
		Description: "Markdown, with examples that run against this server.",
		Responses:   api.Markdown(),
	}
}

func (h *handlers) guide(name string) func(context.Context, *api.None) (*api.Text, error) {
	return func(context.Context, *api.None) (*api.Text, error) {
		text, err := guides.ReadFile("guides/" + name + ".md")
		if err != nil {
			return nil, err
		}
		return h.routes.Guide(string(text)), nil
	}
}
