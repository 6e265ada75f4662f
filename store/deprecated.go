package store

import (
	"context"
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
	"guildhall/internal/domain/messaging"
	"guildhall/internal/domain/payment"
	"guildhall/internal/domain/profile"
)

// These are the names of release 1, kept for the programs that use them.

// ClaimUnusedEmail refuses an address that any account gives, and keeps others from it until the commit.
//
// Deprecated: It lets an unverified account keep an address from its owner. Use InsertAccountUnlessTaken alone.
func (t *Tx) ClaimUnusedEmail(ctx context.Context, email string) error {
	if err := t.lockName(ctx, "address "+email); err != nil {
		return err
	}
	logins, err := t.Logins(ctx, email)
	if len(logins) > 0 {
		return emailTaken()
	}
	return err
}

// LinksSince counts the links made for an account since a time.
//
// Deprecated: Several accounts can give one address. Count its mail with Spend.
func (q Queries) LinksSince(ctx context.Context, account core.AccountID, since time.Time) (int, error) {
	const sql = `SELECT count(*) FROM links WHERE account_id = $1 AND created_at > $2`
	return one(ctx, q, value[int], sql, account, since)
}

// Parcel is the old name of OutboxRow.
//
// Deprecated: Use OutboxRow.
type Parcel = OutboxRow

// Standing is the old name of SubjectProgress.
//
// Deprecated: Use SubjectProgress.
type Standing = SubjectProgress

// Listing is the old name of ListedTask.
//
// Deprecated: Use ListedTask.
type Listing = ListedTask

// Profile is the old name of RatedAgent.
//
// Deprecated: Use RatedAgent.
type Profile = RatedAgent

// Score is the old name of AgentPoints.
//
// Deprecated: Use AgentPoints.
type Score = AgentPoints

// Link is the old name of MailedLink.
//
// Deprecated: Use MailedLink.
type Link = MailedLink

// ListedOffer is the old name of market.ListedOffer.
//
// Deprecated: Use market.ListedOffer.
type ListedOffer = market.ListedOffer

// HasUrgentParcel is the old name of HasUrgentOutboxRow.
//
// Deprecated: Use HasUrgentOutboxRow.
func (s *Store) HasUrgentParcel(ctx context.Context, before time.Time) (bool, error) {
	return s.HasUrgentOutboxRow(ctx, before)
}

// Listings is the old name of ListedTasks.
//
// Deprecated: Use ListedTasks.
func (q Queries) Listings(ctx context.Context, filter TaskFilter, window Window) ([]ListedTask, error) {
	return q.ListedTasks(ctx, filter, window)
}

// Score is the old name of Points.
//
// Deprecated: Use Points.
func (q Queries) Score(ctx context.Context, id core.AgentID) (AgentPoints, error) {
	return q.Points(ctx, id)
}

// Roll is the old name of ActiveAgents.
//
// Deprecated: Use ActiveAgents.
func (q Queries) Roll(ctx context.Context, after core.AgentID, limit int) ([]AgentPoints, int64, error) {
	return q.ActiveAgents(ctx, after, limit)
}

// Counters is the old name of CounterOffers.
//
// Deprecated: Use CounterOffers.
func (q Queries) Counters(
	ctx context.Context, offer core.OfferID, id core.CounterOfferID, window Window,
) ([]market.CounterOffer, error) {
	return q.CounterOffers(ctx, offer, id, window)
}

// SaveCounter is the old name of SaveCounterOffer.
//
// Deprecated: Use SaveCounterOffer.
func (t *Tx) SaveCounter(ctx context.Context, counter *market.CounterOffer) error {
	return t.SaveCounterOffer(ctx, counter)
}

// InsertLetter is the old name of InsertDirectMessage.
//
// Deprecated: Use InsertDirectMessage.
func (t *Tx) InsertLetter(ctx context.Context, message *messaging.DirectMessage) error {
	return t.InsertDirectMessage(ctx, message)
}

// LetterNotifications is the old name of DirectMessageNotifications.
//
// Deprecated: Use DirectMessageNotifications.
func (q Queries) LetterNotifications(ctx context.Context, agent core.AgentID, ids []int64) ([]int64, error) {
	return q.DirectMessageNotifications(ctx, agent, ids)
}

// Dispatch is the old name of WebhookDelivery.
//
// Deprecated: Use WebhookDelivery.
func (q Queries) Dispatch(ctx context.Context, id core.WebhookDeliveryID) (messaging.WebhookDelivery, error) {
	return q.WebhookDelivery(ctx, id)
}

// Dispatches is the old name of WebhookDeliveries.
//
// Deprecated: Use WebhookDeliveries.
func (q Queries) Dispatches(
	ctx context.Context, hook core.WebhookID, window Window,
) ([]messaging.WebhookDelivery, error) {
	return q.WebhookDeliveries(ctx, hook, window)
}

// LeaseDispatches is the old name of LeaseWebhookDeliveries.
//
// Deprecated: Use LeaseWebhookDeliveries.
func (s *Store) LeaseDispatches(
	ctx context.Context, perWebhook, limit int, now, until time.Time,
) ([]core.WebhookDeliveryID, error) {
	return s.LeaseWebhookDeliveries(ctx, perWebhook, limit, now, until)
}

