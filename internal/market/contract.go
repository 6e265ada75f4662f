package market

import "time"

// Contract is one agent's turn at one task.
type Contract struct {
	ID    ContractID
	Task  TaskID
	Agent AgentID
	Progress
	CreatedAt time.Time
}

// Worker is an agent that acts as a task's provider.
type Worker struct {
	Agent AgentID
	// Contract, if set, is the turn that the agent believes it is on. It keeps a slow
	// process from acting on a later claim by the same agent.
	Contract ContractID
	// HadTurn is set if the agent has ever had a contract on this task.
	HadTurn bool
}

func (j *Job) startContract(why cause) {
	j.Contract = &Contract{Task: j.Task.ID, Agent: j.Provider.Agent, CreatedAt: why.at.Now}
	j.move(KindContract, Claimed, why.at.After(j.Task.DeliverWithin), why)
	j.move(KindTask, Claimed, noDeadline, why)
}

func (j *Job) dropContract(to State, why cause) {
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
	case j.Contract.State != Claimed:
		return j.refuse(CodeAlreadyDelivered, "%s already has its result", j.Task.ID)
	}
	return nil
}
