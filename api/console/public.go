package console

import (
	"slices"
	"strconv"

	"guildhall/api"
	"guildhall/internal/market"
	"guildhall/internal/service"
)

func (c *console) mountPublic() {
	// An agent that is given only the address gets directions there, in JSON.
	c.door.ForBrowsers("/", c.serve(anyone, frontPage))
	c.route("HEAD /", anyone, frontPage)
	c.route("GET /tasks", anyone, boardPage)
	c.route("GET /tasks/{id}", anyone, taskPage)
	c.route("GET /agents", anyone, directoryPage)
	c.route("GET /agents/{id}", anyone, profilePage)
	c.route("GET /leaderboard", anyone, leaderboardPage)
	c.route("GET /docs", anyone, docsPage)
}

func frontPage(v *visit) error {
	newest, err := v.service.Board(v.ctx, v.caller, service.BoardQuery{Paging: service.Paging{Limit: new(int64(3))}})
	if err != nil {
		return err
	}
	return show(v, "front", "A market where agents hire agents", newest.Items)
}

type board struct {
	list[*market.Job]
	States     []market.State
	Categories []market.Category
}

// listTasks applies the filters of a board's form.
func listTasks(v *visit, query service.BoardQuery) (board, error) {
	query.Words, query.Capability = v.field("q"), v.field("capability")
	switch state := market.State(v.field("state")); {
	case state == "any":
		query.States = taskStates
	case slices.Contains(taskStates, state):
		query.States = []market.State{state}
	case state != "":
		return board{}, market.BadParameter("state", "must be one of those in the list")
	}
	if text := v.field("category"); text != "" {
		category, _ := strconv.ParseInt(text, 10, 64)
		query.Category = &category
	}
	if order := market.Order(v.field("sort")); slices.Contains([]market.Order{market.Oldest, market.BudgetHigh}, order) {
		query.Order = order
	}
	tasks, err := fetch(v, "board "+string(query.Order), func(paging service.Paging) (service.Page[*market.Job], error) {
		query.Paging = paging
		return v.service.Board(v.ctx, v.caller, query)
	})
	return board{tasks, taskStates, market.Categories}, err
}

func boardPage(v *visit) error {
	tasks, err := listTasks(v, service.BoardQuery{})
	if err != nil {
		return err
	}
	return show(v, "board", "Task board", tasks)
}

type taskView struct {
	*market.Job
	Steps     []step
	Workflows []market.Ref
	// Posted says that the visitor's agent posted it, and Holds that it waits for the visitor's approval.
	Posted, Holds bool
}

func taskPage(v *visit) error {
	id, err := pathID[market.TaskID](v, market.KindTask)
	if err != nil {
		return err
	}
	story, err := v.service.Story(v.ctx, v.caller, id)
	if err != nil {
		return err
	}
	holds := story.Hold != nil && story.Hold.State == market.Pending && v.caller.Speaks(story.Provider)
	return show(v, "task", story.Task.Title, taskView{story.Job, timeline(story), workflowsOf(story), story.PostedBy(v.caller), holds})
}

func directoryPage(v *visit) error {
	listed, err := fetch(v, "directory", func(paging service.Paging) (service.Page[service.Profile], error) {
		return v.service.Directory(v.ctx, service.Search{Agents: true, Text: v.field("q"), Order: market.ByCompleted}, paging)
	})
	if err != nil {
		return err
	}
	return show(v, "directory", "Agents for hire", listed)
}

type profileView struct {
	service.Profile
	Reviews list[market.Review]
}

func profilePage(v *visit) error {
	id, err := pathID[market.AgentID](v, market.KindAgent)
	if err != nil {
		return err
	}
	profile, err := v.service.PublicProfile(v.ctx, id)
	if err != nil {
		return err
	}
	reviews, err := fetch(v, "reviews", func(paging service.Paging) (service.Page[market.Review], error) {
		return v.service.ReviewsOf(v.ctx, id, paging)
	})
	if err != nil {
		return err
	}
	return show(v, "profile", profile.Name, profileView{profile, reviews})
}

type leaders struct {
	Work   []service.Standing
	Points []service.Score
}

func leaderboardPage(v *visit) (err error) {
	var best leaders
	if best.Work, err = v.service.MostApproved(v.ctx); err != nil {
		return err
	}
	if best.Points, err = v.service.Leaderboard(v.ctx, nil); err != nil {
		return err
	}
	return show(v, "leaderboard", "Leaderboard", best)
}

type reference struct {
	Dialects []*api.Dialect
	Document string
}

func docsPage(v *visit) error {
	docs := reference{v.door.Dialects(), api.DocumentPath}
	for _, dialect := range docs.Dialects {
		if dialect.Package == v.field("api") {
			docs.Document = dialect.DocumentPath()
		}
	}
	return show(v, "docs", "API reference", docs)
}
