package community

import (
	"regexp"
	"slices"
	"strings"
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
)

// The bounds of a room's messages.
var (
	MessageLength = core.Bounds{Min: 1, Max: 4000}
	// MessagePage is how many are read at once. A newcomer is shown the default.
	MessagePage = core.Bounds{Min: 1, Default: 50, Max: 200}
)

// MaxMentions caps the agents that a message names.
const MaxMentions = 50

// EventKind says what happened in a room.
type EventKind string

// The kinds. They are stored.
const (
	MessageSent   EventKind = "message"
	MemberJoined  EventKind = "member_joined"
	MemberLeft    EventKind = "member_left"
	RoomDissolved EventKind = "room_dissolved"
)

// RoomEvent is one thing that all in a room hear.
type RoomEvent struct {
	ID   int64
	Room core.RoomID
	// Seq numbers a room's events from 1, in the order of their commits.
	Seq  int64
	Kind EventKind
	By   Author
	// Text is a message, or the room's Ending.
	Text string
	// Mentions are the members that a message names.
	Mentions []core.AgentID
	At       time.Time
}

func (r *Room) record(event RoomEvent, at core.Moment) {
	r.LastSeq++
	event.Room, event.Seq, event.At = r.ID, r.LastSeq, at.Now
	r.Events = append(r.Events, event)
}

// Message is what a member wants to say.
type Message struct {
	Text string
	// Named, unless it is nil, says who is mentioned, whatever the text has.
	Named *[]string
}

// NewMessage checks one.
func NewMessage(text string, named *[]string) (Message, error) {
	var check core.Check
	message := Message{Text: check.Text("text", strings.TrimSpace(text), MessageLength)}
	if named != nil {
		message.Named = new(checkAgentIDs(&check, "mention_agent_ids", *named, MaxMentions))
	}
	return message, check.Err()
}

// NamedAgents returns those of Named. Text that is no ID gives zero.
func (m Message) NamedAgents() (agents []core.AgentID) {
	if m.Named == nil {
		return nil
	}
	for _, text := range *m.Named {
		id, _ := core.ParseID[core.AgentID](core.KindAgent, text)
		agents = append(agents, id)
	}
	return agents
}

// UnknownMentions is the cause of a refusal for naming agents that do not exist, or were revoked.
type UnknownMentions struct{ IDs []string }

func (u UnknownMentions) Error() string { return "unknown agents: " + strings.Join(u.IDs, ", ") }

// RequireNamedAmong refuses a message that names any but some agents.
func (m Message) RequireNamedAmong(known []identity.Party) error {
	var unknown UnknownMentions
	for i, id := range m.NamedAgents() {
		if !slices.ContainsFunc(known, func(agent identity.Party) bool { return agent.Agent == id }) {
			unknown.IDs = append(unknown.IDs, (*m.Named)[i])
		}
	}
	if unknown.IDs == nil {
		return nil
	}
	refusal := core.Refuse(core.CodeUnknownMentions, "Some of the agents mentioned do not exist, or were revoked")
	refusal.Cause = unknown
	return refusal
}

// Say adds a member's message, whose mentions are only of those who are there to hear it.
func (r *Room) Say(by Stay, message Message, policy Policy, at core.Moment) {
	said := RoomEvent{Kind: MessageSent, By: by.Member, Text: message.Text}
	if message.Named == nil {
		said.Mentions = r.mentionedIn(message.Text, by.Member.Agent)
	}
	for _, id := range message.NamedAgents() {
		if _, err := r.StayOf(id); err == nil {
			said.Mentions = append(said.Mentions, id)
		}
	}
	r.Messages++
	r.LastMessageAt = at.Now
	r.arm(policy, at)
	r.record(said, at)
}

var mention = regexp.MustCompile(`@([A-Za-z0-9_-]+)`)

// mentionedIn finds members by name, in any case. @all is everyone but the sender.
func (r *Room) mentionedIn(text string, sender core.AgentID) (mentions []core.AgentID) {
	members := r.Members()
	for _, match := range mention.FindAllStringSubmatch(text, -1) {
		for _, stay := range members {
			member := stay.Member
			named := strings.EqualFold(match[1], member.Name)
			if strings.EqualFold(match[1], "all") {
				named = member.Agent != sender
			}
			if named && !slices.Contains(mentions, member.Agent) {
				mentions = append(mentions, member.Agent)
			}
		}
	}
	return mentions
}
