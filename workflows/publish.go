package workflows

import (
	"fmt"
	"strings"

	"go.temporal.io/sdk/temporal"
	"go.temporal.io/sdk/workflow"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
)

const timeLayout = "2006-01-02 15:04:05 MST"

// Summary is the line that the Temporal UI shows for a workflow.
func Summary(report market.Report) string {
	switch report.Subject.Kind {
	case core.KindHold:
		return fmt.Sprintf("An owner's approval for their agent to take %s", report.Task)
	case core.KindContract:
		return fmt.Sprintf("One agent's turn at %s", report.Task)
	case core.KindProposal:
		return fmt.Sprintf("An invitation to bid on %s", report.Task)
	case core.KindWorker:
		return "The lease under which a worker has its tasks"
	case core.KindPlan:
		return "A plan, step by step"
	case core.KindSchedule:
		return "A timetable that starts plans"
	case core.KindRoom:
		return "An open room, which dissolves when nobody speaks"
	default:
		return fmt.Sprintf("The life of %s, from posting to settlement", report.Task)
	}
}

// publish shows operators where the subject stands.
func (f *follower) publish(waiting wait) error {
	workflow.SetCurrentDetails(f.ctx, details(f.known, waiting))
	now, before := f.known, f.published
	if now.Version == before.Version && now.State == before.State && now.Deadline.Equal(before.Deadline) {
		return nil
	}
	f.published = now
	updates := []temporal.SearchAttributeUpdate{
		StateAttribute.ValueSet(string(now.State)),
		VersionAttribute.ValueSet(int64(now.Version)),
		DeadlineAttribute.ValueUnset(),
	}
	if !now.Deadline.IsZero() {
		updates = append(updates, DeadlineAttribute.ValueSet(now.Deadline))
	}
	return workflow.UpsertTypedSearchAttributes(f.ctx, updates...)
}

// details is Markdown.
func details(report market.Report, waiting wait) string {
	var text strings.Builder
	switch {
	case report.State == "":
		return fmt.Sprintf("The database has no %s.", report.Subject)
	case report.Final:
		fmt.Fprintf(&text, "Ended as **%s**.", report.State)
	case report.Deadline.IsZero():
		fmt.Fprintf(&text, "Now **%s**, and waiting for %s.", report.State, waiting.awaits)
	default:
		fmt.Fprintf(&text, "Now **%s**, and waiting for %s. Otherwise the %s at %s.",
			report.State, waiting.awaits, waiting.orElse, report.Deadline.UTC().Format(timeLayout))
	}
	text.WriteString("\n")
	for _, t := range report.Transitions {
		what := strings.ReplaceAll(string(t.Event), "_", " ")
		if t.About != "" {
			what += " (" + t.About + ")"
		}
		fmt.Fprintf(&text, "\n- %s: %s by %s → **%s**", t.At.UTC().Format(timeLayout), what, t.Actor, t.To)
	}
	return text.String()
}
