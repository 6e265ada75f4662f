package chaos

import (
	"bufio"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	mathrand "math/rand/v2"
	"net/http"
	"strconv"
	"strings"
	"sync"
	"time"

	"guildhall/e2e/harness/drive"
	"guildhall/internal/domain/core"
	"guildhall/internal/platform/wake"
)

const (
	teams = 4
	// Idlers take tasks and go silent. There are several, since each is busy until its claim lapses.
	idlersPerTeam = 6
	funds         = 1_000_000
)

// agent is a client with no URL: each attempt picks one.
type agent struct {
	drive.Client
	id      core.AgentID
	account core.AccountID
}

// team is one poster with its providers. It has one request under way at a time, and remembers every answer.
type team struct {
	run              *Run
	number           int
	random           *mathrand.Rand
	poster, provider agent
	idlers           []agent
	// asker is in APPROVAL mode, and its owner never answers.
	asker agent

	tasks          []*task
	directMessages int
	// eventsOwed is worked out by Check.
	eventsOwed int
	// heard is the IDs that the poster's event stream has had, in order.
	heard   []int64
	heardMu sync.Mutex
}

// makeTeams makes the teams before any fault.
func (r *Run) makeTeams(ctx context.Context) error {
	direct := drive.Client{URL: "http://" + r.apis[0].front.Address}
	var err error
	newAgent := func(name string) (made agent) {
		var id string
		if err == nil {
			id, made.Client, err = direct.NewTestAgent(ctx, adminKey, name)
		}
		if made.id, _ = core.ParseID[core.AgentID](core.KindAgent, id); err == nil {
			err = r.DB.QueryRow(ctx, `SELECT account_id FROM agents WHERE id = $1`, made.id).Scan(&made.account)
		}
		return made
	}
	for i := range teams {
		random := mathrand.New(mathrand.NewPCG(r.Seed, uint64(i)+1)) //nolint:gosec // seeded on purpose
		t := &team{run: r, number: i, random: random}
		t.poster = newAgent(fmt.Sprint("poster", i))
		t.provider = newAgent(fmt.Sprint("worker", i))
		t.asker = newAgent(fmt.Sprint("asker", i))
		for j := range idlersPerTeam {
			t.idlers = append(t.idlers, newAgent(fmt.Sprint("idler", i, "-", j)))
		}
		if err == nil {
			_, err = r.DB.Exec(ctx, `UPDATE agents SET mode = 'APPROVAL' WHERE id = $1`, t.asker.id)
		}
		if err == nil {
			grant := fmt.Sprintf(`{"accountId":%d,"amount":%d}`, t.poster.account, funds)
			_, err = direct.With("X-Admin-Key", adminKey).Call(ctx, "POST /api/admin/credits", grant)
		}
		r.teams = append(r.teams, t)
	}
	return err
}

// errOvertaken is a refusal that a fault can rightly cause: a deadline came first, or the agent is still busy.
var errOvertaken = errors.New("overtaken")

// call sends a request under one idempotency key, to either API, until it has an answer.
func (t *team) call(ctx context.Context, who agent, route, body string) (drive.Reply, error) {
	client := who.With("Idempotency-Key", rand.Text())
	for giveUp := time.Now().Add(3 * time.Minute); time.Now().Before(giveUp); t.run.Retries.Add(1) {
		client.URL = t.run.anyAPI()
		reply, err := client.Call(ctx, route, body)
		switch refusal, answered := errors.AsType[*drive.Refusal](err); {
		case err == nil:
			return reply, nil
		case !answered || refusal.Status == http.StatusServiceUnavailable:
		case refusal.Status >= http.StatusInternalServerError:
			t.run.surprise("%v", err)
		case refusal.Status == http.StatusConflict:
			return nil, errOvertaken
		default:
			t.run.surprise("%v", err)
			return nil, errOvertaken
		}
		if !wake.Sleep(ctx, 100*time.Millisecond) {
			return nil, ctx.Err()
		}
	}
	return nil, fmt.Errorf("%s has had no answer for minutes", route)
}

func (r *Run) anyAPI() string {
	return "http://" + r.apis[mathrand.IntN(len(r.apis))].front.Address //nolint:gosec // any will do
}

// listen follows the poster's events, and resumes after the last one whenever it is cut off.
func (t *team) listen(ctx context.Context) {
	for last := int64(0); ctx.Err() == nil; wake.Sleep(ctx, 100*time.Millisecond) {
		request, _ := http.NewRequestWithContext(ctx, http.MethodGet, t.run.anyAPI()+"/api/events", nil)
		request.Header = t.poster.With("Last-Event-ID", strconv.FormatInt(last, 10)).Header
		response, err := http.DefaultClient.Do(request)
		if err != nil {
			continue
		}
		// As in a browser, a frame counts only once it is whole.
		var id int64
		var named bool
		for lines := bufio.NewScanner(response.Body); lines.Scan(); {
			switch field, value, _ := strings.Cut(lines.Text(), ": "); {
			case field == "id":
				id, _ = strconv.ParseInt(value, 10, 64)
			case field == "event":
				named = true
			case lines.Text() == "" && named:
				t.heardMu.Lock()
				t.heard, last, named = append(t.heard, id), id, false
				t.heardMu.Unlock()
			}
		}
		_ = response.Body.Close()
	}
}
