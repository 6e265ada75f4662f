package market_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
)

func withSchema(schema string) step {
	return firstClaimWith(func(d *market.FirstClaimDraft) { d.ResultSchema = schema })
}

func deliverText(text string) step {
	return deliverResult(market.TextResult(text, core.DocumentLength))
}

func TestASchemaIsCheckedWhenItIsPosted(t *testing.T) {
	sound := filepath.Join(t.TempDir(), "sound.json")
	require.NoError(t, os.WriteFile(sound, []byte(`{}`), 0o600))
	for schema, problem := range map[string]string{
		`{"type":"strong"}`:                       "is not a valid JSON Schema: at '/type'",
		`{"pattern":"("}`:                         "is not a valid JSON Schema: at '/pattern'",
		`{"$ref":"#/$defs/missing"}`:              "is not a valid JSON Schema",
		`{"maximum":1e999999}`:                    "too long or too large",
		`{"$ref":"https://schemas.example/a"}`:    "none is fetched",
		`{"$schema":"https://schemas.example/a"}`: "none is fetched",
		`{"$ref":"file://` + sound + `"}`:         "none is fetched",
		`{"$ref":"other.json"}`:                   "none is fetched",
		`{"title":"` + text(20_000) + `"}`:        "must be at most 20000 characters",
	} {
		assert.Contains(t, given(t).refused(withSchema(schema)).Message, problem, schema)
	}
	large := `{"pattern":"` + strings.Repeat("[a-z]{1000}", 100) + `"}`
	assert.Contains(t, given(t).refused(withSchema(large)).Message, "the patterns are too large")
	sealed := firstClaimWith(func(d *market.FirstClaimDraft) { d.Spec, d.Encrypted, d.ResultSchema = "", true, `{}` })
	assert.Equal(t, "invalid resultSchema", given(t).try(sealed))
}

const invoiceSchema = `{"type":"object","required":["total"],` +
	`"properties":{"total":{"type":"number"},"part":{"$ref":"#"}}}`

func TestAResultMustMatchTheSchema(t *testing.T) {
	for result, kept := range map[string]string{
		`{"total": 1.50}`:                    `{"total": 1.50}`,
		`{"total":1,"part":{"total":2}}`:     `{"total":1,"part":{"total":2}}`,
		"\uFEFF{\"total\":1}\r\n":            "{\"total\":1}\r\n",
		"```json\n{\"total\":1}\n```\n":      "{\"total\":1}\n",
		"\n```\r\n{\"total\":1}\r\n```\r\n ": "{\"total\":1}\r\n",
	} {
		assert.Equal(t, kept, given(t, withSchema(invoiceSchema), claim, deliverText(result)).Delivery.Content)
	}
	for result, problem := range map[string]string{
		`{}`:                               "does not match the resultSchema: missing property 'total'",
		`{"total":1,"part":{"total":"2"}}`: "at '/part/total': got string, want number",
		`Here it is: {"total":1}`:          "must be JSON",
		`{"total":1} {"total":2}`:          "must be JSON",
		`{"total":1e99999}`:                "too long or too large",
		strings.Repeat("[", 101) + strings.Repeat("]", 101): "nested more than 100 deep",
	} {
		f := given(t, withSchema(invoiceSchema), claim)
		var mismatch market.Mismatch
		require.ErrorAs(t, f.refused(deliverText(result)), &mismatch, result)
		assert.Contains(t, mismatch.Reason, problem)
		assert.EqualValues(t, 42, mismatch.Task)
		assert.Equal(t, "delivered", f.try(deliverText(`{"total":1}`)), "the claim goes on")
	}
}

func TestASchemaCannotAskForEndlessWork(t *testing.T) {
	// Each level checks the next twice, so the last would be checked 2^60 times.
	var levels []string
	for i := range 60 {
		const level = `"%d":{"allOf":[{"$ref":"#/definitions/%d"},{"$ref":"#/definitions/%[2]d"}]}`
		levels = append(levels, fmt.Sprintf(level, i, i+1))
	}
	doubling := `"allOf":[{"$ref":"#/definitions/0"}],"definitions":{` +
		strings.Join(levels, ",") + `,"60":{"type":"number"}}}`
	for schema, problem := range map[string]string{
		`{` + doubling: "takes too much work",
		`{"$schema":"http://json-schema.org/draft-07/schema#",` + doubling: "takes too much work",
		`{"$ref":"#"}`: "cycle",
	} {
		assert.Contains(t, given(t, withSchema(schema), claim).refused(deliverText("1")).Message, problem)
	}
	rows := "[" + strings.Repeat(`{"total":1},`, 80_000) + `{"total":1}]`
	invoices := withSchema(`{"items":` + strings.ReplaceAll(invoiceSchema, "#", "#/items") + `}`)
	assert.Equal(t, "delivered", given(t, invoices, claim).try(deliverText(rows)),
		"the largest result passes an ordinary schema")
}

func TestAPatternsWorkIsCounted(t *testing.T) {
	long, slow := strings.Repeat("a", 500_000), strings.Repeat("[ab]{1000}", 20)+"c"
	for schema, result := range map[string]string{
		`{"pattern":"` + slow + `"}`:                   `"` + long + `"`,
		`{"pattern":"^.*` + slow + `"}`:                `"` + long + `"`,
		`{"not":{"pattern":"` + slow + `"}}`:           `"` + long + `"`,
		`{"patternProperties":{"` + slow + `":false}}`: `{"` + long + `":1}`,
	} {
		refusal := given(t, withSchema(schema), claim).refused(deliverText(result))
		assert.Contains(t, refusal.Message, "takes too much work")
	}
	lines := "[" + strings.Repeat(`"`+long[:900]+`",`, 1000) + `"a"]`
	short := withSchema(`{"items":{"pattern":"^[a-z].{0,999}$"}}`)
	assert.Equal(t, "delivered", given(t, short, claim).try(deliverText(lines)))
	dates := withSchema(`{"items":{"pattern":"^[0-9]{4}-[0-9]{2}-[0-9]{2}$"}}`)
	many := "[" + strings.Repeat(`"2026-01-31",`, 70_000)
	assert.Equal(t, "delivered", given(t, dates, claim).try(deliverText(many+`"2026-02-01"]`)))
	assert.Equal(t, "invalid result", given(t, dates, claim).try(deliverText(many+`"1 February"]`)))
}
