// Package service gathers the use cases that every API shares. They are in the packages below it, one for
// each area, in folders named as in the domain. Each use case authorizes its caller, and then locks,
// decides and saves in one transaction.
package service

import (
	"cmp"
	"log/slog"
	"time"

	"guildhall/internal/domain/community"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
	"guildhall/internal/domain/messaging"
	"guildhall/internal/platform/chain"
	"guildhall/internal/platform/files"
	"guildhall/internal/platform/mail"
	"guildhall/internal/platform/secret"
	"guildhall/internal/platform/wake"
	"guildhall/internal/platform/webhook"
	"guildhall/internal/service/command"
	"guildhall/internal/service/community/news"
	"guildhall/internal/service/community/notices"
	"guildhall/internal/service/community/rooms"
	"guildhall/internal/service/community/skillguides"
	"guildhall/internal/service/idempotency"
	"guildhall/internal/service/identity/accounts"
	"guildhall/internal/service/identity/agents"
	"guildhall/internal/service/identity/auth"
	"guildhall/internal/service/identity/connections"
	"guildhall/internal/service/identity/credentials"
	"guildhall/internal/service/identity/handles"
	"guildhall/internal/service/identity/identitykeys"
	"guildhall/internal/service/identity/links"
	"guildhall/internal/service/identity/logins"
	"guildhall/internal/service/identity/members"
	"guildhall/internal/service/identity/registration"
	"guildhall/internal/service/identity/suspension"
	"guildhall/internal/service/ledger/credits"
	"guildhall/internal/service/market/attachments"
	"guildhall/internal/service/market/blocks"
	"guildhall/internal/service/market/board"
	"guildhall/internal/service/market/contracts"
	"guildhall/internal/service/market/conversations"
	"guildhall/internal/service/market/disputes"
	"guildhall/internal/service/market/holds"
	"guildhall/internal/service/market/jobs"
	"guildhall/internal/service/market/offers"
	"guildhall/internal/service/market/progress"
	"guildhall/internal/service/market/proposals"
	"guildhall/internal/service/market/results"
	"guildhall/internal/service/market/tasks"
	"guildhall/internal/service/market/work"
	"guildhall/internal/service/market/workers"
	"guildhall/internal/service/messaging/bugs"
	"guildhall/internal/service/messaging/mailer"
	"guildhall/internal/service/messaging/msgbox"
	"guildhall/internal/service/messaging/notifications"
	"guildhall/internal/service/messaging/sessions"
	"guildhall/internal/service/messaging/threads"
	"guildhall/internal/service/messaging/webhooks"
	"guildhall/internal/service/operator"
	"guildhall/internal/service/payment/payments"
	"guildhall/internal/service/payment/payouts"
	"guildhall/internal/service/plan/plans"
	"guildhall/internal/service/plan/schedules"
	"guildhall/internal/service/profile/points"
	"guildhall/internal/service/profile/portfolios"
	"guildhall/internal/service/profile/profiles"
	"guildhall/internal/service/profile/skills"
	"guildhall/internal/service/waiting"
	"guildhall/store"
)

// Config is what the services are made of.
type Config struct {
	Store *store.Store
	Hub   *wake.Hub
	Files files.Store
	Mail  mail.Sender
	// MailIsUnreachable says that mail goes to a folder, on a server whose users cannot read it.
	MailIsUnreachable bool
	// MailsPerHour caps the mail to one address. Zero stands for the default.
	MailsPerHour int
	Webhooks     *webhook.Sender
	// ClientDocuments is nil on a server that fetches no OAuth client's metadata.
	ClientDocuments *webhook.Fetcher
	// Chain is nil on a server that does not settle on chain.
	Chain *chain.Client
	// ForwardBug, if set, is given each bug report once it is stored. It must not block.
	ForwardBug func(messaging.BugReport)
	// ObserveTimer, if set, is told how late each deadline was applied.
	ObserveTimer func(core.Kind, time.Duration)
	Keys         secret.Keyring
	AdminKey     string
	Settings     market.Settings
	// Community, if it is zero, stands for the default.
	Community community.Policy
	// ObserveToken, unless it is empty, is asked of those who watch rooms.
	ObserveToken string
	// PublicURL is where users reach this installation, with no trailing slash.
	PublicURL string
	Clock     func() time.Time
	Log       *slog.Logger
}

