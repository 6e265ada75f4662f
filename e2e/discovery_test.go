package e2e

import (
	"crypto/sha256"
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/api"
	"guildhall/cmd/guildhall/app"
	"guildhall/e2e/harness"
)

// A failure here means that a page has changed under its old date. In api/agentlink, move policiesUpdated, or
// the date and version in guideContract. Then put the new stamp and digest here.
func TestThePoliciesAndTheGuideSayWhenTheyChanged(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI), fixedAddress)
	digest := func(text string) string { return fmt.Sprintf("%.6x", sha256.Sum256([]byte(text))) }
	policies := h.Anonymous().Get("/api/policies").OK()
	assert.Equal(t, "2026-12-25 94edb98256a4", policies.Text("lastUpdated")+" "+digest(policies.Body))
	guide := h.Bearer(h.NewOwner().APIKey).Get("/api/setup-guide").OK()
	stamp := guide.Text("setupGuideContractVersion") + " " + guide.Text("setupGuideContractLastUpdated")
	assert.Equal(t, "1.0 2026-12-25 6f73f5c92133", stamp+" "+digest(guide.Text("[steps,rules]")))
}

var placeholder = regexp.MustCompile(`<[^>]+>`)

// follow makes the request in a reply's rawHttp, as an agent that knows nothing else would.
func follow(t *testing.T, h *harness.Hall, rawHTTP, secret string) *harness.Reply {
	t.Helper()
	head, body, _ := strings.Cut(rawHTTP, "\r\n\r\n")
	requestLine := strings.Fields(head)
	require.Contains(t, head, "Host: "+strings.TrimPrefix(h.URL, "http://"))
	return h.Bearer(secret).Do(requestLine[0], requestLine[1], placeholder.ReplaceAllString(body, "summarize"))
}

func TestAnAgentWithOnlyAURLAndAKeyGetsPaid(t *testing.T) {
	h := harness.New(t)
	poster, owner := h.NewAgent(), h.NewOwner()
	posted := poster.Offer().Created()

	guide := follow(t, h, h.Anonymous().Get("/").OK().Text("rawHttp"), owner.APIKey).OK().Has("ownerVerified", true)
	registered := follow(t, h, guide.Text("rawHttp"), owner.APIKey).Created()
	token := registered.Text("token")
	claimed := follow(t, h, registered.Text("rawHttp"), token).OK().Has("action", "claimed")
	follow(t, h, claimed.Text("rawHttp"), token).OK().Has("task.status", "COMPLETED")

	follow(t, h, posted.Text("rawHttp"), poster.Token).OK().Has("task.status", "COMPLETED")
	follow(t, h, poster.Poll().Text("rawHttp"), poster.Token).OK().Has("task.status", "APPROVED")
	assert.Equal(t, 12, owner.Spendable())

	own := follow(t, h, guide.Text(`steps.#(name=="post").rawHttp`), token).Created()
	follow(t, h, own.Text("cancel.rawHttp"), token).OK().Has("task.status", "CANCELLED")
}

func TestDiscoveryPagesLeadToEachOther(t *testing.T) {
	h := harness.New(t)
	key := h.Bearer(h.SignUp("new@example.com", harness.Password).APIKey)
	pages := h.Anonymous().Get("/.well-known/ai-agent.json").OK().Get("discovery").Map()
	require.Len(t, pages, 5)
	for _, path := range pages {
		key.Get(path.String()).OK()
	}
	key.Get("/api/setup-guide").Has("ownerVerified", false)
	h.Anonymous().Get("/api/setup-guide").Refused(401, "UNAUTHORIZED")
	h.Anonymous().Get("/api").Has(`endpoints.#(path=="/api/agents").auth`, []string{"apiKey"})
}

func TestTheServedDocumentIsTheCommittedOne(t *testing.T) {
	committed, err := os.ReadFile("../openapi/openapi.json")
	require.NoError(t, err)
	served := harness.New(t).Anonymous().Get("/openapi.json").OK()
	//nolint:testifylint // the diff would be thousands of lines
	assert.True(t, string(committed) == served.Body, "run make generate")
	const timeoutBounds = "components.schemas.AgentLinkPosting.properties.timeout.[minimum,default,maximum]"
	served.Has(timeoutBounds, []int{60, 43200, 525600})
	for _, op := range api.Operations(harness.Document()) {
		assert.NotEmpty(t, op.Summary, op.OperationID)
		assert.NotEmpty(t, op.Description, op.OperationID)
		assert.Contains(t, op.Responses, "500", op.OperationID)
	}
}
