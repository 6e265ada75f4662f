package taskview

import (
	"time"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
)

// These are the names of release 1, kept for the programs that use them. Each takes a job that has
// been cut down to what its reader may see.

// CommonOf is NewCommon for a job.
//
// Deprecated: Use NewCommon.
func CommonOf(job *market.Job, statuses api.Vocabulary) Common {
	return NewCommon(market.View{Job: job}, statuses)
}

// LinkOf is NewLink for a job.
//
// Deprecated: Use NewLink.
func LinkOf(job *market.Job) Link { return NewLink(viewOf(identity.Principal{}, job)) }

// OpenOf is NewOpen for a job.
//
// Deprecated: Use NewOpen.
func OpenOf(job *market.Job) Open { return NewOpen(market.View{Job: job}) }

// BoardOf is NewBoard for a job.
//
// Deprecated: Use NewBoard.
func BoardOf(caller identity.Principal, job *market.Job) Board { return NewBoard(viewOf(caller, job)) }

// Need is the old name of Required.
//
// Deprecated: Use Required.
func (r Requirement) Need() market.CapabilityRequirement { return r.Required() }

func viewOf(caller identity.Principal, job *market.Job) market.View {
	return market.View{Job: job, Caller: caller, Deadline: job.Deadline(core.Moment{Now: time.Now()})}
}
