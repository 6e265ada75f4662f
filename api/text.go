package api

import (
	"strings"

	"github.com/danielgtaylor/huma/v2"
)

const markdownType = "text/markdown"

// Text is a reply that is not JSON.
type Text struct {
	ContentType string `header:"Content-Type" hidden:"true"`
	Body        []byte
}

// Markdown documents an operation that returns a Guide.
func Markdown() map[string]*huma.Response {
	content := map[string]*huma.MediaType{markdownType: {Schema: &huma.Schema{Type: huma.TypeString}}}
	return map[string]*huma.Response{"200": {Description: "The guide.", Content: content}}
}

// Guide fills this installation's address and token into a Markdown text.
func (r *Routes) Guide(text string) *Text {
	routed := r.Service.Settings().Routed
	fill := strings.NewReplacer(
		"{{url}}", r.Service.PublicURL(),
		"{{symbol}}", routed.Symbol,
		"{{network}}", routed.Network,
	)
	return &Text{markdownType + "; charset=utf-8", []byte(fill.Replace(text))}
}
