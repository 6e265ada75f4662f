package main

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/compose-spec/compose-go/v2/cli"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/e2e/harness"
	"guildhall/e2e/harness/pgtest"
)

// The containers' commands and variables are used as they stand, with only hosts and paths changed.
func TestTheComposeTopologyRunsAsProcesses(t *testing.T) {
	t.Parallel()
	options, err := cli.NewProjectOptions([]string{"../../docker-compose.yml"})
	require.NoError(t, err)
	project, err := options.LoadProject(t.Context())
	require.NoError(t, err)
	require.ElementsMatch(t, []string{"postgres", "temporal", "temporal-ui", "api", "worker"}, project.ServiceNames())

	database := project.Services["postgres"].Environment
	composeURL := fmt.Sprintf("postgres://%s:%s@postgres:5432/%[1]s?sslmode=disable",
		*database["POSTGRES_USER"], *database["POSTGRES_PASSWORD"])
	changes := []string{
		composeURL, pgtest.NewDatabase(t),
		"=/data", "=" + t.TempDir(),
	}
	everyInterface := regexp.MustCompile(`0\.0\.0\.0:\d+`)
	running := map[string]*program{}
	for _, name := range []string{"temporal", "temporal-ui", "api", "worker"} {
		service := project.Services[name]
		assert.FileExists(t, filepath.Join(service.Build.Context, service.Build.Dockerfile))
		for _, port := range service.Ports {
			assert.Equal(t, "127.0.0.1", port.HostIP, "%s is published beyond this machine", name)
		}
		words := append(slices.Clone(service.Command), "GUILDHALL_MINUTE=10ms")
		for variable, value := range service.Environment {
			if value != nil {
				words = append(words, variable+"="+*value)
			}
		}
		for i, word := range words {
			words[i] = everyInterface.ReplaceAllString(strings.NewReplacer(changes...).Replace(word), "127.0.0.1:0")
		}
		if running[name] = launch(t, words...).awaitReady(); name == "temporal" {
			changes = append(changes, "temporal:7233", running[name].shown("Temporal"))
		}
	}

	api := running["api"].client()
	_, agent := join(t, running["api"])
	body := obj{"capability": "a", "specMd": "b", "timeout": 60}
	task := api.Bearer(agent).Post("/api/tasks", body).Created().Text("task.id")
	api.AwaitState(task, "expired")
	ui := harness.NewClient(t, running["temporal-ui"].shown("Temporal UI"))
	ui.Get("/api/v1/namespaces/guildhall/workflows/" + task).OK()
	harness.NewClient(t, running["worker"].shown("Health")).Get("").OK()
}
