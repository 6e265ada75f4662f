package market

import (
	"cmp"
	"slices"
	"time"
)

// Contract is one agent's turn at one task.
type Contract struct {
	ID    ContractID
	Task  TaskID
	Agent AgentID
	Progress
	// Price is the credits that approval pays, before any fee.
	Price int64
	// Agreement is kept only for an editable task. Job.Agreement serves every kind.
	Agreement  *Agreement
	ReviewedBy []Side
	// ProviderKey and SealedSpec are for an encrypted task.
	ProviderKey, SealedSpec string
	// RolledBack says that the poster ended it or never gave it a spec, which is no mark against the provider.
	RolledBack bool
	// Uncounted says that an admin approved it with no verified payment, which earns no reputation.
	Uncounted bool
	// Deliveries counts those made so far, and Late says that the latest came after the task's DueAt.
	Deliveries int
	Late       bool
	CreatedAt  time.Time
}

// Worker is an agent that acts as a task's provider.
type Worker struct {
	Agent AgentID
	// Contract, if set, is the turn that the agent believes it is on. It keeps a slow
	// process from acting on a later claim by the same agent.
	Contract ContractID
	// replacing is set when the agent delivers, and so may replace a result if the terms allow.
	replacing bool
	// HadTurn is set if the agent has ever had a contract on this task.
	HadTurn bool
}

func (j *Job) startContract(why cause) {
	j.Contract = &Contract{Task: j.Task.ID, Agent: j.Provider.Agent, Price: j.Task.Reward, CreatedAt: why.at.Now}
	if j.Offer != nil {
		j.moveOffer(Accepted, why.at)
	}
	if j.Task.Editable {
		j.Contract.Price, j.Contract.Agreement = j.Offer.Credits, new(j.Task.agreed())
	}
	j.moveContract(Claimed, j.deliverBy(why.at), why)
	j.notify(j.Provider, TopicHired, KindContract, why.at)
}

// deliverBy is the deadline of a provider that starts, or starts again, now.
func (j *Job) deliverBy(at Moment) time.Time {
	deadline := at.After(j.Task.DeliverWithin)
	if !j.Task.DeliverStretches {
		return deadline
	}
	if j.Offer != nil && j.Offer.EtaDays != nil {
		deadline = latest(deadline, Moment{j.Contract.CreatedAt, at.Minute}.After(Minutes(*j.Offer.EtaDays)*Day+GraceWindow))
	}
	return latest(deadline, Moment{j.Task.DueAt, at.Minute}.After(GraceWindow))
}

func latest(times ...time.Time) time.Time { return slices.MaxFunc(times, time.Time.Compare) }

// moveContract moves the task with it.
func (j *Job) moveContract(to State, deadline time.Time, why cause) {
	j.move(KindContract, to, deadline, why)
	j.move(KindTask, to, noDeadline, why)
}

// RollBack lets a poster undo a hire, until the first result comes in.
func (j *Job) RollBack(caller Principal, at Moment) error {
	if err := j.requirePoster(caller, "roll it back"); err != nil {
		return err
	}
	if j.Task.State != Claimed {
		return j.refuse(CodeNotClaimed, "%s is not claimed: it is %s", j.Task.ID, j.Task.State)
	}
	if err := cmp.Or(j.requirePosterPicks(), j.requireNoMoney(at)); err != nil {
		return err
	}
	j.Contract.RolledBack = true
	j.dropContract(Released, cause{EventRolledBack, caller.Actor(), at})
	return nil
}

func (j *Job) dropContract(to State, why cause) {
	j.Contract.RolledBack = j.Contract.RolledBack || j.AwaitsSpec()
	j.move(KindContract, to, noDeadline, why)
	j.reopen(why)
}

func (j *Job) requireWorking(worker Worker) error {
	theirs := j.Contract != nil && j.Contract.Agent == worker.Agent
	switch {
	case !theirs && worker.HadTurn:
		return j.refuse(CodeClaimEnded, "This agent's claim on %s lapsed or was released", j.Task.ID)
	case j.Contract == nil:
		return j.refuse(CodeNotClaimed, "%s is not claimed: it is %s", j.Task.ID, j.Task.State)
	case !theirs:
		return j.refuse(CodeNotProvider, "%s is not claimed by this agent", j.Task.ID)
	case worker.Contract != 0 && worker.Contract != j.Contract.ID:
		return j.refuse(CodeClaimEnded, "%s is not the current claim on %s", worker.Contract, j.Task.ID)
	case j.Contract.State == Disputed && j.Task.Revisable && j.OutOfDeliveries():
		refusal := j.refuse(CodeOutOfRevisions, "All %d deliveries of %s have been used", j.Task.MaxDeliveries, j.Task.ID)
		refusal.Limit = int64(j.Task.MaxDeliveries)
		return refusal
	case j.Contract.State == Disputed:
		return j.refuse(CodeAlreadyDelivered, "%s is in dispute, and waits for an admin", j.Task.ID)
	case j.Contract.State == Delivered && worker.replacing && j.Task.Editable && !j.OutOfDeliveries():
	case j.Contract.State != Claimed && j.Contract.State != Revising:
		return j.refuse(CodeAlreadyDelivered, "%s already has its result", j.Task.ID)
	}
	return nil
}

// OutOfDeliveries reports whether the contract has had all that the terms allow.
func (j *Job) OutOfDeliveries() bool { return j.Contract.Deliveries >= j.Task.MaxDeliveries }
