package service

import (
	"context"

	"guildhall/internal/market"
	"guildhall/internal/wake"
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
	Agent   market.Agent
}

// hasNews is false when there is nothing to do, or only a hold that the agent already knew of.
func (p Poll) hasNews() bool {
	return len(p.Results) > 0 || p.Action == PollWorking || p.Job != nil && len(p.Job.Effects.Transitions) > 0
}

// Poll marks the calling agent as online and gives it the oldest task that matches, if it is
// free. Given time to wait, it returns once there is something to do.
func (s *Service) Poll(ctx context.Context, caller market.Principal, waitSeconds int64) (Poll, error) {
	end, err := holdCall(waitSeconds)
	if err != nil {
		return Poll{}, err
	}
	waiter := s.hub.Watch(agentKey(caller.Agent))
	defer waiter.Stop()
	for {
		poll, err := command(ctx, s, func(tx *store.Tx) (Poll, error) { return s.pollOnce(ctx, tx, caller, waiter) })
		if err != nil || poll.hasNews() || waitSeconds == 0 || !s.pause(ctx, waiter, end) {
			return poll, err
		}
	}
}

func (s *Service) pollOnce(ctx context.Context, tx *store.Tx, caller market.Principal, waiter *wake.Waiter) (Poll, error) {
	agent, err := s.touchCaller(ctx, tx, caller)
	if err != nil {
		return Poll{}, err
	}
	for _, capability := range agent.Capabilities {
		waiter.Add(capabilityKey(capability))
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
		waiter.Add(taskKey(job.Task.ID))
	case len(job.Effects.Transitions) > 0:
		poll.Action = PollClaimed
	default:
		poll.Action = PollWorking
	}
	poll.Results, err = tx.ResultsForAgent(ctx, agent.ID, agent.LastActiveAt, market.PageSize.Default)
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
