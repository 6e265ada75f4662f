package e2e

import (
	"strings"
	"testing"

	"guildhall/e2e/harness"
	"guildhall/e2e/harness/pgtest"
)

var ping = obj{"type": "ping"}

func directMessage(to, body string) obj {
	return obj{"type": "send_direct_message", "to_agent_id": to, "body": body}
}

func TestASlowReaderIsDroppedAndDelaysNobody(t *testing.T) {
	h := harness.New(t)
	slow, sender, prompt := h.NewMember(), h.NewMember(), h.NewMember()
	h.Connect(slow)
	listening, _ := h.Connect(prompt)
	sender.Post("/v2/agent/messages/send", directMessage(slow.ID, strings.Repeat("<", 100))).Created()
	// Far more than the kernel will buffer.
	pgtest.Exec(t, h.Config.DatabaseURL, `
		INSERT INTO notifications (account_id, seq, agent_id, topic, subject_kind, subject_id, state, created_at)
		SELECT account_id, n, agent_id, topic, subject_kind, subject_id, state, created_at
		FROM notifications, generate_series(2, 30000) n;
		UPDATE mailboxes SET last_seq = 30000;
		UPDATE unread_counts SET unread = 30000`)
	for _, to := range []string{slow.ID, prompt.ID} {
		sender.Post("/v2/agent/messages/send", directMessage(to, "Hello")).Created()
	}
	listening.Expect("msgbox_notify")
	harness.Eventually(t, "the slow reader is dropped", func() bool {
		return len(h.Logged("dropped a slow reader")) > 0
	})
	slow.Get(msgbox+"/summary").Has("unread_count", 30001)
}
