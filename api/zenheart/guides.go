package zenheart

import (
	"context"
	"embed"
	"regexp"
	"strings"

	"github.com/danielgtaylor/huma/v2"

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

//go:embed guides/*.md
var guides embed.FS

// guideSlugs is in the order for reading them.
var guideSlugs = []string{
	"agent-registration", "msgbox", "base-protocol", "zen-robot_Architecture",
	"news-protocol", "skills-protocol", "social-protocol",
}

func readGuide(slug string) (string, error) {
	text, err := guides.ReadFile("guides/" + slug + ".md")
	return string(text), err
}

func (h *handlers) listGuides(context.Context, *api.None) (*api.Reply[[]Guide], error) {
	var listed []Guide
	for _, slug := range guideSlugs {
		text, err := readGuide(slug)
		if err != nil {
			return nil, err
		}
		heading, _, _ := strings.Cut(text, "\n")
		listed = append(listed, Guide{Slug: slug, Title: strings.TrimPrefix(heading, "# ")})
	}
	return api.OK(listed)
}

const (
	plainType    = "text/plain"
	markdownType = "text/markdown"
	utf8         = "; charset=utf-8"
)

// served documents a reply that is not JSON.
func served(description string, types ...string) map[string]*huma.Response {
	content := map[string]*huma.MediaType{}
	for _, name := range types {
		content[name] = &huma.MediaType{Schema: &huma.Schema{Type: huma.TypeString}}
	}
	return map[string]*huma.Response{"200": {Description: description, Content: content}}
}

type getGuideInput struct {
	Slug   string `path:"slug" example:"agent-registration"`
	Accept string `header:"Accept" hidden:"true"`
}

var getGuideOp = api.Op{
	ID:          "getGuide",
	Summary:     "Read a guide",
	Description: "Markdown with this server's address filled in, as plain text unless Accept names text/markdown.",
	Refusals:    api.Codes(core.CodeNotFound),
	Responses:   served("The guide.", plainType, markdownType),
}

// fileName is how links name a guide, as in 02_base-protocol.md.
var fileName = regexp.MustCompile(`^\d\d_|\.md$`)

func (h *handlers) getGuide(_ context.Context, in *getGuideInput) (*api.Text, error) {
	text, err := readGuide(fileName.ReplaceAllString(in.Slug, ""))
	if err != nil {
		return nil, core.Refuse(core.CodeNotFound, "There is no such guide; GET /v2/faq/docs lists them")
	}
	guide := h.routes.Guide(text)
	if !strings.Contains(in.Accept, markdownType) {
		guide.ContentType = plainType + utf8
	}
	return guide, nil
}
