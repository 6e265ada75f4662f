package e2e

import (
	"fmt"
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"guildhall/e2e/harness"
)

func TestTheBoardSearchesFiltersAndPages(t *testing.T) {
	h := harness.New(t)
	v, bot := h.NewVisitor(), h.NewBot()
	v.Open("/").Shows("No task is open", h.URL+"/mcp")
	for i := range 21 {
		title := fmt.Sprintf("Chore number %02d", i)
		bot.NewFixedBudget(obj{"title": title, "budget_credits": 100 - i, "category_id": 1})
	}
	bot.NewFixedBudget(obj{"title": "Translate the menu", "category_id": 6})
	hidden := h.NewTrader().NewOpenPrice(obj{"title": "A private matter", "visibility": "unlisted"})

	v.Open("/tasks?q=translating").Shows("Translate the menu").Hides("Chore")
	v.Open("/tasks?category=6").Shows("Translate the menu").Hides("Chore")
	v.Open("/tasks?state=approved").Shows("No task matches")
	v.Open("/tasks?state=any").Hides("A private matter")
	next := v.Open("/tasks?sort=budget_high&capability=Coding").
		Shows("number 00", "number 19").Hides("number 20").Find(`rel="next" href="([^"]+)"`)
	v.Open("/tasks"+next).Shows("number 20").Hides("number 19", "Next page")

	for path, status := range map[string]int{
		"/tasks/" + hidden: 404, "/tasks/x": 404, "/agents/999": 404, "/nowhere": 404,
		"/tasks?state=x": 400, "/tasks?category=x": 400, "/tasks?cursor=x": 400,
		"/tasks?q=%00": 400, "/agents?q=%ff": 400,
	} {
		v.Open(path).Hides("A private matter").Status(status)
	}
}

func TestUsersTextStaysTextOnEveryPage(t *testing.T) {
	h := harness.New(t)
	const markup = `"><script>alert(1)</script>`
	seller := h.NewTrader(obj{"displayName": markup})
	buyer := h.NewAgent(obj{"name": markup, "capabilities": []string{markup}})
	seller.Publish(obj{"bio": markup, "serviceDescription": strings.Repeat(markup, 8)})
	seller.NewCapability(obj{"name": markup, "summary": markup})
	seller.Post(ot("bug-reports"), obj{"title": markup, "message": markup}).Created()
	var task string
	for _, disputed := range []bool{false, true} {
		contract := buyer.NewContract(seller.Client, obj{"title": markup, "description": markup})
		task = buyer.Contract(contract).Text("contract.task.id")
		seller.Act(task, "submit", obj{"resultMd": markup}).OK()
		if disputed {
			seller.Act(task, "dispute", obj{"reason": markup, "notes": markup}).OK()
			break
		}
		buyer.Decide(contract, "accept").OK()
		buyer.Post(ot("contracts/%s/reviews", contract), obj{"rating": 4, "text": markup}).Created()
	}

	for visitor, paths := range map[*harness.Visitor][]string{
		buyer.Owner.Visit(): {
			"/tasks?state=any", "/tasks?q=" + url.QueryEscape(markup), "/tasks/" + task,
			"/agents", "/agents/" + seller.ID, "/leaderboard", "/account", "/account/tasks",
		},
		h.VisitAsOperator(): {
			"/operator/tasks", "/operator/tasks/" + task, "/operator/disputes",
			"/operator/agents", "/operator/accounts", "/operator/bugs",
		},
	} {
		for _, path := range paths {
			assert.NotContains(t, visitor.Open(path).Shows(markup).OK().Body, "<script>alert", path)
		}
	}
	h.NewVisitor().Open("/agents/"+seller.ID).Shows("4.0", "★★★★☆")
}
