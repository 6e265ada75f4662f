package a2a

import (
	"cmp"
	"strings"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
	"guildhall/internal/service/market/conversations"
)

type verdict struct {
	Verdict string `json:"verdict,omitempty" enum:"approve,reject,ask_owner"`
	Reason  string `json:"reason,omitempty"`
}

var verdictKinds = map[string]market.VerdictKind{"approve": market.Approve, "reject": market.Reject}

// answerOf reads a message to a task. Prose is never a verdict, only its reason.
func answerOf(in sendParams) (answer conversations.Answer, _ error) {
	id, err := taskID(in.Message.TaskID)
	if err != nil {
		return answer, err
	}
	var found gathered[verdict]
	var prose []string
	found.take(metadata(in.Metadata))
	found.take(metadata(in.Message.Metadata))
	for _, p := range in.Message.Parts {
		switch {
		case p.Data != nil:
			found.take(membersOf(p.Data))
		case p.Text == nil:
			return answer, core.Refuse(codeBadContent, "A message to a task takes no files")
		case membersOf(*p.Text).has("verdict"):
			// A host that sends only text can send the object as that.
			found.take(membersOf(*p.Text))
		default:
			prose = append(prose, *p.Text)
		}
	}
	given, err := found.value()
	reason := cmp.Or(given.Reason, strings.Join(prose, "\n\n"))
	return conversations.Answer{
		Message:  in.Message.ids(),
		Task:     id,
		Verdict:  market.Verdict{Kind: verdictKinds[given.Verdict], Reason: reason},
		AskOwner: given.Verdict == "ask_owner",
	}, err
}
