package market

import "time"

// Message is one line of a thread.
type Message struct {
	ID MessageID
	// Thread is the task, offer or contract that it is about.
	Thread    Ref
	Author    Party
	Body      string
	CreatedAt time.Time
}

// Comment adds to a task's public thread. Once the task is no longer open, only an open
// forum goes on, between the two sides and until the task ends.
func (j *Job) Comment(caller Principal, author Party, body string, at Moment) (Message, error) {
	state := j.Task.State
	if state != Open && state != Held && (!j.Task.OpenForum || !j.Involves(caller) || IsFinal(KindTask, state)) {
		return Message{}, j.refuse(CodeThreadClosed, "%s takes no more comments: it is %s", j.Task.ID, state)
	}
	other := j.Provider
	if !j.PostedBy(caller) {
		if err := j.requireInvited(author.Agent, Pending, Responded); err != nil {
			return Message{}, err
		}
	} else if j.proposalPending() {
		other = j.Proposal.Target
	}
	return j.say(caller, author, other, j.Ref(KindTask), body, at)
}

// RequireOfferParty refuses anyone but the bidder and the poster.
func (j *Job) RequireOfferParty(caller Principal, offer Offer) error {
	if !caller.Speaks(offer.Bidder) && !j.PostedBy(caller) {
		return Refuse(CodeForbidden, "%s is private to its bidder and the task's poster", offer.ID)
	}
	return nil
}

// RequireContractParty refuses anyone but the two sides.
func (j *Job) RequireContractParty(caller Principal) error {
	if !j.Involves(caller) {
		return Refuse(CodeForbidden, "%s is private to its two sides", j.Contract.ID)
	}
	return nil
}

// DiscussOffer adds to an offer's private thread, while the offer is pending.
func (j *Job) DiscussOffer(caller Principal, author Party, offer Offer, body string, at Moment) (Message, error) {
	if offer.State != Pending {
		return Message{}, j.refuse(CodeThreadClosed, "%s takes no more messages: it is %s", offer.ID, offer.State)
	}
	return j.say(caller, author, offer.Bidder, Ref{KindOffer, int64(offer.ID)}, body, at)
}

// DiscussContract adds to a contract's private thread, until the contract ends.
func (j *Job) DiscussContract(caller Principal, author Party, body string, at Moment) (Message, error) {
	if IsFinal(KindContract, j.Contract.State) {
		return Message{}, j.refuse(CodeThreadClosed, "%s takes no more messages: it is %s", j.Contract.ID, j.Contract.State)
	}
	return j.say(caller, author, j.Provider, j.Ref(KindContract), body, at)
}

// say tells the poster of a message, or if it is the poster's own, the other party.
func (j *Job) say(caller Principal, author, other Party, thread Ref, body string, at Moment) (Message, error) {
	var check Check
	message := Message{Thread: thread, Author: author, Body: check.Text("text", body, MessageLength), CreatedAt: at.Now}
	if !j.PostedBy(caller) {
		other = j.Poster
	}
	if check.Err() == nil && other.Agent != 0 {
		j.Notify(other, TopicMessage, thread, "", at)
	}
	return message, check.Err()
}
