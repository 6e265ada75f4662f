package app

import (
	"errors"
	"strings"
	"time"

	"github.com/getsentry/sentry-go"

	"guildhall/internal/domain/messaging"
)

var sentryLevels = map[string]sentry.Level{
	"low":      sentry.LevelInfo,
	"medium":   sentry.LevelWarning,
	"high":     sentry.LevelError,
	"critical": sentry.LevelFatal,
}

// bugForwarder returns nil if there is no Sentry to forward bug reports to. Nothing else is sent there.
func (a *App) bugForwarder() (func(messaging.BugReport), error) {
	if a.config.SentryDSN == "" {
		return nil, nil
	}
	client, err := sentry.NewClient(sentry.ClientOptions{
		Dsn: a.config.SentryDSN, ServerName: "guildhall", Release: "guildhall",
		Integrations: func([]sentry.Integration) []sentry.Integration { return nil },
	})
	if err != nil {
		return nil, errors.New("--sentry-dsn must be a project's DSN, such as https://key@sentry.example/1")
	}
	a.onStop(func() {
		client.Flush(2 * time.Second)
		client.Close()
	})
	return func(report messaging.BugReport) { client.CaptureEvent(sentryEvent(report), nil, nil) }, nil
}

func sentryEvent(report messaging.BugReport) *sentry.Event {
	return &sentry.Event{
		EventID:   sentry.EventID(report.EventID),
		Level:     sentryLevels[report.Severity],
		Timestamp: report.CreatedAt,
		Message:   strings.TrimSpace(report.Title + "\n" + report.Message),
		User:      sentry.User{ID: report.Reporter.Agent.String()},
		Contexts: map[string]sentry.Context{"report": {
			"url":      report.URL,
			"steps":    report.Steps,
			"expected": report.Expected,
			"actual":   report.Actual,
			"metadata": report.Metadata,
		}},
	}
}
