package api

import (
	"context"
	"errors"
	"io"
	"mime"
	"net/http"
	"path"
	"strconv"
	"strings"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
)

const bytesType = "application/octet-stream"

func bytesContent() map[string]*huma.MediaType {
	return map[string]*huma.MediaType{bytesType: {Schema: &huma.Schema{Type: huma.TypeString, Format: "binary"}}}
}

// Download documents an operation that calls SendFile.
func Download() map[string]*huma.Response {
	return map[string]*huma.Response{"200": {Description: "The file, as an attachment.", Content: bytesContent()}}
}

// Incoming is the body of an operation that Uploads. It has no time limit as long as it keeps coming.
type Incoming struct {
	// Size is negative if the client did not say.
	Size       int64
	body       io.Reader
	connection *http.ResponseController
}

// Uploaded returns the request's.
func Uploaded(ctx context.Context) *Incoming { return exchangeOf(ctx).upload }

func openUpload(w http.ResponseWriter, r *http.Request) error {
	if strings.HasPrefix(r.Header.Get("Content-Type"), "multipart/") {
		return core.BadParameter("Content-Type",
			"must not be a form: send the file's own bytes, as curl --data-binary does")
	}
	exchangeOf(r.Context()).upload = &Incoming{r.ContentLength, r.Body, http.NewResponseController(w)}
	return nil
}

func (in *Incoming) Read(buffer []byte) (int, error) {
	_ = in.connection.SetReadDeadline(time.Now().Add(bodyTimeout))
	n, err := in.body.Read(buffer)
	if err == nil {
		return n, nil
	}
	// The server's own limit on the reply has been running since the request began.
	_ = in.connection.SetWriteDeadline(time.Now().Add(market.UploadTime))
	if !errors.Is(err, io.EOF) {
		return n, core.Refuse(CodeMalformed, "The body did not arrive whole")
	}
	_ = in.connection.SetReadDeadline(time.Time{})
	return n, io.EOF
}

// SendFile serves a file so that no browser shows or runs it, whatever it holds, and closes its content.
func SendFile(w http.ResponseWriter, file market.File, content io.ReadCloser) {
	defer func() { _ = content.Close() }()
	header := w.Header()
	header.Set("Content-Type", bytesType)
	saveAs := map[string]string{"filename": path.Base(file.Name)}
	header.Set("Content-Disposition", mime.FormatMediaType("attachment", saveAs))
	header.Set("Content-Security-Policy", "default-src 'none'; sandbox")
	header.Set("Content-Length", strconv.FormatInt(file.Size, 10))
	header.Set("ETag", `"`+file.SHA256+`"`)
	// If this fails, the client gets less than the length that it was told.
	_, _ = io.Copy(patientWriter{w}, content)
}

// patientWriter gives each write its own time limit, in place of one for the whole reply.
type patientWriter struct{ w http.ResponseWriter }

func (p patientWriter) Write(data []byte) (int, error) {
	_ = http.NewResponseController(p.w).SetWriteDeadline(time.Now().Add(slowReader))
	return p.w.Write(data)
}
