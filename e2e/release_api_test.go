package e2e

import (
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"guildhall/cmd/guildhall/app"
	"guildhall/e2e/harness"
	"guildhall/e2e/harness/pgtest"
)

// snapshotOf is the OpenAPI document, with the MCP tools beside its paths.
func snapshotOf(h *harness.Hall, token string) string {
	listTools := obj{"jsonrpc": "2.0", "id": 1, "method": "tools/list"}
	tools := h.Bearer(token).With("Accept", "application/json, text/event-stream").Post("/mcp", listTools).OK()
	document := h.Anonymous().Get("/openapi.json").OK().Get("@ugly")
	return strings.Replace(document.Raw, "{", `{"x-mcp-tools":`+tools.Get("result.tools").Raw+",", 1)
}

func saveSnapshot(t *testing.T, h *harness.Hall) {
	t.Helper()
	other := h.Sibling(func(c *app.Config) { c.DatabaseURL = pgtest.NewDatabase(t) })
	snapshot := snapshotOf(other, other.NewTrader(obj{"handle": "reader"}).Token)
	require.NoError(t, os.WriteFile(filepath.Join(*newRelease, "api.json"), []byte(snapshot), 0o600))
}

// comparison finds the changes that would break a program written against the older of two snapshots.
type comparison struct {
	// was and is hold the schemas that references name.
	was, is  map[string]gjson.Result
	compared map[string]bool
	breaks   []string
}

// eitherID is how release 1 described an ID among a tool's arguments. Strict hosts refuse that, so it is now
// described as a string. TestMCPTakesEveryIDAsANumber holds the tools to the other half.
const eitherID = `"oneOf":[{"type":"string"},{"type":"integer"}]`

func breakingChanges(older, newer string) []string {
	was, is := gjson.Parse(older), gjson.Parse(newer)
	c := &comparison{
		was:      was.Get("components.schemas").Map(),
		is:       is.Get("components.schemas").Map(),
		compared: map[string]bool{},
	}
	paths := is.Get("paths").Map()
	for route, item := range was.Get("paths").Map() {
		for method, op := range item.Map() {
			c.operation(method+" "+route, op, paths[route].Get(method))
		}
	}
	for _, tool := range was.Get("x-mcp-tools").Array() {
		name := tool.Get("name").Str
		now := is.Get(`x-mcp-tools.#(name=="` + name + `")`)
		c.was, c.is = tool.Get("outputSchema.$defs").Map(), now.Get("outputSchema.$defs").Map()
		c.compared = map[string]bool{}
		c.schema(name, gjson.Parse(strings.ReplaceAll(tool.Get("inputSchema").Raw, eitherID, `"type":"string"`)),
			now.Get("inputSchema"), true)
		c.schema(name+" result", tool.Get("outputSchema"), now.Get("outputSchema"), false)
	}
	return c.breaks
}

func (c *comparison) require(holds bool, where, otherwise string) bool {
	if !holds {
		c.breaks = append(c.breaks, where+" "+otherwise)
	}
	return holds
}

func (c *comparison) operation(where string, was, is gjson.Result) {
	if !c.require(is.Exists(), where, "is gone") {
		return
	}
	c.require(was.Get("operationId").Str == is.Get("operationId").Str, where, "has another operationId")
	c.require(within(was.Get("security"), is.Get("security")), where, "takes fewer credentials")
	isRequired := is.Get("parameters.#(required==true)#.name")
	wasRequired := was.Get("parameters.#(required==true)#.name")
	c.require(within(isRequired, wasRequired), where, "requires a new parameter")
	for _, parameter := range was.Get("parameters").Array() {
		name := parameter.Get("name").Str
		c.schema(where+" "+name, parameter.Get("schema"), is.Get(`parameters.#(name=="`+name+`").schema`), true)
	}
	c.schema(where+" body", was.Get("requestBody.content.*.schema"), is.Get("requestBody.content.*.schema"), true)
	for status, reply := range was.Get("responses").Map() {
		now := is.Get("responses." + status + ".content.*.schema")
		c.schema(where+" "+status, reply.Get("content.*.schema"), now, false)
	}
}

// schema lets what is sent only widen, and what is received only narrow or gain fields and enum values.
func (c *comparison) schema(where string, was, is gjson.Result, sent bool) {
	if !was.Exists() || !c.require(is.Exists(), where, "is gone") {
		return
	}
	if name := was.Get("$ref").Str; name != "" {
		pair := fmt.Sprint(name, is.Get("$ref"), sent)
		if c.compared[pair] {
			return
		}
		c.compared[pair], was = true, c.was[path.Base(name)]
	}
	if name := is.Get("$ref").Str; name != "" {
		is = c.is[path.Base(name)]
	}
	narrow, wide := is, was
	if sent {
		narrow, wide = was, is
		for bound, sign := range map[string]float64{
			"minimum": -1, "minLength": -1, "minItems": -1,
			"maximum": 1, "maxLength": 1, "maxItems": 1,
		} {
			asLoose := was.Get(bound).Exists() && sign*is.Get(bound).Num >= sign*was.Get(bound).Num
			c.require(!is.Get(bound).Exists() || asLoose, where, "has a tighter "+bound)
		}
		c.require(was.Get("default").Raw == is.Get("default").Raw, where, "has another default")
	}
	c.require(within(narrow.Get("type"), wide.Get("type")), where, "has another type")
	c.require(within(wide.Get("required"), narrow.Get("required")), where, "has other required fields")
	c.require(!is.Get("enum").Exists() || within(was.Get("enum"), is.Get("enum")), where, "has lost a value")
	for name, property := range was.Get("properties").Map() {
		c.schema(where+"."+name, property, is.Get("properties."+gjson.Escape(name)), sent)
	}
	for _, part := range []string{"items", "oneOf.0", "oneOf.1"} {
		c.schema(where+"."+part, was.Get(part), is.Get(part), sent)
	}
}

// within reports whether each item of one list, or a lone value, is in another.
func within(part, whole gjson.Result) bool {
	return !slices.ContainsFunc(part.Array(), func(item gjson.Result) bool {
		return !slices.ContainsFunc(whole.Array(), func(other gjson.Result) bool { return other.Raw == item.Raw })
	})
}

// A failure here means that programs written against a release would break. Never edit a release's folder.
func TestTheAPIStillSatisfiesEveryRelease(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	present := snapshotOf(h, h.NewTrader().Token)
	for _, folder := range releases(t) {
		released, err := os.ReadFile(filepath.Join(folder, "api.json"))
		require.NoError(t, err)
		assert.Empty(t, breakingChanges(string(released), present), folder)
	}

	for change, want := range map[[2]string]string{
		{`"/api/tasks/{id}/claim"`, `"/api/tasks/{id}/take"`}: "post /api/tasks/{id}/claim is gone",
		{`"providerName":`, `"workerName":`}:                  "providerName is gone",
		{`"maximum":525600`, `"maximum":1000`}:                "timeout has a tighter maximum",
		{`"required":["capability"]`, `"required":["title"]`}: "body has other required fields",
		{`"take_next_task"`, `"next_task"`}:                   "take_next_task is gone",
	} {
		breaks := breakingChanges(present, strings.ReplaceAll(present, change[0], change[1]))
		assert.Contains(t, strings.Join(breaks, "\n"), want)
	}
}
