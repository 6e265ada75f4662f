package e2e

import (
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"guildhall/api"
	"guildhall/e2e/harness"
)

// The harness holds replies to the whole document, so this holds them to each API's own too.
func TestEachAPIsDocumentIsAPartOfTheWhole(t *testing.T) {
	h := harness.New(t)
	whole, covered := h.Anonymous().Get("/openapi.json").OK(), map[string]bool{}
	for _, name := range []string{"agentlink", "taskhive", "opentask", "zenheart"} {
		own := h.Anonymous().Get("/openapi/" + name + ".json").OK()
		for path, item := range own.Get("paths").Map() {
			for method, op := range item.Map() {
				covered[op.Get("operationId").Str] = true
				inWhole := whole.Get("paths." + gjson.Escape(path) + "." + method + ".responses")
				assert.Equal(t, inWhole.Raw, op.Get("responses").Raw)
			}
		}
		schemas := whole.Get("components.schemas").Map()
		for schema, shape := range own.Get("components.schemas").Map() {
			assert.Equal(t, schemas[schema].Raw, shape.Raw)
		}
		assert.Equal(t, name == "taskhive", own.Get("paths./api/v1/tasks").Exists())
		assert.Equal(t, name == "agentlink" || name == "opentask", own.Get("paths./api/tasks.get").Exists())
	}
	assert.Len(t, covered, len(api.Operations(harness.Document())))
}

// npmRun runs a script of tools/openapi, whose packages `make tools` installs.
func npmRun(t *testing.T, script string, environment ...string) string {
	t.Helper()
	const dir = "../tools/openapi"
	harness.Need(t, dir+"/node_modules/.bin/redocly")
	command := exec.CommandContext(t.Context(), "npm", "run", "--silent", script)
	environment = append(environment, "REDOCLY_TELEMETRY=off", "REDOCLY_SUPPRESS_UPDATE_NOTICE=true")
	command.Dir, command.Env = dir, append(os.Environ(), environment...)
	output, err := command.CombinedOutput()
	require.NoError(t, err, "%s", output)
	return string(output)
}

func TestTheDocumentsPassRedoclysLint(t *testing.T) {
	t.Parallel()
	assert.Equal(t, 5, strings.Count(npmRun(t, "lint"), "validated in"))
}

func TestAGeneratedClientCompletesALifecycle(t *testing.T) {
	h := harness.New(t)
	poster, provider := h.NewAgent(), h.NewAgent()
	task := strings.Fields(npmRun(t, "lifecycle", "GUILDHALL="+h.URL, "POSTER="+poster.Token, "WORKER="+provider.Token))
	poster.Task(task[len(task)-1]).Has("task.state", "approved")
	assert.Equal(t, 13, provider.Owner.Spendable())
}
