package messaging

import (
	"regexp"

	"guildhall/internal/domain/core"
)

// EventTaskMoved is the only event of a push endpoint, and no other endpoint can ask for it.
const EventTaskMoved EventType = "task.moved"

// MaxPushes caps a task's push endpoints.
const MaxPushes = 5

// Push is an endpoint that is sent one task whenever its phase changes. It is kept and retried as a Webhook.
type Push struct {
	// Name tells it from the task's others.
	Name, URL string
	// Format is the version of the protocol that it was set in, and so is sent.
	Format string
	PushSecrets
}

// PushSecrets are what the endpoint knows the sender by. Their JSON is a stored format, and is sealed.
type PushSecrets struct {
	Token       string `json:"token,omitempty"`
	Scheme      string `json:"scheme,omitempty"`
	Credentials string `json:"credentials,omitempty"`
}

var (
	secretLength  = core.Bounds{Max: 4096}
	headerPattern = regexp.MustCompile(`^[ -~]*$`)
	schemePattern = regexp.MustCompile(`^[\w.+-]{1,50}$`)
)

// Checked returns the endpoint to store. Where it may point is the sender's rule.
func (p Push) Checked() (Push, error) {
	var check core.Check
	p.URL = check.URL("url", p.URL)
	check.Text("id", p.Name, core.LabelLength)
	inHeader := func(field, value string) {
		if !headerPattern.MatchString(check.Text(field, value, secretLength)) {
			check.Fail(field, "must be printable ASCII, since it is sent in a header")
		}
	}
	inHeader("token", p.Token)
	inHeader("authentication.credentials", p.Credentials)
	if p.Scheme+p.Credentials != "" && !schemePattern.MatchString(p.Scheme) {
		check.Fail("authentication.scheme", "must be one word, such as Bearer")
	}
	return p, check.Err()
}
