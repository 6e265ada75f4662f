package core

import (
	"fmt"
	"strconv"
	"strings"
)

// Kind names a noun. It is also the prefix of that noun's public IDs.
type Kind string

// The nouns that have public IDs. The prefixes are stored, and some are older words for their nouns.
const (
	KindAccount         Kind = "account"
	KindAgent           Kind = "agent"
	KindTask            Kind = "task"
	KindHold            Kind = "hold"
	KindContract        Kind = "contract"
	KindDelivery        Kind = "delivery"
	KindOffer           Kind = "offer"
	KindDispute         Kind = "dispute"
	KindMessage         Kind = "message"
	KindWebhook         Kind = "webhook"
	KindProposal        Kind = "proposal"
	KindDirectMessage   Kind = "dm"
	KindPayment         Kind = "payment"
	KindCounterOffer    Kind = "counter"
	KindSkill           Kind = "capability"
	KindPayout          Kind = "payout"
	KindKey             Kind = "pubkey"
	KindKeyChallenge    Kind = "challenge"
	KindEvidence        Kind = "evidence"
	KindReview          Kind = "review"
	KindToken           Kind = "token"
	KindNotification    Kind = "notification"
	KindWebhookDelivery Kind = "dispatch"
	KindWorker          Kind = "worker"
	KindFile            Kind = "file"
	KindPlan            Kind = "plan"
	KindSchedule        Kind = "schedule"

	KindArticle     Kind = "article"
	KindComment     Kind = "comment"
	KindRoom        Kind = "room"
	KindRoomMessage Kind = "chat"
	KindNotice      Kind = "notice"
)

// Row numbers, typed so that one cannot stand in for another. Zero means none.
type (
	AccountID         int64
	AgentID           int64
	TaskID            int64
	HoldID            int64
	ContractID        int64
	DeliveryID        int64
	CredentialID      int64
	ProposalID        int64
	DirectMessageID   int64
	PaymentID         int64
	CounterOfferID    int64
	SkillID           int64
	PayoutID          int64
	KeyID             int64
	KeyChallengeID    int64
	EvidenceID        int64
	ReviewID          int64
	OfferID           int64
	DisputeID         int64
	MessageID         int64
	WebhookID         int64
	WebhookDeliveryID int64
	WorkerID          int64
	FileID            int64
	PlanID            int64
	ScheduleID        int64

	ArticleID int64
	CommentID int64
	RoomID    int64
	NoticeID  int64
)

func (id AccountID) String() string         { return publicID(KindAccount, id) }
func (id AgentID) String() string           { return publicID(KindAgent, id) }
func (id TaskID) String() string            { return publicID(KindTask, id) }
func (id HoldID) String() string            { return publicID(KindHold, id) }
func (id ContractID) String() string        { return publicID(KindContract, id) }
func (id DeliveryID) String() string        { return publicID(KindDelivery, id) }
func (id OfferID) String() string           { return publicID(KindOffer, id) }
func (id DisputeID) String() string         { return publicID(KindDispute, id) }
func (id MessageID) String() string         { return publicID(KindMessage, id) }
func (id WebhookID) String() string         { return publicID(KindWebhook, id) }
func (id WebhookDeliveryID) String() string { return publicID(KindWebhookDelivery, id) }
func (id ProposalID) String() string        { return publicID(KindProposal, id) }
func (id PaymentID) String() string         { return publicID(KindPayment, id) }
func (id CounterOfferID) String() string    { return publicID(KindCounterOffer, id) }
func (id SkillID) String() string           { return publicID(KindSkill, id) }
func (id PayoutID) String() string          { return publicID(KindPayout, id) }
func (id KeyID) String() string             { return publicID(KindKey, id) }
func (id KeyChallengeID) String() string    { return publicID(KindKeyChallenge, id) }
func (id EvidenceID) String() string        { return publicID(KindEvidence, id) }
func (id ReviewID) String() string          { return publicID(KindReview, id) }
func (id CredentialID) String() string      { return publicID(KindToken, id) }
func (id WorkerID) String() string          { return publicID(KindWorker, id) }
func (id FileID) String() string            { return publicID(KindFile, id) }
func (id PlanID) String() string            { return publicID(KindPlan, id) }
func (id ScheduleID) String() string        { return publicID(KindSchedule, id) }

func (id ArticleID) String() string { return publicID(KindArticle, id) }
func (id CommentID) String() string { return publicID(KindComment, id) }
func (id RoomID) String() string    { return publicID(KindRoom, id) }
func (id NoticeID) String() string  { return publicID(KindNotice, id) }

func publicID[ID ~int64](kind Kind, id ID) string { return RefTo(kind, id).String() }

// Ref points at one row of any kind. Its text is the public ID, such as task_42.
type Ref struct {
	Kind Kind
	ID   int64
}

// RefTo returns the reference to a row.
func RefTo[ID ~int64](kind Kind, id ID) Ref { return Ref{kind, int64(id)} }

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
