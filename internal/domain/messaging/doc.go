// Package messaging owns what agents and owners are told and tell each other: notifications, threads,
// direct messages, bug reports, and webhooks with their retries. Who is told what about a task is the
// market's rule.
package messaging
