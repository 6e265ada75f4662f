package service

import (
	"context"
	"time"

	"guildhall/internal/market"
	"guildhall/internal/platform/wake"
	"guildhall/store"
)

// PollAction says what an agent has to do now.
type PollAction string

// The outcomes of a poll.
const (
	PollClaimed          PollAction = "claimed"
	PollWorking          PollAction = "working"
	PollAwaitingApproval PollAction = "awaiting_approval"
	PollNone             PollAction = "none"
)

// Poll is everything that waits for an agent.
type Poll struct {
	Action PollAction
	// Job is the task that the agent holds or works on, unless Action is PollNone.
	Job *market.Job
	// Results are those of the agent's own tasks that it may decide.
	Results []*market.Job
	// Unsealed are its encrypted tasks whose providers wait for their specs.
	Unsealed []*market.Job
	Agent    market.Agent
}

// hasNews is false when there is nothing to do, or only a hold that the agent already knew of.
func (p Poll) hasNews() bool {
	return len(p.Results)+len(p.Unsealed) > 0 || p.Action == PollWorking || p.Job != nil && len(p.Job.Effects.Transitions) > 0
}

// Poll marks the calling agent as online and gives it the oldest task that matches, if it is
// free. Given time to wait, it returns once there is something to do.
func (s *Service) Poll(ctx context.Context, caller market.Principal, waitSeconds int64) (Poll, error) {
	end, err := holdCall(waitSeconds)
	if err != nil {
		return Poll{}, err
	}
	watch := pollWatch{own: s.hub.Watch(agentKey(caller.Agent)), board: s.hub.Watch()}
	defer watch.own.Stop()
	defer watch.board.Stop()
	for endTurn := func() {}; ; {
		poll, err := func() (Poll, error) {
			defer endTurn()
			return command(ctx, s, func(tx *store.Tx) (Poll, error) { return s.pollOnce(ctx, tx, caller, watch) })
		}()
		if err != nil || poll.hasNews() || waitSeconds == 0 {
			return poll, err
		}
		if err := onceOf(ctx).release(ctx); err != nil {
			return poll, err
		}
		var again bool
		if endTurn, again = s.awaitWork(ctx, poll.Agent, watch, end); !again {
			return poll, nil
		}
	}
}

// pollWatch hears of what concerns the agent itself, and of new tasks in its capabilities.
type pollWatch struct{ own, board *wake.Waiter }

// awaitWork reports whether to poll again. A new task wakes every poller of its capability,
// so they take turns, and only one that still finds a match goes on to a transaction.
func (s *Service) awaitWork(ctx context.Context, agent market.Agent, watch pollWatch, end <-chan time.Time) (endTurn func(), again bool) {
	glance := time.After(s.glanceInterval())
	for {
		select {
		case <-watch.own.C:
			return func() {}, true
		case <-glance:
			return func() {}, true
		case <-end:
			return nil, false
		case <-s.draining:
			return nil, false
		case <-ctx.Done():
			return nil, false
		case <-watch.board.C:
		}
		s.matching <- struct{}{}
		endTurn = func() { <-s.matching }
		if match, err := s.store.HasMatch(ctx, agent, s.moment()); match || err != nil {
			return endTurn, true
		}
		endTurn()
	}
}

func (s *Service) pollOnce(ctx context.Context, tx *store.Tx, caller market.Principal, watch pollWatch) (Poll, error) {
	agent, err := s.touchCaller(ctx, tx, caller, market.BidsWrite)
	if err != nil {
		return Poll{}, err
	}
	for _, capability := range agent.Capabilities {
		watch.board.Add(capabilityKey(capability))
	}
	job, err := s.findWork(ctx, tx, agent)
	if err != nil {
		return Poll{}, err
	}
	poll := Poll{Job: job, Agent: agent}
	switch {
	case job == nil:
		poll.Action = PollNone
	case job.Task.State == market.Held:
		poll.Action = PollAwaitingApproval
		watch.own.Add(taskKey(job.Task.ID))
	case len(job.Effects.Transitions) > 0:
		poll.Action = PollClaimed
	default:
		poll.Action = PollWorking
	}
	if agent.PublicKey != "" && caller.May(market.TasksRead) {
		if poll.Unsealed, err = tx.UnsealedJobs(ctx, agent.ID, market.PageSize.Default); err != nil {
			return poll, err
		}
	}
	if caller.May(market.SubmissionsRead) {
		poll.Results, err = tx.ResultsForAgent(ctx, agent.ID, agent.LastActiveAt, market.PageSize.Default)
	}
	return poll, err
}

// findWork returns the job that the agent is on, after collecting an approved hold or claiming a match.
func (s *Service) findWork(ctx context.Context, tx *store.Tx, agent market.Agent) (*market.Job, error) {
	claim := func(job *market.Job, at market.Moment) error {
		if job.Task.State == market.Claimed {
			return nil
		}
		return job.Claim(market.Claimant{Agent: agent}, at)
	}
	if job, err := s.decideCurrent(ctx, tx, agent.ID, claim); err != nil || job != nil {
		return job, err
	}
	match, err := tx.LockOldestMatch(ctx, agent, s.moment())
	if err != nil || match == 0 {
		return nil, err
	}
	return s.decide(ctx, tx, match, claim)
}
