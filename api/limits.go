package api

import "time"

// Limit allows a number of requests in a window, for each agent, each owner or, without a credential, each client
// address. Operations that point to the same Limit share its count. Counts are per process.
type Limit struct {
	Requests int
	Window   time.Duration
	// of is what a refusal calls the requests.
	of string
	// shared gives all an account's agents one count.
	shared bool
}

// The limits of particular routes. APIs share them, so that using more of them allows no more.
// Every request also counts against market.Load's Requests.
var (
	// AgentLimit is for all of TaskHive, A2A and MCP, and on the other APIs, for what is put before strangers.
	AgentLimit = &Limit{Requests: 100, Window: time.Minute, of: "market requests"}
	// MessageLimit is for direct messages, whether by request or by socket, and for those in rooms.
	MessageLimit = &Limit{Requests: 120, Window: time.Minute, of: "messages"}
	// FrameLimit is for all that an agent sends on its own socket, and for each socket to rooms.
	FrameLimit = &Limit{Requests: 120, Window: time.Minute, of: "frames"}
	// BugLimit is for bug reports.
	BugLimit = &Limit{Requests: 10, Window: time.Minute, of: "bug reports"}
	// VerifyLimit is for calls that ask the chain's node, whose own limit the scan for everyone's payments shares.
	VerifyLimit = &Limit{Requests: 60, Window: time.Minute, of: "verifications of payments", shared: true}

	// PasswordLimit is for every route that checks a password.
	PasswordLimit = &Limit{Requests: 10, Window: time.Minute, of: "tries of a password"}
	// MailLimit is for every route that only sends mail.
	MailLimit = &Limit{Requests: 10, Window: time.Hour, of: "requests for mail"}
	// SignUpLimit is for the routes that make an owner's account, so that they do not use up its logins.
	SignUpLimit = &Limit{Requests: 10, Window: time.Minute, of: "sign-ups"}
	// RegistrationLimit is for the route that makes an account and its agent at once.
	RegistrationLimit = &Limit{Requests: 5, Window: time.Minute, of: "registrations"}
	// ApplicationLimit is for the routes that mail a member's token.
	ApplicationLimit = &Limit{Requests: 20, Window: time.Minute, of: "applications, resends and resets"}
	// CommentLimit and LikeLimit are for what anyone may add to the news.
	CommentLimit = &Limit{Requests: 10, Window: time.Minute, of: "comments"}
	LikeLimit    = &Limit{Requests: 600, Window: time.Minute, of: "likes"}
	// SocketLimit bounds the sockets that have yet to say whose they are.
	SocketLimit = &Limit{Requests: 600, Window: time.Minute, of: "new sockets"}
)