// Services has one service for each area.
type Services struct {
	Accounts     *accounts.Service
	Agents       *agents.Service
	Auth         *auth.Service
	Connections  *connections.Service
	Credentials  *credentials.Service
	Handles      *handles.Service
	IdentityKeys *identitykeys.Service
	Links        *links.Service
	Logins       *logins.Service
	Members      *members.Service
	Registration *registration.Service
	Suspension   *suspension.Service

	Credits *credits.Service

	Attachments *attachments.Service
	Blocks      *blocks.Service
	Board       *board.Service
	Contracts   *contracts.Service
	Disputes    *disputes.Service
	Holds       *holds.Service
	Jobs        *jobs.Service
	Offers      *offers.Service
	Progress    *progress.Service
	Proposals   *proposals.Service
	Results     *results.Service
	Tasks       *tasks.Service
	Work        *work.Service
	Workers     *workers.Service

	Conversations *conversations.Service

	Plans     *plans.Service
	Schedules *schedules.Service

	Payments *payments.Service
	Payouts  *payouts.Service

	Points     *points.Service
	Portfolios *portfolios.Service
	Profiles   *profiles.Service
	Skills     *skills.Service

	Bugs          *bugs.Service
	Mailer        *mailer.Service
	Msgbox        *msgbox.Service
	Notifications *notifications.Service
	Sessions      *sessions.Service
	Threads       *threads.Service
	Webhooks      *webhooks.Service

	News        *news.Service
	Notices     *notices.Service
	Rooms       *rooms.Service
	SkillGuides *skillguides.Service

	Idempotency *idempotency.Service
	Operator    *operator.Service

	settings  market.Settings
	publicURL string
	clock     core.Clock
	waits     *waiting.Room
}

