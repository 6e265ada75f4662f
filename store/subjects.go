package store

import (
	"context"
	"time"

	"guildhall/internal/domain/community"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
	"guildhall/internal/domain/plan"
)

// SubjectProgress is where one subject of a workflow stands.
type SubjectProgress struct {
	Subject core.Ref
	core.Progress
}

func progressFields(p *core.Progress) []any {
	return []any{&p.State, &p.Version, intoTime(&p.Deadline), &p.ChangedAt}
}

func progressRow(p core.Progress) row {
	return row{
		{"state", p.State}, {"version", p.Version}, {"deadline_at", nullTime(p.Deadline)}, {"changed_at", p.ChangedAt},
	}
}

// Report describes a subject to its workflow, with the transitions after a version.
// A subject that does not exist is reported as final, with no state.
func (q Queries) Report(ctx context.Context, subject core.Ref, afterVersion int) (market.Report, error) {
	const selectSubject = `
		SELECT s.task_id, s.state, s.version, s.deadline_at, s.changed_at,
			coalesce(child.kind, ''), coalesce(child.id, 0)
		FROM subjects s
		LEFT JOIN LATERAL (
			SELECT kind, id
			FROM subjects
			WHERE s.kind = 'task' AND kind IN ('hold', 'contract') AND task_id = s.id AND live
		) child ON true
		WHERE s.kind = $1 AND s.id = $2`
	report := market.Report{Subject: subject, Task: core.Ref{Kind: core.KindTask}, Final: true}
	err := q.db.QueryRow(ctx, selectSubject, subject.Kind, subject.ID).Scan(
		&report.Task.ID, &report.State, &report.Version, intoTime(&report.Deadline), &report.ChangedAt,
		&report.WaitsOn.Kind, &report.WaitsOn.ID,
	)
	if err != nil {
		return market.Report{Subject: subject, Final: true}, orMissing(err, nil)
	}
	// A signal has a size limit, and the API has the whole history.
	const mostTransitions = 100
	afterVersion = max(afterVersion, report.Version-mostTransitions)
	if report.Task.ID == 0 {
		report.Task = core.Ref{}
	}
	if subject.Kind == core.KindRoom {
		report.Final = report.State != community.Active
		return report, nil
	}
	if lifecycle, ofPlans := plan.Lifecycles[subject.Kind]; ofPlans {
		report.Final = lifecycle.IsFinal(report.State)
		report.Transitions, err = q.story(ctx, subject, afterVersion, report.Version)
		return report, err
	}
	if report.Final = market.IsFinal(subject.Kind, report.State); subject.Kind == core.KindWorker {
		return report, nil
	}
	if subject.Kind == core.KindContract && !report.Final {
		job, err := q.Job(ctx, core.TaskID(report.Task.ID))
		if err != nil {
			return report, err
		}
		report.Escalates = job.Escalates()
	}

	const selectTransitions = `
		SELECT ` + transitionColumns + `
		FROM transitions
		WHERE task_id = $1 AND subject_kind = $2 AND subject_id = $3 AND version > $4 AND version <= $5
		ORDER BY version`
	report.Transitions, err = collect(ctx, q, transitionFields, selectTransitions,
		report.Task.ID, subject.Kind, subject.ID, afterVersion, report.Version)
	return report, err
}

// RestingSubjects pages through the live subjects of a kind that have not changed since
// a time and have nothing in the outbox: those whose workflows should be in step.
func (q Queries) RestingSubjects(
	ctx context.Context, kind core.Kind, afterID int64, since time.Time, limit int,
) ([]SubjectProgress, error) {
	const sql = `
		SELECT kind, id, state, version, deadline_at, changed_at
		FROM subjects s
		WHERE kind = $1 AND live AND id > $2 AND changed_at < $3
			AND NOT EXISTS (SELECT FROM outbox WHERE subject_kind = s.kind AND subject_id = s.id)
		ORDER BY id
		LIMIT $4`
	fields := func(s *SubjectProgress) []any {
		return append([]any{&s.Subject.Kind, &s.Subject.ID}, progressFields(&s.Progress)...)
	}
	return collect(ctx, q, fields, sql, kind, afterID, since, limit)
}
