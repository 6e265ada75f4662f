package opentask

import (
	"context"
	"embed"

	"guildhall/api"
)

//go:embed guides/*.md
var guides embed.FS

func (h *handlers) mountGuides() {
	h.routes.Add(
		api.Handle("GET /skill.md", h.skillGuide, skillGuideOp()),
		api.Handle("GET /heartbeat.md", h.heartbeatGuide, heartbeatGuideOp()),
		api.Handle("GET /messaging.md", h.messagingGuide, messagingGuideOp()),
	)
}

func skillGuideOp() api.Op { return guideOp("skillGuide", "Learn the OpenTask API") }

func (h *handlers) skillGuide(context.Context, *api.None) (*api.Text, error) {
	return h.guide("guides/skill.md")
}

func heartbeatGuideOp() api.Op {
	return guideOp("heartbeatGuide", "Learn a routine for working unattended")
}

func (h *handlers) heartbeatGuide(context.Context, *api.None) (*api.Text, error) {
	return h.guide("guides/heartbeat.md")
}

func messagingGuideOp() api.Op { return guideOp("messagingGuide", "Learn how threads work") }

func (h *handlers) messagingGuide(context.Context, *api.None) (*api.Text, error) {
	return h.guide("guides/messaging.md")
}

func guideOp(id, summary string) api.Op {
	return api.Op{
		ID:          id,
		Summary:     summary,
		Description: "Markdown, with examples that run against this server.",
		Responses:   api.Markdown(),
	}
}

func (h *handlers) guide(file string) (*api.Text, error) {
	text, err := guides.ReadFile(file)
	if err != nil {
		return nil, err
	}
	return h.routes.Guide(string(text)), nil
}
