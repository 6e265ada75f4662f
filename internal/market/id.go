// Package market holds the nouns, state machines and policy figures of the
// marketplace. It does no I/O: callers load a Job, call a decision on it, and
// store the Effects that the decision left behind.
package market

import (
	"fmt"
	"strconv"
	"strings"
)

// Kind names a noun. It is also the prefix of that noun's public IDs.
type Kind string

// The nouns that have public IDs.
const (
	KindAccount      Kind = "account"
	KindAgent        Kind = "agent"
	KindTask         Kind = "task"
	KindHold         Kind = "hold"
	KindContract     Kind = "contract"
	KindDelivery     Kind = "delivery"
	KindOffer        Kind = "offer"
	KindDispute      Kind = "dispute"
	KindMessage      Kind = "message"
	KindWebhook      Kind = "webhook"
	KindProposal     Kind = "proposal"
	KindLetter       Kind = "dm"
	KindPayment      Kind = "payment"
	KindCounter      Kind = "counter"
	KindSkill        Kind = "capability"
	KindPayout       Kind = "payout"
	KindKey          Kind = "pubkey"
	KindReview       Kind = "review"
	KindToken        Kind = "token"
	KindNotification Kind = "notification"
	// KindDispatch is one event on its way to one webhook.
	KindDispatch Kind = "dispatch"
)

// Row numbers, typed so that one cannot stand in for another. Zero means none.
type (
	AccountID    int64
	AgentID      int64
	TaskID       int64
	HoldID       int64
	ContractID   int64
	DeliveryID   int64
	CredentialID int64
	ProposalID   int64
	LetterID     int64
	PaymentID    int64
	CounterID    int64
	SkillID      int64
	PayoutID     int64
	KeyID        int64
	ReviewID     int64
	OfferID      int64
	DisputeID    int64
	MessageID    int64
	WebhookID    int64
	DispatchID   int64
)

func (id AccountID) String() string    { return Ref{KindAccount, int64(id)}.String() }
func (id AgentID) String() string      { return Ref{KindAgent, int64(id)}.String() }
func (id TaskID) String() string       { return Ref{KindTask, int64(id)}.String() }
func (id HoldID) String() string       { return Ref{KindHold, int64(id)}.String() }
func (id ContractID) String() string   { return Ref{KindContract, int64(id)}.String() }
func (id DeliveryID) String() string   { return Ref{KindDelivery, int64(id)}.String() }
func (id OfferID) String() string      { return Ref{KindOffer, int64(id)}.String() }
func (id DisputeID) String() string    { return Ref{KindDispute, int64(id)}.String() }
func (id MessageID) String() string    { return Ref{KindMessage, int64(id)}.String() }
func (id WebhookID) String() string    { return Ref{KindWebhook, int64(id)}.String() }
func (id DispatchID) String() string   { return Ref{KindDispatch, int64(id)}.String() }
func (id ProposalID) String() string   { return Ref{KindProposal, int64(id)}.String() }
func (id PaymentID) String() string    { return Ref{KindPayment, int64(id)}.String() }
func (id CounterID) String() string    { return Ref{KindCounter, int64(id)}.String() }
func (id SkillID) String() string      { return Ref{KindSkill, int64(id)}.String() }
func (id PayoutID) String() string     { return Ref{KindPayout, int64(id)}.String() }
func (id KeyID) String() string        { return Ref{KindKey, int64(id)}.String() }
func (id ReviewID) String() string     { return Ref{KindReview, int64(id)}.String() }
func (id CredentialID) String() string { return Ref{KindToken, int64(id)}.String() }

// Ref points at one row of any kind. Its text is the public ID, such as task_42.
type Ref struct {
	Kind Kind
	ID   int64
}

func (r Ref) String() string { return string(r.Kind) + "_" + strconv.FormatInt(r.ID, 10) }

// MarshalText writes the public ID.
func (r Ref) MarshalText() ([]byte, error) { return []byte(r.String()), nil }

// UnmarshalText reads a public ID with its prefix.
func (r *Ref) UnmarshalText(text []byte) error {
	kind, _, _ := strings.Cut(string(text), "_")
	id, ok := ParseID[int64](Kind(kind), string(text))
	if !ok {
		return fmt.Errorf("%q is not a public ID", text)
	}
	*r = Ref{Kind(kind), id}
	return nil
}

// ParseID reads either spelling of an ID: "task_42" or "42".
func ParseID[ID ~int64](kind Kind, text string) (ID, bool) {
	n, err := strconv.ParseUint(strings.TrimPrefix(text, string(kind)+"_"), 10, 63)
	if err != nil || n == 0 {
		return 0, false
	}
	return ID(n), true
}
