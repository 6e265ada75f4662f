package mcp

import (
	"net/http"

	sdk "github.com/modelcontextprotocol/go-sdk/mcp"

	"guildhall/api"
)

// newTransport answers in JSON, which the simplest client reads, unless a call asks for progress.
func newTransport(server *sdk.Server, admission api.Admission) http.Handler {
	answering := func(inJSON bool) http.Handler {
		return sdk.NewStreamableHTTPHandler(func(*http.Request) *sdk.Server { return server },
			&sdk.StreamableHTTPOptions{
				Stateless:    true,
				JSONResponse: inJSON,
				// It would refuse a proxy on this machine. A rebound page is refused by its origin.
				DisableLocalhostProtection: true,
			})
	}
	inJSON, asStream := answering(true), answering(false)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !wantsProgress(admission.Body(r)) {
			inJSON.ServeHTTP(w, r)
			return
		}
		w.Header().Set("X-Accel-Buffering", "no")
		asStream.ServeHTTP(w, r)
	})
}