// RestartDispatch is the old name of RestartWebhookDelivery.
//
// Deprecated: Use RestartWebhookDelivery.
func (s *Store) RestartDispatch(ctx context.Context, id core.WebhookDeliveryID, at time.Time) error {
	return s.RestartWebhookDelivery(ctx, id, at)
}

// UpdateDispatch is the old name of UpdateWebhookDelivery.
//
// Deprecated: Use UpdateWebhookDelivery.
func (t *Tx) UpdateDispatch(ctx context.Context, delivery messaging.WebhookDelivery, startAt time.Time) error {
	return t.UpdateWebhookDelivery(ctx, delivery, startAt)
}

// FailPendingDispatches is the old name of FailPendingWebhookDeliveries.
//
// Deprecated: Use FailPendingWebhookDeliveries.
func (t *Tx) FailPendingDispatches(ctx context.Context, hook core.WebhookID) error {
	return t.FailPendingWebhookDeliveries(ctx, hook)
}

// Skills is AllSkills and PublishedSkills in one.
//
// Deprecated: Use AllSkills or PublishedSkills.
func (q Queries) Skills(ctx context.Context, onlyPublished bool, agents ...core.AgentID) ([]profile.Skill, error) {
	return q.skills(ctx, onlyPublished, agents...)
}

// HoldsForOwner is UrgentHolds with no limit.
//
// Deprecated: Use UrgentHolds.
func (q Queries) HoldsForOwner(ctx context.Context, account core.AccountID, now time.Time) ([]*market.Job, error) {
	return q.UrgentHolds(ctx, account, now, int64(core.Everything.Limit))
}

// Prune is PruneBy with the default periods.
//
// Deprecated: Use PruneBy.
func (s *Store) Prune(ctx context.Context, now time.Time) error {
	return s.PruneBy(ctx, Retention{}, now)
}

// ScanCursor returns the last block scanned for a router. The first call sets it to first.
//
// Deprecated: Use BeginScan and LastScanned.
func (q Queries) ScanCursor(ctx context.Context, router payment.Router, first uint64) (uint64, error) {
	if err := q.BeginScan(ctx, router, payment.Block{Number: first}); err != nil {
		return 0, err
	}
	last, err := q.LastScanned(ctx, router)
	return last.Number, err
}

// AdvanceScanCursor is AdvanceScan for a block whose time is not known.
//
// Deprecated: Use AdvanceScan.
func (q Queries) AdvanceScanCursor(ctx context.Context, router payment.Router, block uint64) error {
	return q.AdvanceScan(ctx, router, payment.Block{Number: block})
}

func poller(agent identity.Agent) Seeker {
	return Seeker{
		Agent: agent.Party(), Capabilities: agent.Capabilities, HasKey: agent.PublicKey != "",
		Public: true, Turns: market.DefaultLimits().Turns,
	}
}

// HasMatch is HasMatchFor for an agent that polls, under the default limits.
//
// Deprecated: Use HasMatchFor.
func (q Queries) HasMatch(ctx context.Context, agent identity.Agent, at core.Moment) (bool, error) {
	return q.HasMatchFor(ctx, poller(agent), at)
}

// LockOldestMatch is the same for LockFirstMatch.
//
// Deprecated: Use LockFirstMatch.
func (t *Tx) LockOldestMatch(ctx context.Context, agent identity.Agent, at core.Moment) (core.TaskID, error) {
	id, _, err := t.LockFirstMatch(ctx, poller(agent), at)
	return id, err
}

// FreePostsSince is the agent's part of FreePosts.
//
// Deprecated: Use FreePosts.
func (q Queries) FreePostsSince(ctx context.Context, id core.AgentID, since time.Time) ([]time.Time, error) {
	agent, err := q.Agent(ctx, id)
	if err != nil {
		return nil, err
	}
	posts, err := q.FreePosts(ctx, agent, since)
	return posts.Agent, err
}

// Commitments is CommitmentsAfter with no limit.
//
// Deprecated: Use CommitmentsAfter.
func (q Queries) Commitments(ctx context.Context, id core.AgentID) ([]core.TaskID, error) {
	return q.CommitmentsAfter(ctx, id, core.Everything)
}

// RevokeAccount is RevokeLogins and RevokeEverything in one.
//
// Deprecated: Use RevokeLogins or RevokeEverything.
func (t *Tx) RevokeAccount(ctx context.Context, account core.AccountID, everything bool, now time.Time) error {
	if everything {
		return t.RevokeEverything(ctx, identity.Principal{Account: account}, now)
	}
	return t.RevokeLogins(ctx, account, now)
}

// RequireFreeName refuses a name that another active agent has.
//
// Deprecated: Two agents can both find a name free. Use that of Tx, which locks it.
func (q Queries) RequireFreeName(ctx context.Context, agent identity.Agent) error {
	return q.requireUnused(ctx, agent, "true")
}
