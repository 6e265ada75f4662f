// Package workflows keeps time for the market. Postgres decides every state; a workflow
// follows its subject's reports, and sleeps until the deadline of the state that it is in.
//
// Running workflows replay this code, so any change to the order of timers, activities or
// search attributes needs workflow.GetVersion. The histories in testdata hold us to that.
package workflows

import (
	"go.temporal.io/sdk/temporal"
	"go.temporal.io/sdk/workflow"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
)

// Names that histories record. They can never change.
const (
	TaskQueue             = "guildhall"
	ChangedSignal         = "changed"
	StateQuery            = "state"
	ApplyDeadlineActivity = "ApplyDeadline"

	// WebhookQueue is apart, so that dead endpoints cannot hold up a refund.
	WebhookQueue        = "guildhall-webhooks"
	WebhookType         = "WebhookDelivery"
	SendWebhookActivity = "SendWebhook"

	// ChainQueue is apart too, so that a slow RPC node holds up nothing else.
	ChainQueue        = "guildhall-chain"
	ScanType          = "ChainScan"
	ScanID            = "chain_scan"
	ScanChainActivity = "ScanChain"
)

// Search attributes, for operators' filters and for the reconciler.
var (
	StateAttribute    = temporal.NewSearchAttributeKeyKeyword("GuildhallState")
	TaskAttribute     = temporal.NewSearchAttributeKeyKeyword("GuildhallTask")
	VersionAttribute  = temporal.NewSearchAttributeKeyInt64("GuildhallVersion")
	DeadlineAttribute = temporal.NewSearchAttributeKeyTime("GuildhallDeadline")

	SearchAttributes = []temporal.SearchAttributeKey{StateAttribute, TaskAttribute, VersionAttribute, DeadlineAttribute}
)

// TypeNames gives the workflow type of each kind of subject.
var TypeNames = map[core.Kind]string{
	core.KindTask:     "Task",
	core.KindHold:     "Hold",
	core.KindContract: "Contract",
	core.KindProposal: "Proposal",
	core.KindPayment:  "Payment",
	core.KindWorker:   "WorkerLease",
	core.KindPlan:     "Plan",
	core.KindSchedule: "Schedule",
	core.KindRoom:     "Room",
}

// Input starts a workflow, whose ID is the subject's public ID.
type Input struct {
	Subject core.Ref `json:"subject"`
	// Known is the first report, or what the previous run knew when it continued as new.
	Known *market.Report `json:"known,omitempty"`
}

// Change is the one signal. Old and repeated ones do no harm.
type Change struct {
	market.Report
	// Recheck has the workflow ask the database, whose past may differ after a restore.
	Recheck bool `json:"recheck,omitempty"`
}

// DeadlineInput is the argument of ApplyDeadlineActivity, which returns a market.Report.
type DeadlineInput struct {
	Subject      core.Ref `json:"subject"`
	KnownVersion int      `json:"knownVersion"`
}

// workflowRegistry is what a worker and a replayer have in common.
type workflowRegistry = interface {
	RegisterWorkflowWithOptions(definition any, options workflow.RegisterOptions)
}

// Register adds the workflows to a worker or a replayer.
func Register(registry workflowRegistry) {
	registry.RegisterWorkflowWithOptions(Task, workflow.RegisterOptions{Name: TypeNames[core.KindTask]})
	registry.RegisterWorkflowWithOptions(Hold, workflow.RegisterOptions{Name: TypeNames[core.KindHold]})
	registry.RegisterWorkflowWithOptions(Contract, workflow.RegisterOptions{Name: TypeNames[core.KindContract]})
	registry.RegisterWorkflowWithOptions(Proposal, workflow.RegisterOptions{Name: TypeNames[core.KindProposal]})
	registry.RegisterWorkflowWithOptions(Payment, workflow.RegisterOptions{Name: TypeNames[core.KindPayment]})
	registry.RegisterWorkflowWithOptions(WorkerLease, workflow.RegisterOptions{Name: TypeNames[core.KindWorker]})
	registry.RegisterWorkflowWithOptions(Plan, workflow.RegisterOptions{Name: TypeNames[core.KindPlan]})
	registry.RegisterWorkflowWithOptions(Schedule, workflow.RegisterOptions{Name: TypeNames[core.KindSchedule]})
	registry.RegisterWorkflowWithOptions(Room, workflow.RegisterOptions{Name: TypeNames[core.KindRoom]})
	registry.RegisterWorkflowWithOptions(ChainScan, workflow.RegisterOptions{Name: ScanType})
	registry.RegisterWorkflowWithOptions(WebhookDelivery, workflow.RegisterOptions{Name: WebhookType})
}
