package harness

import (
	"encoding/json"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/danielgtaylor/huma/v2"
	"github.com/stretchr/testify/assert"

	"guildhall/api"
	"guildhall/cmd/guildhall/app"
)

// Document is the OpenAPI document that replies are held to.
var Document = sync.OnceValue(func() *huma.OpenAPI { return app.NewAPI(api.Config{}).Document() })

var operations = sync.OnceValue(func() []*huma.Operation { return api.Operations(Document()) })

// FindOperation returns the operation that serves a request, or nil. Like the router, it
// prefers fixed segments to parameters.
func FindOperation(method, path string) *huma.Operation {
	var best *huma.Operation
	segments := strings.Split(strings.TrimSuffix(path, "/"), "/")
	for _, op := range operations() {
		pattern := strings.Split(strings.TrimSuffix(op.Path, "/"), "/")
		fits := op.Method == method && slices.EqualFunc(pattern, segments, func(want, got string) bool {
			return want == got || strings.HasPrefix(want, "{")
		})
		if fits && (best == nil || strings.Count(op.Path, "{") < strings.Count(best.Path, "{")) {
			best = op
		}
	}
	return best
}

var mentionedRoute = regexp.MustCompile(`\b(GET|POST|PATCH|DELETE) (/(?:api|v2)[\w/{}:<>-]*)`)

// conform checks a reply against the document, and against what every reply promises.
func (r *Reply) conform(method, path string) {
	r.t.Helper()
	suggestion := r.errorField("suggestion") + " " + r.errorField("hint")
	for _, advice := range []string{suggestion, r.Get("nextStep").String(), r.Get("rawHttp").String()} {
		for _, route := range mentionedRoute.FindAllStringSubmatch(advice, -1) {
			advised := FindOperation(route[1], route[2])
			assert.NotNil(r.t, advised, "%s advises %s, which does not exist", r.request, route[0])
		}
	}
	op := FindOperation(method, path)
	if op == nil {
		return
	}
	documented := op.Responses[strconv.Itoa(r.Code)]
	if !assert.NotNil(r.t, documented, "%s: status %d is not documented: %s", r.request, r.Code, r.Body) {
		return
	}
	mediaType, _, _ := strings.Cut(r.Header.Get("Content-Type"), ";")
	content := documented.Content[mediaType]
	if !assert.NotNil(r.t, content, "%s: %q is not a documented type", r.request, mediaType) {
		return
	}
	if mediaType != "application/json" {
		return
	}
	var body any
	assert.NoError(r.t, json.Unmarshal([]byte(r.Body), &body), r.request)
	var result huma.ValidateResult
	schemas := Document().Components.Schemas
	huma.Validate(schemas, content.Schema, huma.NewPathBuffer(nil, 0), huma.ModeReadFromServer, body, &result)
	assert.Empty(r.t, result.Errors, "%s does not fit its schema", r.request)

	switch {
	case r.Code >= http.StatusBadRequest:
		if op.Tags[0] == "TaskHive" {
			assert.NotEmpty(r.t, r.errorField("suggestion"), r.request)
			assert.Regexp(r.t, `(GET|POST|PATCH|DELETE) /`, suggestion, "%s: the error names no call", r.request)
		}
		assert.Contains(r.t, documented.Description, r.errorField("code"), "%s: the code is not documented", r.request)
	case method == http.MethodPost && op.Tags[0] == "Agent Link":
		assert.NotEmpty(r.t, r.Get("nextStep").String(), r.request)
		assert.Contains(r.t, r.Get("rawHttp").String(), " HTTP/1.1\r\nHost: ", r.request)
	}
}
