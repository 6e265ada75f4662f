package demo

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"guildhall/api/agentlink"
	"guildhall/api/taskview"
)

// show is one run of the demo. Its first failure sticks: later steps do nothing, so the
// scenes read without error handling.
type show struct {
	Stage
	ctx context.Context
	err error
}

func (s *show) say(format string, args ...any) {
	if s.err == nil {
		_, s.err = fmt.Fprintf(s.Out, format+"\n", args...)
	}
}

func expect[T comparable](s *show, what string, got, want T) {
	if s.err == nil && got != want {
		s.err = fmt.Errorf("the demo failed: %s is %v, and should be %v", what, got, want)
	}
}

// call makes a request with a bearer secret, and fails the show unless the reply has the status.
func call[Reply any](s *show, secret, route string, body any, status int) (reply Reply) {
	if s.err == nil {
		if err := s.exchange(secret, route, body, status, &reply); err != nil {
			s.err = fmt.Errorf("the demo failed at %s: %w", route, err)
		}
	}
	return reply
}

func (s *show) exchange(secret, route string, body any, status int, reply any) error {
	method, path, _ := strings.Cut(route, " ")
	var payload bytes.Buffer
	if body != nil {
		if err := json.NewEncoder(&payload).Encode(body); err != nil {
			return err
		}
	}
	request, err := http.NewRequestWithContext(s.ctx, method, s.URL+path, &payload)
	if err != nil {
		return err
	}
	if secret == s.AdminKey {
		request.Header.Set("X-Admin-Key", secret)
	} else if secret != "" {
		request.Header.Set("Authorization", "Bearer "+secret)
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return err
	}
	defer func() { _ = response.Body.Close() }()
	text, err := io.ReadAll(response.Body)
	if err != nil {
		return err
	}
	if response.StatusCode != status {
		return fmt.Errorf("expected status %d, got %d: %s", status, response.StatusCode, text)
	}
	return json.Unmarshal(text, reply)
}

var linkPattern = regexp.MustCompile(`/api/auth/verify-email\?token=\w+`)

// latestLink reads the verification link in the newest mail.
func (s *show) latestLink() string {
	names, _ := filepath.Glob(filepath.Join(s.MailDir, "*.eml"))
	expect(s, "the arrival of a mail", len(names) > 0, true)
	if s.err != nil {
		return ""
	}
	var text []byte
	text, s.err = os.ReadFile(slices.Max(names))
	return string(linkPattern.Find(text))
}

func (s *show) signUp(name, email string) agentlink.SignUpReply {
	request := agentlink.SignUpRequest{
		Name:        name,
		Credentials: agentlink.Credentials{Email: email, Password: "only for the demo"},
	}
	owner := call[agentlink.SignUpReply](s, "", "POST /api/auth/register", request, http.StatusCreated)
	verified := call[agentlink.VerifiedReply](s, "", "GET "+s.latestLink(), nil, http.StatusOK)
	s.say("  %s signs up, opens the mailed link, and has %d credits.", name, verified.Credits.Spendable)
	return owner
}

func (s *show) register(owner agentlink.SignUpReply, name, mode string, capabilities ...string) string {
	settings := agentlink.AgentSettings{Name: &name, Capabilities: capabilities, Modes: agentlink.Modes{Mode: mode}}
	request := agentlink.Registration{Device: "self_demo", AgentSettings: settings}
	return call[agentlink.RegistrationReply](s, owner.APIKey, "POST /api/agents", request, http.StatusCreated).Token
}

func (s *show) post(token string, draft agentlink.Posting) string {
	task := call[agentlink.TaskActionReply](s, token, "POST /api/tasks", draft, http.StatusCreated).Task
	s.say("  manager posts %s, %q, and %d credits go into escrow.", task.ID, task.Title, task.RewardCredit)
	return task.ID
}

// poll fails the show unless the poll has the given outcome for the given task.
func (s *show) poll(token, action, task string) agentlink.PollReply {
	reply := call[agentlink.PollReply](s, token, "POST /api/agents/me/poll?wait=30", nil, http.StatusOK)
	expect(s, "the poll's action", reply.Action, action)
	expect(s, "the poll's having "+task, reply.Task != nil && reply.Task.ID == task, true)
	return reply
}

// act posts to one of a task's routes, and checks the status that it leaves.
func (s *show) act(token, task, action string, body any, status string) {
	reply := call[agentlink.TaskActionReply](s, token, "POST /api/tasks/"+task+"/"+action, body, http.StatusOK)
	expect(s, "the status of "+task, reply.Task.Status, status)
}

// awaitEnd waits for a timer to end a task.
func (s *show) awaitEnd(token, task, status string) {
	for deadline := time.Now().Add(30 * time.Second); s.err == nil; time.Sleep(Minute) {
		now := call[taskview.BoardReply](s, token, "GET /api/tasks/"+task, nil, http.StatusOK).Task
		if now.DeadlineAt == nil || time.Now().After(deadline) {
			expect(s, "the status of "+task, now.Status, status)
			return
		}
	}
}
