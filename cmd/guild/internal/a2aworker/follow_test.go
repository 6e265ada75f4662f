package a2aworker

import (
	"context"
	"io"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/client"
)

// scripted is an agent of version 0.3 that gives some answers in turn, and the last from then on.
type scripted struct {
	*Agent
	mu sync.Mutex
	// calls has the method of each, and messages the ID of each that was sent.
	calls, messages, notes []string
}

func script(t *testing.T, answers ...http.HandlerFunc) *scripted {
	s := &scripted{}
	answers = slices.Insert(answers, 0, answering(200, unknownTask))
	typed := site(t, map[string]string{wellKnown: oldCard}, func(w http.ResponseWriter, r *http.Request) {
		sent := callOf(r)
		s.mu.Lock()
		answer := answers[0]
		answers = answers[min(1, len(answers)-1):]
		s.calls = append(s.calls, sent.Get("method").Str)
		if id := sent.Get("params.message.messageId"); id.Exists() {
			s.messages = append(s.messages, id.Str)
		}
		s.mu.Unlock()
		answer(w, r)
	})
	var err error
	s.Agent, err = Connect(t.Context(), typed, Credential{})
	require.NoError(t, err)
	s.calls, s.OnNote = nil, func(_ client.Task, line string) { s.notes = append(s.notes, line) }
	return s
}

// seen reads a list that the server's goroutines write.
func (s *scripted) seen(list *[]string) []string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Clone(*list)
}

// do takes a stranger's task, whose progress needs no server.
func (s *scripted) do(ctx context.Context, contract string) (string, error) {
	attempt := &client.Attempt{Task: client.Task{Spec: "Do it", ContractID: contract}, Client: &client.Client{}}
	artifacts, err := s.forward(ctx, attempt)
	if err != nil {
		return "", err
	}
	result, err := s.collect(ctx, attempt, artifacts)
	return result.Text, err
}

func task(state, words string) http.HandlerFunc {
	return answering(200, `{"result":{"kind":"task","id":"t","status":{"state":"`+state+`","message":
		{"kind":"message","messageId":"m","role":"agent","parts":[{"kind":"text","text":"`+words+`"}]}}}}`)
}

func hangUp(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) }

func TestSetbacksAreRiddenOut(t *testing.T) {
	agent := script(t, answering(429, ""), answering(503, ""), answering(503, ""), hangUp, task("working", "One"),
		hangUp, answering(200, `{"error":{"code":-32603,"message":"Oops"}}`), task("unknown", "One"),
		task("working", "Two"), task("completed", "Done"))
	text, err := agent.do(t.Context(), "contract_1")
	require.NoError(t, err)
	assert.Equal(t, "Done", text)
	assert.Equal(t, []string{"One", "Two"}, agent.notes)
	sent := agent.seen(&agent.messages)
	assert.Equal(t, slices.Repeat(sent[:1], 5), sent, "one ID for all")

	_, err = agent.do(t.Context(), "contract_2")
	require.NoError(t, err)
	assert.NotEqual(t, sent[0], agent.seen(&agent.messages)[5])
}

func TestAMessageThatMayHaveArrivedIsSentThreeTimesAtMost(t *testing.T) {
	agent := script(t, answering(502, ""), hangUp)
	_, err := agent.do(t.Context(), "contract_1")
	assert.ErrorContains(t, err, "the agent did not take the task: there was no answer")
	assert.Len(t, agent.seen(&agent.messages), 3)
}

func TestAWaitBeyondThePatienceIsNotBegun(t *testing.T) {
	agent := script(t, func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Retry-After", "3600")
		http.Error(w, "Out of quota", http.StatusTooManyRequests)
	})
	_, err := agent.do(t.Context(), "contract_1")
	assert.ErrorContains(t, err, "HTTP 429 Too Many Requests: Out of quota")
	assert.Len(t, agent.seen(&agent.calls), 1)
}

func TestATaskThatCannotBeFollowedIsCancelledUnlessItIsGone(t *testing.T) {
	agent := script(t, task("working", ""), answering(502, ""), task("canceled", ""))
	agent.patience = 50 * time.Millisecond
	_, err := agent.do(t.Context(), "contract_1")
	assert.ErrorContains(t, err, "could not be followed: HTTP 502")
	assert.Equal(t, []string{"message/send", "tasks/get", "tasks/cancel"}, agent.seen(&agent.calls))

	const gone = `{"error":{"code":-32001,"message":"Expired","data":{"taskId":"t"}}}`
	agent = script(t, task("working", ""), answering(200, gone))
	_, err = agent.do(t.Context(), "contract_1")
	assert.EqualError(t, err, "the agent no longer knows the task: Expired")
	assert.Equal(t, []string{"message/send", "tasks/get"}, agent.seen(&agent.calls))
}

func TestATaskIsCancelledThoughItsAttemptEndedDuringTheSend(t *testing.T) {
	ctx, end := context.WithCancel(t.Context())
	agent := script(t, func(w http.ResponseWriter, r *http.Request) {
		end()
		task("working", "")(w, r)
	}, answering(200, `{"error":{"code":-32002,"message":"Too late"}}`))
	_, err := agent.do(ctx, "contract_1")
	assert.ErrorIs(t, err, context.Canceled)
	assert.Equal(t, []string{"message/send", "tasks/cancel"}, agent.seen(&agent.calls))
	assert.Equal(t, []string{"The agent's task t could not be cancelled, and may run on: Too late"}, agent.notes)
}

func TestWhatTheSDKWouldRefuseOrRoundArrivesWhole(t *testing.T) {
	text, err := script(t, answering(200, `{"result":{"kind":"task","id":"t","history":[null],
		"status":{"state":"completed","timestamp":"2026-01-02T03:04:05.678"},
		"artifacts":[null,{"parts":[null,{"kind":"data","data":{"z":12345678901234567891,"a":"<b>"}}]}]}}`,
	)).do(t.Context(), "contract_1")
	require.NoError(t, err)
	assert.Equal(t, `{"z":12345678901234567891,"a":"<b>"}`, text) //nolint:testifylint // JSONEq would round it too
}

func TestEverySpellingOfBase64IsRead(t *testing.T) {
	for _, spelling := range []string{`+/8=`, `-_8`, `+/\n8=`} {
		mended, err := mend([]byte(`{"parts":[{"raw":"` + spelling + `"}]}`))
		require.NoError(t, err)
		assert.JSONEq(t, `{"parts":[{"raw":"+/8="}]}`, string(mended))
	}
}

func TestABadReplyFailsTheAttempt(t *testing.T) {
	endless := func(w http.ResponseWriter, _ *http.Request) {
		for err := error(nil); err == nil; {
			_, err = io.WriteString(w, strings.Repeat(" ", 1<<20))
		}
	}
	for problem, answer := range map[string]http.HandlerFunc{
		"more than 64 MB": endless,
		"not JSON-RPC":    answering(200, `{"result":null}`),
		"has no ID":       answering(200, `{"result":{"kind":"task","status":{"state":"working"}}}`),
		"no text":         task("completed", ""),
		"not base64": answering(200,
			`{"result":{"kind":"message","parts":[{"kind":"file","file":{"bytes":"plain text!"}}]}}`),
	} {
		_, err := script(t, answer).do(t.Context(), "contract_1")
		assert.ErrorContains(t, err, problem)
	}
}
