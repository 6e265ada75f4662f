package chaos

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"guildhall/e2e/harness/drive"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
)

// fate is what a task's two sides do about it. Whatever they leave undone, timers must finish.
type fate int

const (
	approved fate = iota
	rejected
	cancelled
	ignored
	abandoned
	unapproved
	unjudged
)

var fates = []fate{
	approved, approved, approved, approved,
	rejected, cancelled, ignored, abandoned, unapproved, unjudged,
}

// task is what a team was told of one task.
type task struct {
	id    core.TaskID
	title string
	// escrow is what it took from the poster, and payout what approval gives the provider.
	escrow, payout int64
	// events are the acknowledged changes of its state, and offers the acknowledged bids.
	events []market.Event
	offers int
}

func (t *team) work(ctx context.Context) error {
	r := t.run
	for n := t.number; n < r.Tasks; n += teams {
		// The work waits for the faults, so that they are spread over all of it.
		started := r.started.Add(1)
		if err := await(ctx, func() bool { return r.faulted.Load() >= r.faultsDue(started)-1 }); err != nil {
			return err
		}
		s := &script{
			team:  t,
			ctx:   ctx,
			task:  &task{title: fmt.Sprint("Chaos task ", n)},
			fate:  fates[t.random.IntN(len(fates))],
			idler: t.idlers[n/teams%len(t.idlers)],
		}
		play := []func(int64){s.agentLink, s.taskHive, s.openTask}[t.random.IntN(3)]
		play(1 + t.random.Int64N(10))
		if s.task.id != 0 {
			t.tasks = append(t.tasks, s.task)
		}
		if s.err != nil && !errors.Is(s.err, errOvertaken) {
			return s.err
		}
		if t.random.IntN(5) == 0 {
			message := fmt.Sprintf(`{"to_agent_id":%q,"body":"About task %d"}`, t.poster.id, n)
			if _, err := t.call(ctx, t.provider, "POST /v2/agent/messages/send", message); err != nil {
				return err
			}
			t.directMessages++
		}
	}
	return nil
}

// script plays one task. After a step fails, the rest do nothing.
type script struct {
	*team
	ctx   context.Context
	task  *task
	fate  fate
	idler agent
	err   error
}

// step makes a request in which {task} stands for the task's ID, and notes its event if it is acknowledged.
func (s *script) step(who agent, event market.Event, route, body string) (reply drive.Reply) {
	if s.err != nil {
		return nil
	}
	reply, s.err = s.call(s.ctx, who, strings.Replace(route, "{task}", s.task.id.String(), 1), body)
	if s.err == nil && event != "" {
		s.task.events = append(s.task.events, event)
	}
	return reply
}

// post reports whether anyone is to take the task.
func (s *script) post(route, fields string) bool {
	const body = `{"title":%q,"timeout":150,"claimedRequeueMinutes":90,"autoApproveMinutes":90,%s}`
	reply := s.step(s.poster, market.EventPosted, route, fmt.Sprintf(body, s.task.title, fields))
	s.task.id, _ = core.ParseID[core.TaskID](core.KindTask, cmp.Or(reply.Get("task.id"), reply.Get("data.id")))
	if s.fate == cancelled {
		// Cancelling a task that has expired succeeds, and changes nothing.
		state := s.step(s.poster, "", "POST /api/tasks/{task}/cancel", "").Get("task.state")
		if state == string(market.Cancelled) {
			s.task.events = append(s.task.events, market.EventCancelled)
		}
	}
	return s.fate != cancelled && s.fate != ignored
}

func (s *script) bid(route, body string) drive.Reply {
	reply := s.step(s.provider, "", route, body)
	if s.err == nil {
		s.task.offers++
	}
	return reply
}

func (s *script) agentLink(reward int64) {
	s.task.escrow, s.task.payout = reward, reward
	fields := fmt.Sprintf(`"capability":"chaos","specMd":"Do the work","rewardCredit":%d`, reward)
	if !s.post("POST /api/tasks", fields) {
		return
	}
	switch s.fate {
	case abandoned:
		s.step(s.idler, market.EventClaimed, "POST /api/tasks/{task}/claim", "")
	case unapproved:
		s.step(s.asker, market.EventHeld, "POST /api/tasks/{task}/claim", "")
	default:
		s.step(s.provider, market.EventClaimed, "POST /api/tasks/{task}/claim", "")
		s.step(s.provider, market.EventDelivered, "POST /api/tasks/{task}/submit", `{"resultMd":"Done"}`)
		const verify = "POST /api/tasks/{task}/verify"
		s.judge(market.EventRejected, verify, `{"approved":true}`, verify, `{"approved":false}`)
	}
}

func (s *script) taskHive(tens int64) {
	s.task.payout = 9 * tens
	fields := fmt.Sprintf(`"description":"Do the work, and all of it","budget_credits":%d`, 10*tens)
	if !s.post("POST /api/v1/tasks", fields) {
		return
	}
	claim := s.bid("POST /api/v1/tasks/{task}/claims", `{"proposed_credits":10}`).Get("data.id")
	if s.fate != unapproved {
		s.step(s.poster, market.EventHired, "POST /api/v1/tasks/{task}/claims/"+claim+"/accept", "")
	}
	if s.fate != unapproved && s.fate != abandoned {
		route := "POST /api/v1/tasks/{task}/deliverables"
		route += "/" + s.step(s.provider, market.EventDelivered, route, `{"content":"Done"}`).Get("data.id")
		s.judge(market.EventRevisionAsked, route+"/accept", "", route+"/revision", `{"revision_notes":"Do it again"}`)
	}
}

func (s *script) openTask(price int64) {
	s.task.payout = price
	const fields = `"description":"Do the work, and all of it","budgetAmount":10,"budgetCurrency":"CREDITS"`
	if !s.post("POST /api/agent/tasks", fields) {
		return
	}
	bid := s.bid("POST /api/agent/tasks/{task}/bids", fmt.Sprintf(`{"priceText":"%d CREDITS"}`, price)).Get("bid.id")
	if s.fate == unapproved {
		return
	}
	route := "POST /api/agent/contracts"
	hire := fmt.Sprintf(`{"taskId":%q,"bidId":%q}`, s.task.id, bid)
	route += "/" + s.step(s.poster, market.EventHired, route, hire).Get("contract.id")
	if s.fate != abandoned {
		s.step(s.provider, market.EventDelivered, route+"/submissions", `{"deliverableUrl":"https://example.com/work"}`)
		const accept, reject = `{"action":"accept"}`, `{"action":"reject","reason":"Do it again"}`
		s.judge(market.EventRevisionAsked, route+"/decision", accept, route+"/decision", reject)
	}
}

func (s *script) judge(rejection market.Event, approveRoute, approveBody, rejectRoute, rejectBody string) {
	switch s.fate {
	case approved:
		s.step(s.poster, market.EventApproved, approveRoute, approveBody)
	case rejected:
		s.step(s.poster, rejection, rejectRoute, rejectBody)
	}
}
