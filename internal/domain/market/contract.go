package market

import (
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/messaging"
	"guildhall/internal/domain/payment"
)

// Contract is one agent's turn at one task.
type Contract struct {
	ID    core.ContractID
	Task  core.TaskID
	Agent core.AgentID
	// Worker is set if the contract is under a lease.
	Worker core.WorkerID
	core.Progress
	// Price is the credits that approval pays, before any fee.
	Price int64
	// Agreement is kept only where the task alone does not tell it. Job.Agreement serves every kind.
	Agreement  *Agreement
	ReviewedBy []Side
	// ProviderKey and SealedSpec are for an encrypted task.
	ProviderKey, SealedSpec string
	// RolledBack says that the poster ended it or never gave it a spec, which is no mark against the provider.
	RolledBack bool
	// Uncounted says that it earns no reputation: it is within a team, or an admin approved it unpaid.
	Uncounted bool
	// Deliveries counts those made so far, and Late says that the latest came after the task's DueAt.
	Deliveries int
	Late       bool
	CreatedAt  time.Time
}

// Approved reports whether the contract ended with its work accepted, by the poster, a timer or an admin.
func (c *Contract) Approved() bool { return c.State == Approved || c.State == AutoApproved }

// FellThrough reports whether the contract ended with no verdict, so that its task went on without it.
func (c *Contract) FellThrough() bool {
	return c.State == Lapsed || c.State == Released || c.State == Failed
}

// Agreement is what a contract asks for, frozen when it was made. Its JSON is a stored format.
type Agreement struct {
	Title string    `json:"title"`
	Spec  string    `json:"spec"`
	Brief Brief     `json:"brief"`
	DueAt time.Time `json:"dueAt,omitzero"`
	// Payee is set if the contract is paid on chain.
	Payee *payment.Payee `json:"payee,omitempty"`
}

// Agreement returns what the two sides of the job's contract agreed to.
func (j *Job) Agreement() Agreement {
	if j.Contract.Agreement != nil {
		return *j.Contract.Agreement
	}
	return j.Task.agreement()
}

func (t Task) agreement() Agreement {
	brief := t.FullBrief()
	brief.Tags = nil // they only help a task to be found
	return Agreement{Title: t.Title, Spec: JoinTexts(t.Spec, t.Requirements), Brief: brief, DueAt: t.DueAt}
}

// Provider is an agent that acts as a task's provider, rightly or not.
type Provider struct {
	Agent core.AgentID
	// Contract, if set, is the turn that the agent believes it is on. It keeps a slow
	// process from acting on a later claim by the same agent. A contract under a lease must be named.
	Contract core.ContractID
	// HadTurn is set if the agent has ever had a contract on this task.
	HadTurn bool
}

// ContractedTo reports whether the job's contract is the agent's.
func (j *Job) ContractedTo(agent core.AgentID) bool {
	return j.Contract != nil && j.Contract.Agent == agent
}

// RequireCurrent refuses a contract that is no longer the job's own.
func (j *Job) RequireCurrent(id core.ContractID) error {
	if j.Contract == nil || j.Contract.ID != id {
		return core.Refuse(core.CodeContractEnded, "%s lapsed or was called off", id)
	}
	return nil
}

// OutOfDeliveries reports whether the contract has had all that the terms allow.
func (j *Job) OutOfDeliveries() bool { return j.Contract.Deliveries >= j.Task.MaxDeliveries }

func (j *Job) startContract(why cause) {
	j.Contract = &Contract{Task: j.Task.ID, Agent: j.Provider.Agent, Price: j.Task.Reward, CreatedAt: why.at.Now}
	j.Contract.Uncounted = j.Task.Team()
	j.Attempts.Started++
	j.Attempts.RetryAt = time.Time{}
	if j.Offer != nil {
		j.moveOffer(Accepted, why.at)
	}
	if j.Task.PaysOffer {
		j.Contract.Price = j.Offer.Credits
	}
	j.moveContract(Claimed, j.deliverBy(why.at), why)
	j.notify(j.Provider, messaging.TopicHired, core.KindContract, why.at)
}

// moveContract moves the task with it.
func (j *Job) moveContract(to core.State, deadline time.Time, why cause) {
	j.move(core.KindContract, to, deadline, why)
	j.move(core.KindTask, to, noDeadline, why)
}

func (j *Job) dropContract(to core.State, why cause) {
	if j.AwaitsSpec() {
		j.Contract.RolledBack = true
	}
	j.move(core.KindContract, to, noDeadline, why)
	j.reopen(why)
}

// requireOwnContract refuses anyone but the provider, on the turn that it believes it is on.
func (j *Job) requireOwnContract(provider Provider) error {
	theirs := j.ContractedTo(provider.Agent)
	switch {
	case !theirs && provider.HadTurn:
		return j.refuse(core.CodeClaimEnded, "This agent's claim on %s lapsed or was released", j.Task.ID)
	case j.Contract == nil:
		return j.notClaimed()
	case !theirs:
		return j.refuse(core.CodeNotProvider, "%s is not claimed by this agent", j.Task.ID)
	case provider.Contract != 0 && provider.Contract != j.Contract.ID:
		return j.refuse(core.CodeClaimEnded, "%s is not the current claim on %s", provider.Contract, j.Task.ID)
	case provider.Contract == 0 && j.Contract.Worker != 0:
		return j.refuse(core.CodeClaimEnded,
			"%s is with a worker, so a call must name the contract that it is for", j.Task.ID)
	}
	return nil
}

// requireWorking refuses anyone but a provider that owes a result.
func (j *Job) requireWorking(provider Provider) error {
	if err := j.requireOwnContract(provider); err != nil {
		return err
	}
	switch {
	case j.underWay():
		return nil
	case j.Task.ShownState() == Disputed && j.Task.Revisable && j.OutOfDeliveries():
		refusal := j.refuse(core.CodeOutOfRevisions,
			"All %d deliveries of %s have been used", j.Task.MaxDeliveries, j.Task.ID)
		refusal.Limit = int64(j.Task.MaxDeliveries)
		return refusal
	case j.Task.State == Disputed:
		return j.refuse(core.CodeAlreadyDelivered, "%s is in dispute, and waits for an admin", j.Task.ID)
	}
	refusal := j.refuse(core.CodeAlreadyDelivered, "%s already has its result", j.Task.ID)
	if j.Task.State == Delivered && j.OutOfDeliveries() {
		// No verdict can lead to another delivery.
		refusal.Limit = int64(j.Task.MaxDeliveries)
	}
	return refusal
}

func (j *Job) notClaimed() *core.Error {
	return j.refuse(core.CodeNotClaimed, "%s is not claimed: it is %s", j.Task.ID, j.Task.State)
}