// New wires the services, each after those that it uses.
func New(c Config) *Services {
	db, clock := c.Store, core.Clock{Read: c.Clock, Minute: c.Settings.Minute}
	run, waits := command.NewRunner(db, c.Hub, clock), waiting.NewRoom(c.Hub, db.OpenAmong, c.Settings)
	s := &Services{settings: c.Settings, publicURL: c.PublicURL, clock: clock, waits: waits}

	s.Idempotency = idempotency.New(db, clock, c.Keys)
	s.Operator = operator.New(db, clock)
	s.Mailer = mailer.New(c.Mail, c.MailsPerHour, c.Log)
	s.Points = points.New(db, clock, c.Log)
	s.Credits = credits.New(db, run, c.Settings.WelcomeCredits)
	s.Jobs = jobs.New(db, run, c.Settings.Limits, c.ObserveTimer)

	policy := cmp.Or(c.Community, community.DefaultPolicy())
	s.Notices = notices.New(db, run)
	s.News = news.New(db, run, waits, s.Notices, s.Points, policy)
	s.SkillGuides = skillguides.New(db, run, s.Points)
	s.Rooms = rooms.New(rooms.Config{
		Store: db, Run: run, Waits: waits, Notices: s.Notices, Points: s.Points,
		Policy: policy, ObserveToken: c.ObserveToken, Log: c.Log,
	})

	s.Credentials = credentials.New(db, run, c.Keys)
	s.Links = links.New(db, run, c.Keys, s.Mailer, s.Credits, c.PublicURL)
	s.Agents = agents.New(db, run, s.Jobs)
	s.Accounts = accounts.New(db, run, c.Keys, s.Credentials, s.Links, s.Agents)
	s.Registration = registration.New(db, run, c.Keys, s.Credentials, s.Agents, s.Credits, c.Settings.MaxAgents)
	s.Handles = handles.New(run, c.Keys, s.Credentials, s.Links, s.Registration)
	s.IdentityKeys = identitykeys.New(db, run, c.PublicURL)
	s.Suspension = suspension.New(db, run, s.Agents, s.Jobs, c.Log)
	s.Members = members.New(members.Config{
		Store: db, Run: run, Keys: c.Keys, PublicURL: c.PublicURL, MailIsUnreachable: c.MailIsUnreachable,
		Agents: s.Agents, Credentials: s.Credentials, Links: s.Links, Suspension: s.Suspension,
		Mailer: s.Mailer, Points: s.Points, Notices: s.Notices,
	})
	s.Logins = logins.New(db, run, c.Keys, c.AdminKey, s.Credentials, s.Registration, s.Credits)
	s.Auth = auth.New(db, clock, c.Keys, c.AdminKey, s.Members, s.Logins)
	s.Connections = connections.New(db, run, c.Keys, s.Registration, c.ClientDocuments, c.PublicURL)

	s.Payouts = payouts.New(db, run, c.Settings.Routed)
	s.Payments = payments.New(db, clock, s.Jobs, c.Chain, c.Log)
	s.Profiles = profiles.New(db, run, s.Agents, s.Payouts, c.Settings.Routed)
	s.Portfolios = portfolios.New(db, run)
	s.Skills = skills.New(db, run, s.Points)

	s.Tasks = tasks.New(db, run, s.Jobs, c.Settings.Load)
	s.Work = work.New(db, run, waits, s.Jobs)
	s.Workers = workers.New(db, run, waits, s.Jobs)
	s.Progress = progress.New(db, run, waits, s.Jobs)
	s.Attachments = attachments.New(db, run, c.Files, c.Settings.Files, c.Log)
	s.Blocks = blocks.New(db, run)
	s.Holds = holds.New(run, s.Jobs)
	s.Offers = offers.New(db, run, s.Jobs, s.Payments.Router())
	s.Proposals = proposals.New(db, run, s.Jobs, s.Tasks, s.Payouts)
	s.Results = results.New(db, s.Jobs)
	s.Contracts = contracts.New(db, clock, s.Jobs)
	s.Disputes = disputes.New(db, run, s.Jobs)
	s.Plans = plans.New(db, run, waits, s.Jobs, c.Settings)
	s.Schedules = schedules.New(db, run, s.Plans)
	s.Jobs.SetPlans(s.Plans.Hear)
	s.Board = board.New(db, run, waits, s.Jobs, s.Results, s.Plans)

	s.Bugs = bugs.New(db, run, c.ForwardBug)
	s.Notifications = notifications.New(db, run, waits)
	s.Msgbox = msgbox.New(db, run, s.Notifications, s.Points)
	s.Sessions = sessions.New(db, run, s.Auth, s.Notifications, s.Points)
	s.Threads = threads.New(db, s.Jobs, s.Points)
	s.Webhooks = webhooks.New(db, run, c.Keys, c.Webhooks, s.Mailer, c.PublicURL)
	s.Conversations = conversations.New(conversations.Config{
		Store: db, Run: run, Waits: waits, Jobs: s.Jobs, Tasks: s.Tasks, Results: s.Results,
		Attachments: s.Attachments, Idempotency: s.Idempotency,
	})
	return s
}

// Settings returns the figures that this installation enforces.
func (s *Services) Settings() market.Settings { return s.settings }

// PublicURL returns where users reach this installation.
func (s *Services) PublicURL() string { return s.publicURL }

// Now is the time by which deadlines come.
func (s *Services) Now() time.Time { return s.clock.Now() }

// Drain makes every held call and stream return now, so that the server can stop.
func (s *Services) Drain() {
	s.waits.Drain()
	s.Rooms.AwaitDepartures()
}

// Unavailable reports whether an error means that the database cannot be reached.
func Unavailable(err error) bool { return store.Unreachable(err) }

// DiskFull reports whether an error means that the database has no room to write.
func DiskFull(err error) bool { return store.DiskFull(err) }
