package console

import (
	"bytes"
	"compress/gzip"
	"embed"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"net/http"
	"strings"
	"time"

	swagger "github.com/swaggest/swgui/v5/static"
)

//go:embed static
var staticFiles embed.FS

func (c *console) mountStatic() {
	names, _ := fs.Glob(staticFiles, "static/*")
	for _, name := range names {
		content, _ := staticFiles.ReadFile(name)
		c.admission.Handle("GET /"+name, asset(name, content, false))
	}
	for _, name := range []string{"swagger-ui-bundle.js", "swagger-ui.css"} {
		content, _ := swagger.FS.ReadFile(name + ".gz")
		c.admission.Handle("GET /static/"+name, asset(name, content, true))
	}
}

// asset lets a browser keep a file, and ask whether an upgrade has changed it.
func asset(name string, content []byte, gzipped bool) http.HandlerFunc {
	tag := fmt.Sprintf(`W/"%x"`, crc32.ChecksumIEEE(content))
	return func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Cache-Control", "no-cache")
		w.Header().Set("ETag", tag)
		w.Header().Set("Vary", "Accept-Encoding")
		body := content
		if gzipped && strings.Contains(r.Header.Get("Accept-Encoding"), "gzip") {
			w.Header().Set("Content-Encoding", "gzip")
		} else if unzipped, err := gzip.NewReader(bytes.NewReader(content)); gzipped && err == nil {
			body, _ = io.ReadAll(unzipped)
		}
		http.ServeContent(w, r, name, time.Time{}, bytes.NewReader(body))
	}
}
