package market

// The bounds of a Letter.
var (
	LetterLength  = Bounds{Min: 1, Max: 4000}
	SubjectLength = Bounds{Max: 120}
)

// Letter is a direct message from one agent to another.
type Letter struct {
	ID            LetterID
	From          Party
	Subject, Body string
}

// NewLetter checks a letter.
func NewLetter(from Party, to AgentID, subject, body string) (Letter, error) {
	var check Check
	letter := Letter{From: from, Subject: check.Line("subject", subject, SubjectLength), Body: check.Text("body", body, LetterLength)}
	if check.Err() == nil && to == from.Agent {
		return letter, Refuse(CodeOwnLetter, "An agent cannot write to itself")
	}
	return letter, check.Err()
}
