package core_test

import (
	"encoding/json"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/internal/domain/core"
)

func TestPublicIDs(t *testing.T) {
	for want, id := range map[string]fmt.Stringer{
		"account_1":       core.AccountID(1),
		"agent_2":         core.AgentID(2),
		"task_42":         core.TaskID(42),
		"hold_7":          core.HoldID(7),
		"contract_9":      core.ContractID(9),
		"delivery_3":      core.DeliveryID(3),
		"offer_3":         core.OfferID(3),
		"dispute_3":       core.DisputeID(3),
		"message_3":       core.MessageID(3),
		"webhook_3":       core.WebhookID(3),
		"dispatch_31":     core.WebhookDeliveryID(31),
		"proposal_5":      core.ProposalID(5),
		"payment_4":       core.PaymentID(4),
		"counter_3":       core.CounterOfferID(3),
		"capability_3":    core.SkillID(3),
		"payout_3":        core.PayoutID(3),
		"pubkey_3":        core.KeyID(3),
		"review_3":        core.ReviewID(3),
		"token_3":         core.CredentialID(3),
		"dm_3":            core.RefTo(core.KindDirectMessage, core.DirectMessageID(3)),
		"notification_12": core.RefTo(core.KindNotification, int64(12)),
	} {
		assert.Equal(t, want, id.String())
	}
}

func TestParseID(t *testing.T) {
	//nolint:gocritic // the space in a key is the point
	for text, want := range map[string]core.TaskID{
		"task_42": 42, "42": 42, "1": 1, "9223372036854775807": 9223372036854775807,
		// These are no task's ID.
		"": 0, "task_": 0, "0": 0, "task_0": 0, "-1": 0, "+1": 0, " 42": 0, "4.2": 0, "0x2a": 0, "4_2": 0,
		"hold_42": 0, "TASK_42": 0, "task_task_1": 0, "9223372036854775808": 0,
	} {
		id, ok := core.ParseID[core.TaskID](core.KindTask, text)
		assert.Equal(t, want, id, "%q", text)
		assert.Equal(t, want != 0, ok, "%q", text)
	}
}

func FuzzParseID(f *testing.F) {
	for _, seed := range []string{"task_42", "42", "task_0", "+1", "task_task_1", "9223372036854775808"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		id, ok := core.ParseID[core.TaskID](core.KindTask, text)
		require.Equal(t, ok, id > 0)
		if ok {
			require.Regexp(t, `^(task_)?\d+$`, text)
			again, _ := core.ParseID[core.TaskID](core.KindTask, id.String())
			require.Equal(t, id, again)
		}
	})
}

func TestARefIsStoredAsItsPublicID(t *testing.T) {
	stored, err := json.Marshal(core.Ref{Kind: core.KindHold, ID: 7})
	require.NoError(t, err)
	assert.Equal(t, `"hold_7"`, string(stored))

	var ref core.Ref
	require.NoError(t, json.Unmarshal(stored, &ref))
	assert.Equal(t, core.Ref{Kind: "hold", ID: 7}, ref)

	for _, text := range []string{"", "hold", "hold_", "hold_0", "hold_x"} {
		assert.Error(t, ref.UnmarshalText([]byte(text)), "%q", text)
	}
}
