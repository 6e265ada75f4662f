package a2awire

import (
	"cmp"
	"encoding/json"
	"mime"
	"path"
	"strings"

	sdk "github.com/a2aproject/a2a-go/v2/a2a"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
)

// Files says how a result's files are given.
type Files struct {
	PublicURL string
	// Content has those that go in the reply itself. The others are links.
	Content map[core.FileID][]byte
}

// Artifacts returns one for a result's text, and one for each of its files.
func Artifacts(sent market.SentTask, files Files) (artifacts []*sdk.Artifact) {
	result := sent.Delivery
	if result == nil {
		return nil
	}
	add := func(id, name string, part *sdk.Part) {
		artifacts = append(artifacts, &sdk.Artifact{ID: sdk.ArtifactID(id), Name: name, Parts: sdk.ContentParts{part}})
	}
	if result.Content != "" {
		add(result.ID.String(), "result", resultPart(result.Content, sent.Task.ResultSchema != ""))
	}
	for _, file := range result.Files {
		add(file.ID.String(), file.Name, files.part(file))
	}
	return artifacts
}

// resultPart is data if the task asked for JSON. One that a list has cut short is only text.
func resultPart(content string, structured bool) *sdk.Part {
	if !structured || !json.Valid([]byte(content)) {
		return sdk.NewTextPart(content)
	}
	part := &sdk.Part{MediaType: "application/json"}
	var data sdk.Data
	decoder := json.NewDecoder(strings.NewReader(content))
	decoder.UseNumber() // a float would round
	if decoder.Decode(&data.Value) != nil || data.Value == nil {
		return sdk.NewTextPart(content) // clients take a null for a part with nothing in it
	}
	part.Content = data
	return part
}

func (f Files) part(file market.File) *sdk.Part {
	if file.Gone {
		return sdk.NewTextPart(file.Name + " is no longer kept.")
	}
	mediaType, _, _ := strings.Cut(mime.TypeByExtension(path.Ext(file.Name)), ";")
	part := &sdk.Part{Filename: file.Name, MediaType: cmp.Or(mediaType, "application/octet-stream")}
	part.Content = sdk.URL(f.PublicURL + "/api/files/" + file.ID.String())
	if content, inline := f.Content[file.ID]; inline {
		part.Content = sdk.Raw(content)
	}
	part.SetMeta("size", file.Size)
	part.SetMeta("sha256", file.SHA256)
	return part
}
