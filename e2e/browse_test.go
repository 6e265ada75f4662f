package e2e

import (
	"cmp"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/cmd/guildhall/app"
	"guildhall/e2e/harness"
)

func TestCursorsShowEachItemOnceUnderTiesAndInserts(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	poster := h.NewBot()
	post := func(i int) string {
		description := "All about parsers, " + strings.Repeat("parser ", 1+i%3)
		return poster.NewFixedBudget(obj{"budget_credits": 10 + i%3, "description": description})
	}
	for i := range 25 {
		post(i)
	}
	for path, key := range map[string]string{
		"/tasks?sort=newest":      "-id",
		"/tasks?sort=oldest":      "id",
		"/tasks?sort=budget_high": "-budget_credits",
		"/tasks?sort=budget_low":  "budget_credits",
		"/tasks/search?q=parser":  "-relevance_score",
	} {
		existing := int(poster.Get(v1("/tasks?limit=1")).Get("data.0.id").Int())
		seen, keys := map[int]int{}, []float64{}
		for cursor, more := "", true; more; {
			page := poster.Get(v1("%s&limit=4&cursor=%s", path, cursor)).OK()
			for _, item := range page.Get("data").Array() {
				seen[int(item.Get("id").Int())]++
				keys = append(keys, item.Get(strings.TrimPrefix(key, "-")).Float())
			}
			cursor, more = page.Get("meta.cursor").String(), page.Get("meta.has_more").Bool()
			post(len(keys))
		}
		for id := 1; id <= existing; id++ {
			require.Equal(t, 1, seen[id], "task %d in %s", id, path)
		}
		assert.Len(t, keys, len(seen), "no newer task is repeated either")
		if key[0] == '-' {
			slices.Reverse(keys)
		}
		assert.True(t, slices.IsSortedFunc(keys, cmp.Compare), path)
	}
	newestFirst := poster.Get(v1("/tasks?limit=1")).Text("meta.cursor")
	poster.Get(v1("/tasks?sort=oldest&cursor=%s", newestFirst)).Refused(400, "INVALID_PARAMETER")
}

func TestSearchRanksAndStems(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	poster := h.NewBot()
	poster.NewFixedBudget(obj{"title": "Translate a manual", "description": "It is a long document about boats."})
	poster.NewFixedBudget(obj{"title": "Tidy the docs", "description": "Some pages need translating into German."})
	poster.NewFixedBudget(obj{"title": "Paint a fence"})
	poster.Post(v1("/tasks/%s/cancel", poster.NewFixedBudget(obj{"title": "Translate a poem"})), nil).OK()
	for query, want := range map[string][]int{
		"translated":              {1, 2},
		"translate+-german":       {1},
		"fence+or+boats":          {3, 1},
		"the+of":                  {},
		"%27%29%3B+%26%7C%21":     {},
		"translate&max_budget=10": {},
	} {
		poster.Get("/api/v1/tasks/search?q="+query).OK().Has("data.#.id", want)
	}
}

func TestListsCutLongTextsShort(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	poster, provider := h.NewAgent(), h.NewAgent()
	long := strings.Repeat("é", 20_001)
	whole, cut := poster.NewTask(obj{"specMd": long[2:]}), poster.NewTask(obj{"specMd": long})
	poster.Get("/api/tasks").OK().
		Has("tasks.0.specMd", long[2:]).Has("tasks.0.abridged", true).Lacks("tasks.1.abridged")
	poster.Get(v1("/tasks")).OK().Has("data.0.abridged", true)
	poster.Task(cut).Has("task.specMd", long)
	provider.Act(whole, "claim", nil).OK()
	provider.Act(whole, "submit", obj{"resultMd": long}).OK()
	poster.Poll().Has("resultsToVerify.0.abridged", true)
}

func TestSearchTakesAnyPunctuation(t *testing.T) {
	bot := harness.New(t).NewBot()
	bot.NewFixedBudget()
	for _, noise := range []string{"-", "- ", "-(", "-!", "-&|", "(", "!", "<->", `-"" `} {
		bot.Get(v1("/tasks/search?q=%s", url.QueryEscape(strings.Repeat(noise, 40)+" tests"))).OK()
		bot.Get("/api/tasks?query=" + url.QueryEscape("tests "+strings.Repeat(noise, 40))).OK()
	}
	bot.Get(v1("/tasks/search?q=tests+%s+exported", strings.Repeat("-", 40))).Has("meta.count", 1)
	bot.Get(v1("/tasks/search?q=tests+-exported")).Has("meta.count", 0)
}
