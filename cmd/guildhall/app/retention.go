package app

import (
	"errors"
	"fmt"
	"time"

	"guildhall/store"
)

// RetentionFlags say how long things are kept, in real days.
type RetentionFlags struct {
	KeepUnreadDays    Count `placeholder:"N" help:"Days that an unread notification or direct message is kept. Default: 90, and for ever if release 1 stored it."`
	KeepThreadDays    Count `placeholder:"N" help:"Days that comments and messages outlast their task, and that a room's are kept. Default: 365, and for ever if release 1 stored them."`
	KeepBugReportDays Count `placeholder:"N" help:"Days that a bug report is kept. Default: 365, and for ever if release 1 stored it."`
	KeepIdleLoginDays Count `placeholder:"N" help:"Days that a token from POST /api/agent/login may go unused before it is revoked. Default: 90."`
	KeepLogDays       Count `placeholder:"N" help:"Days that read notifications, progress lines, and ended webhook deliveries, credentials, workers and schedules are kept. Default: 30."`
	KeepPlanDays      Count `placeholder:"N" help:"Days that a plan is kept after its end. Default: 90."`
}

func (f RetentionFlags) retention() store.Retention {
	days := func(count Count) time.Duration { return time.Duration(count) * 24 * time.Hour }
	return store.Retention{
		Unread: days(f.KeepUnreadDays), Threads: days(f.KeepThreadDays), BugReports: days(f.KeepBugReportDays),
		IdleLogins: days(f.KeepIdleLoginDays), Logs: days(f.KeepLogDays), Plans: days(f.KeepPlanDays),
	}
}

func (f RetentionFlags) check() error {
	const century = 36_500
	within := func(flag string, days, least Count) error {
		if days == 0 || days >= least && days <= century {
			return nil
		}
		return fmt.Errorf("--keep-%s-days must be between %d and %d", flag, least, century)
	}
	return errors.Join(
		within("unread", f.KeepUnreadDays, 1),
		// A verdict can be disputed for a week, and its thread is the evidence.
		within("thread", f.KeepThreadDays, 7),
		within("bug-report", f.KeepBugReportDays, 1),
		within("idle-login", f.KeepIdleLoginDays, 1),
		within("log", f.KeepLogDays, 1),
		// The audit compares a plan with its items for so long.
		within("plan", f.KeepPlanDays, 30),
	)
}
