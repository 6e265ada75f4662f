package market

import (
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/messaging"
)

// Comment adds to a task's public thread.
func (j *Job) Comment(caller identity.Principal, body string, at core.Moment) (messaging.Message, error) {
	if err := j.requireCommentable(caller); err != nil {
		return messaging.Message{}, err
	}
	other := j.Provider
	if j.proposalPending() {
		other = j.Proposal.Target
	}
	return j.say(caller, other, j.Ref(core.KindTask), body, at)
}

// DiscussOffer adds to an offer's private thread, while the offer is pending.
func (j *Job) DiscussOffer(
	caller identity.Principal, offer Offer, body string, at core.Moment,
) (messaging.Message, error) {
	if offer.State != Pending {
		return messaging.Message{}, j.threadClosed(offer.Ref(), offer.State)
	}
	return j.say(caller, offer.Bidder, offer.Ref(), body, at)
}

// DiscussContract adds to a contract's private thread, until the contract ends. A dispute opens it again:
// a contract has only one, so the thread is where the other side answers.
func (j *Job) DiscussContract(caller identity.Principal, body string, at core.Moment) (messaging.Message, error) {
	thread := j.Ref(core.KindContract)
	if IsFinal(core.KindContract, j.Contract.State) {
		return messaging.Message{}, j.threadClosed(thread, j.Contract.State)
	}
	return j.say(caller, j.Provider, thread, body, at)
}

// requireCommentable lets anyone comment until the task is started. After that only an open
// forum goes on, between the two sides and until the task ends.
func (j *Job) requireCommentable(caller identity.Principal) error {
	forum := j.Task.OpenForum && j.Involves(caller) && !IsFinal(core.KindTask, j.Task.State)
	if !j.unstarted() && !forum {
		return j.refuse(core.CodeThreadClosed, "%s takes no more comments: it is %s", j.Task.ID, j.Task.State)
	}
	if j.PostedBy(caller) {
		return nil
	}
	return j.requireInvited(caller.Agent, Pending, Responded)
}

func (j *Job) threadClosed(thread core.Ref, state core.State) error {
	return j.refuse(core.CodeThreadClosed, "%s takes no more messages: it is %s", thread, state)
}

// say tells the poster of a message, or if it is the poster's own, the other party.
func (j *Job) say(
	caller identity.Principal, other identity.Party, thread core.Ref, body string, at core.Moment,
) (messaging.Message, error) {
	message, err := messaging.NewMessage(thread, body, at.Now)
	if err != nil {
		return message, err
	}
	if !j.PostedBy(caller) {
		other = j.Poster
	}
	if other.Agent != 0 {
		j.notifyAbout(other, messaging.TopicMessage, thread, "", at)
	}
	return message, nil
}
