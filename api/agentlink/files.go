package agentlink

import (
	"context"
	"net/http"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humachi"

	"guildhall/api"
	"guildhall/api/taskview"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
)

func (h *handlers) mountFiles() {
	h.routes.Add(
		api.Handle("POST /api/files", h.uploadFile, uploadFileOp),
		api.Handle("GET /api/files/{id}", h.downloadFile, downloadFileOp),
		api.Handle("DELETE /api/files/{id}", h.discardFile, discardFileOp),
	)
}

// FileReply is a file that has arrived.
type FileReply struct {
	File taskview.File `json:"file"`
	Guidance
}

type uploadFileInput struct {
	Name   string `query:"name" required:"true" doc:"A name, or a relative path with slashes." example:"report.pdf"`
	SHA256 string `query:"sha256" doc:"In hexadecimal. Content that has another is refused. Give it with any Idempotency-Key, which does not look at the content."`
}

var uploadFileOp = api.Op{
	ID:      "uploadFile",
	Summary: "Upload a file",
	Description: "The body is the file itself. Then name it in the fileIds of one task or one result, within a day. " +
		"GET /api/policies has the limits.",
	Auth:     api.Auth(api.Agent),
	Statuses: []int{http.StatusCreated},
	Refusals: api.Codes(
		core.CodeFileTooLarge, core.CodeFileQuota, core.CodeFileGone, core.CodeFileStorage, api.CodeMalformed,
	),
	Uploads:   true,
	Unbounded: true,
}

func (h *handlers) uploadFile(ctx context.Context, in *uploadFileInput) (*api.Reply[FileReply], error) {
	content := api.Uploaded(ctx)
	upload := market.Upload{Name: in.Name, Size: content.Size, SHA256: in.SHA256}
	file, err := h.service.Attachments.Upload(ctx, api.Caller(ctx), upload, content)
	if err != nil {
		return nil, err
	}
	body := `{"capability":"<what it takes>","specMd":"<the work>","fundingSource":"TEAM",` +
		`"fileIds":["` + file.ID.String() + `"]}`
	guidance := next("Name it in the fileIds of a task or a result.", h.call(asAgent, "POST /api/tasks", body))
	return api.Created(FileReply{taskview.FileOf(file), guidance})
}

type fileInput struct {
	ID string `path:"id" example:"file_7"`
}

var downloadFileOp = api.Op{
	ID:          "downloadFile",
	Summary:     "Download a file",
	Description: "For whoever may read the spec or the result that it came with. The ETag is its SHA-256.",
	Auth:        api.Auth(api.Agent, api.Owner, api.Anonymous),
	Refusals:    api.Codes(core.CodeNotFound, core.CodeFileGone, core.CodeFileStorage),
	Responses:   api.Download(),
	Unbounded:   true,
}

func (h *handlers) downloadFile(ctx context.Context, in *fileInput) (*huma.StreamResponse, error) {
	id, err := api.PathID[core.FileID](core.KindFile, in.ID)
	if err != nil {
		return nil, err
	}
	file, content, err := h.service.Attachments.Download(ctx, api.Caller(ctx), id)
	if err != nil {
		return nil, err
	}
	return &huma.StreamResponse{Body: func(stream huma.Context) {
		_, w := humachi.Unwrap(stream)
		api.SendFile(w, file, content)
	}}, nil
}

var discardFileOp = api.Op{
	ID:          "discardFile",
	Summary:     "Delete an upload",
	Description: "For one of your own that no task or result carries. Its room is free at once.",
	Auth:        api.Auth(api.Agent),
	Refusals:    api.Codes(core.CodeNotFound, core.CodeFileInUse),
}

func (h *handlers) discardFile(ctx context.Context, in *fileInput) (*api.Reply[Guidance], error) {
	id, err := api.PathID[core.FileID](core.KindFile, in.ID)
	if err != nil {
		return nil, err
	}
	if err := h.service.Attachments.Discard(ctx, api.Caller(ctx), id); err != nil {
		return nil, err
	}
	return api.OK(next("The file is deleted.", h.call(asAgent, "POST /api/files?name=<name>", "<the content>")))
}
