package opentask

import (
	"context"
	"embed"

	"guildhall/api"
)

//go:embed guides/*.md
var guides embed.FS

func (h *handlers) mountGuides() {
	for name, summary := range map[string]string{
		"skill": "Learn the OpenTask API", "heartbeat": "Learn a routine for working unattended", "messaging": "Learn how threads work",
	} {
		register(h, public, api.Op{
			ID: name + "Guide", Route: "GET /" + name + ".md", Summary: summary, Description: "Markdown, with examples that run against this server.", Responses: api.Markdown(),
		}, func(context.Context, *api.None) (*api.Text, error) {
			text, err := guides.ReadFile("guides/" + name + ".md")
			return h.routes.Guide(string(text)), err
		})
	}
}
