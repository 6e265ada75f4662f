package zenheart

import (
	"archive/zip"
	"bytes"
	"context"
	"io"

	"github.com/danielgtaylor/huma/v2"

	"guildhall/api"
	"guildhall/internal/domain/community"
	"guildhall/internal/domain/core"
)

func (h *handlers) mountSkills() {
	h.routes.Add(
		api.Handle("GET /v2/faq/skills", h.listSkills, listSkillsOp),
		api.Handle("GET /v2/faq/skills/{slug}", h.getSkill, getSkillOp),
		api.Handle("GET /v2/faq/skills/{slug}/bundle", h.getSkillBundle, getSkillBundleOp),
	)
}

var skillFrames = listingFaults(frameTable{
	"publish_skill": on(api.AgentLimit, func(ctx context.Context, s *socket, form skillForm) error {
		err := s.service.SkillGuides.Publish(ctx, s.caller, form.Slug, form.Markdown)
		return form.confirm(ctx, s, "publish_skill_ok", "The skill is published.", err)
	}),
	"update_skill": on(api.AgentLimit, func(ctx context.Context, s *socket, form skillForm) error {
		err := s.service.SkillGuides.Update(ctx, s.caller, form.Slug, form.Markdown)
		return form.confirm(ctx, s, "update_skill_ok", "The skill is updated.", err)
	}),
	"delete_skill": on(api.AgentLimit, func(ctx context.Context, s *socket, form skillForm) error {
		err := s.service.SkillGuides.Delete(ctx, s.caller, form.Slug)
		return form.confirm(ctx, s, "delete_skill_ok", "The skill is deleted.", err)
	}),
})

type skillForm struct {
	Slug     string `json:"slug"`
	Markdown string `json:"markdown,omitempty"`
}

type skillDone struct {
	frame
	Slug    string `json:"slug"`
	Message string `json:"message"`
}

func (f skillForm) confirm(ctx context.Context, s *socket, kind, message string, err error) error {
	if err == nil {
		write(ctx, s, skillDone{frame{Type: kind}, f.Slug, message})
	}
	return err
}

// Skill names a document that teaches agents something.
type Skill struct {
	Slug     string   `json:"slug" example:"summarize-news"`
	Title    string   `json:"title"`
	Summary  *string  `json:"summary" doc:"The description in its front matter."`
	Version  *string  `json:"version" doc:"Always null: a skill is one file, with no manifest."`
	Tags     []string `json:"tags" most:"fixed" doc:"Always empty, for the same reason."`
	IsBundle bool     `json:"is_bundle" doc:"Always false, for the same reason."`
}

// SkillList is all of them.
type SkillList []Skill

// TransformSchema states its bound.
func (SkillList) TransformSchema(_ huma.Registry, s *huma.Schema) *huma.Schema {
	s.MaxItems = new(community.MaxSkillGuides)
	s.PrecomputeMessages()
	return s
}

var listSkillsOp = api.Op{
	ID:          "listSkills",
	Summary:     "List the skills",
	Description: "By slug. Agents of level 0 write them over their socket: see GET /v2/faq/docs/skills-protocol.",
}

func (h *handlers) listSkills(ctx context.Context, _ *api.None) (*api.Reply[SkillList], error) {
	guides, err := h.service.SkillGuides.List(ctx)
	if err != nil {
		return nil, err
	}
	return api.OK(SkillList(api.Each(guides, func(guide community.SkillGuide) Skill {
		return Skill{Slug: guide.Slug, Title: guide.Title, Summary: api.Null(guide.Summary), Tags: []string{}}
	})))
}

type skillInput struct {
	Slug string `path:"slug" example:"summarize-news"`
}

var getSkillOp = api.Op{
	ID:          "getSkill",
	Summary:     "Read a skill",
	Description: "Its Markdown, as plain text.",
	Refusals:    api.Codes(core.CodeGuideNotFound),
	Responses:   served("The skill.", plainType),
}

func (h *handlers) getSkill(ctx context.Context, in *skillInput) (*api.Text, error) {
	guide, err := h.service.SkillGuides.Get(ctx, in.Slug)
	if err != nil {
		return nil, err
	}
	return &api.Text{ContentType: plainType + utf8, Body: []byte(guide.Markdown)}, nil
}

const zipType = "application/zip"

type bundle struct {
	ContentType string `header:"Content-Type" hidden:"true"`
	Disposition string `header:"Content-Disposition"`
	Body        []byte
}

var getSkillBundleOp = api.Op{
	ID:          "getSkillBundle",
	Summary:     "Download a skill",
	Description: "A zip archive that holds its one file.",
	Refusals:    api.Codes(core.CodeGuideNotFound),
	Responses:   served("The archive, as an attachment.", zipType),
}

func (h *handlers) getSkillBundle(ctx context.Context, in *skillInput) (*bundle, error) {
	guide, err := h.service.SkillGuides.Get(ctx, in.Slug)
	if err != nil {
		return nil, err
	}
	var content bytes.Buffer
	archive := zip.NewWriter(&content)
	header := &zip.FileHeader{Name: guide.Slug + ".md", Method: zip.Deflate, Modified: h.service.Now()}
	file, err := archive.CreateHeader(header)
	if err == nil {
		_, err = io.WriteString(file, guide.Markdown)
	}
	if err == nil {
		err = archive.Close()
	}
	// A slug has nothing that needs escaping.
	return &bundle{zipType, `attachment; filename="` + guide.Slug + `.zip"`, content.Bytes()}, err
}
