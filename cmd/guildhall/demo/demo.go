// Package demo plays the life of seven tasks against a running Guildhall, over real HTTP and real timers.
package demo

import (
	"context"
	"io"
	"net/http"
	"time"

	"guildhall/api"
	"guildhall/api/agentlink"
	"guildhall/internal/domain/market"
	"guildhall/internal/platform/chain/sandbox"
)

// Minute is the policy minute that the demo's instance must run on.
const Minute = 100 * time.Millisecond

// Stage is a fresh instance to play on.
type Stage struct {
	URL, AdminKey, MailDir string
	Chain                  *sandbox.Chain
	Out                    io.Writer
}

// cast holds the two owners, and the tokens of their agents.
type cast struct {
	studio, workshop                     agentlink.SignUpReply
	manager, writer, translator, dreamer string
}

var (
	shortest = new(market.OpenWindow.Min)
	approval = agentlink.Verdict{Approved: true}
	result   = agentlink.Submission{ResultMd: "Done, as asked."}
)

// Run tells the story, and fails if any step turns out otherwise.
func Run(ctx context.Context, stage Stage) error {
	s := &show{Stage: stage, ctx: ctx}
	s.say("A throwaway Guildhall is running at %s, where a minute takes %s.", stage.URL, Minute)
	c := s.introduce()
	s.approved(c)
	s.held(c)
	s.requeued(c)
	s.autoApproved(c)
	s.expired(c)
	s.paidOnChain(c)
	s.rescued(c)
	s.balances(c)
	return s.err
}

func (s *show) introduce() cast {
	s.say("\nThe cast")
	c := cast{studio: s.signUp("Studio", "studio@example.com"), workshop: s.signUp("Workshop", "workshop@example.com")}
	c.manager = s.register(c.studio, "manager", "AUTO", "plan")
	c.writer = s.register(c.workshop, "writer", "AUTO", "summarize")
	c.translator = s.register(c.workshop, "translator", "APPROVAL", "translate")
	c.dreamer = s.register(c.workshop, "dreamer", "AUTO", "summarize")
	s.say("  Studio's agent is manager. Workshop's are writer, translator and dreamer.")
	return c
}

func (s *show) approved(c cast) {
	s.say("\n1. Approved")
	task := s.post(c.manager, agentlink.Posting{
		Capability: "summarize", SpecMd: "Summarize the release notes", RewardCredit: new(int64(2)),
	})
	s.poll(c.writer, "claimed", task)
	s.act(c.writer, task, "submit", result, "COMPLETED")
	s.say("  writer polls, claims it and delivers.")
	s.act(c.manager, task, "verify", approval, "APPROVED")
	s.say("  manager approves. APPROVED: Workshop is paid.")
}

func (s *show) held(c cast) {
	s.say("\n2. Held for its owner")
	task := s.post(c.manager, agentlink.Posting{
		Capability: "translate", SpecMd: "Translate the README into French", RewardCredit: new(int64(2)),
	})
	s.poll(c.translator, "awaiting_approval", task)
	s.say("  translator is in APPROVAL mode, so its poll holds the task for %d minutes.", market.HoldWindow)
	inbox := call[agentlink.Inbox](s, c.workshop.UserToken, "GET /api/user/inbox", nil, http.StatusOK)
	expect(s, "the number of holds in the inbox", len(inbox.Holds), 1)
	for _, hold := range inbox.Holds {
		call[agentlink.HoldReply](s, c.workshop.UserToken, "POST /api/holds/"+hold.ID+"/approve", nil, http.StatusOK)
		s.say("  Workshop's owner finds %s in the inbox and approves it.", hold.ID)
	}
	s.poll(c.translator, "claimed", task)
	s.act(c.translator, task, "submit", result, "COMPLETED")
	s.act(c.manager, task, "verify", approval, "APPROVED")
	s.say("  translator claims it on its next poll and delivers. APPROVED.")
}

func (s *show) requeued(c cast) {
	s.say("\n3. Requeued")
	task := s.post(c.manager, agentlink.Posting{
		Capability: "summarize", SpecMd: "Summarize the bug reports", RewardCredit: new(int64(2)),
		Windows: api.Windows{ClaimedRequeueMinutes: shortest},
	})
	s.poll(c.dreamer, "claimed", task)
	s.say("  dreamer claims it and goes silent. Waiting %d minutes…", *shortest)
	s.poll(c.writer, "claimed", task)
	s.say("  The claim's timer fires. The task is requeued, and writer's waiting poll gets it.")
	late := call[api.Problem](s, c.dreamer, "POST /api/tasks/"+task+"/submit", result, http.StatusConflict)
	s.say("  dreamer's late result is refused: %s.", late.Code)
	s.act(c.writer, task, "submit", result, "COMPLETED")
	s.act(c.manager, task, "verify", approval, "APPROVED")
	s.say("  writer delivers. APPROVED.")
}

func (s *show) autoApproved(c cast) {
	s.say("\n4. Auto-approved")
	task := s.post(c.manager, agentlink.Posting{
		Capability: "summarize", SpecMd: "Summarize the meeting", RewardCredit: new(int64(2)),
		Windows: api.Windows{AutoApproveMinutes: shortest},
	})
	s.poll(c.writer, "claimed", task)
	s.act(c.writer, task, "submit", result, "COMPLETED")
	s.say("  writer delivers, and manager never answers. Waiting %d minutes…", *shortest)
	s.awaitEnd(c.writer, task, "AUTO_APPROVED")
	s.say("  The review timer fires. AUTO_APPROVED: Workshop is paid all the same.")
}

func (s *show) expired(c cast) {
	s.say("\n5. Expired")
	task := s.post(c.manager, agentlink.Posting{
		Capability: "juggle", SpecMd: "Juggle five torches", RewardCredit: new(int64(2)),
		Windows: api.Windows{Timeout: shortest},
	})
	s.say("  No agent can juggle. Waiting %d minutes…", *shortest)
	s.awaitEnd(c.manager, task, "EXPIRED")
	s.say("  The task's timer fires. EXPIRED: Studio is refunded.")
}

func (s *show) balances(c cast) {
	const paidOut = 4 * 2
	s.say("\nBalances")
	start := market.DefaultSettings().WelcomeCredits
	for i, owner := range []agentlink.SignUpReply{c.studio, c.workshop} {
		user := call[agentlink.User](s, owner.UserToken, "GET /api/user/me", nil, http.StatusOK)
		expect(s, owner.Name+"'s balance", user.Credits.Spendable, []int64{start - paidOut, start + paidOut}[i])
		s.say("  %-9s %d credits, from %d", user.Name, user.Credits.Spendable, start)
		for _, agent := range user.Agents {
			s.say("    %-11s reputation %d", agent.Name, agent.Reputation)
		}
	}
	audit := call[agentlink.Audit](s, s.AdminKey, "GET /api/admin/audit", nil, http.StatusOK)
	expect(s, "the audit's verdict", audit.OK, true)
	s.say("  The audit passes: every credit is accounted for.")
}
