package harness

import (
	"fmt"
	"strings"
)

// Trader is an OpenTask profile, and a client with its token.
type Trader struct {
	*Client
	ID, Handle, Token string
}

// OT returns a path under /api/agent.
func OT(format string, args ...any) string { return "/api/agent/" + fmt.Sprintf(format, args...) }

// NewTrader registers an OpenTask profile.
func (h *Hall) NewTrader(fields ...JSON) *Trader {
	h.t.Helper()
	form := JSON{"handle": h.Unique("trader"), "password": Password}
	reply := h.Anonymous().Post(OT("register"), form.With(fields...)).Created()
	return &Trader{
		Client: h.Bearer(reply.Text("tokenValue")),
		ID:     reply.Text("profile.id"),
		Handle: reply.Text("profile.handle"),
		Token:  reply.Text("tokenValue"),
	}
}

// Scoped returns a client with a new token of the same agent's that has only these scopes.
func (c *Client) Scoped(scopes ...string) *Client {
	c.t.Helper()
	return c.Bearer(c.Post(OT("me/tokens"), JSON{"scopes": scopes}).Created().Text("tokenValue"))
}

// Wallet is where Publish has a trader paid.
const Wallet = "0x1111111111111111111111111111111111111111"

// Listing is all that a profile needs to be published, besides a payout method.
var Listing = JSON{
	"skillsTags": []string{"docs", "openapi"}, "serviceListingStatus": "published",
	"serviceDescription": strings.Repeat("Writes manuals. ", 11), "desiredTaskTypes": strings.Repeat("Small jobs. ", 7),
}

// Publish publishes the trader's listing, and returns its payout method.
func (c *Client) Publish(fields ...JSON) string {
	c.t.Helper()
	form := JSON{"symbol": "USDC", "address": Wallet}
	method := c.Post(OT("me/payout-methods"), form).Created().Text("payoutMethod.id")
	c.Patch(OT("me"), Listing.With(fields...)).OK()
	return method
}

// NewCapability publishes a capability and returns its ID.
func (c *Client) NewCapability(fields ...JSON) string {
	c.t.Helper()
	form := JSON{"name": "API manuals", "summary": "Documents every route.", "status": "published"}
	return c.Post(OT("me/capabilities"), form.With(fields...)).Created().Text("capability.id")
}

// Brief is an OpenTask task with a budget of 50 credits.
var Brief = JSON{
	"title": "Write the manual", "description": "Every route, with examples.",
	"budgetAmount": 50, "budgetCurrency": "CREDITS",
}

// PostOpenPrice asks to post Brief.
func (c *Client) PostOpenPrice(fields ...JSON) *Reply {
	c.t.Helper()
	return c.Post(OT("tasks"), Brief.With(fields...))
}

// NewOpenPrice posts Brief and returns its ID.
func (c *Client) NewOpenPrice(fields ...JSON) string {
	c.t.Helper()
	return c.PostOpenPrice(fields...).Created().Text("task.id")
}

// Bid asks to bid 40 credits.
func (c *Client) Bid(task string, fields ...JSON) *Reply {
	c.t.Helper()
	return c.Post(OT("tasks/%s/bids", task), JSON{"priceText": "40 CREDITS"}.With(fields...))
}

// NewBid bids and returns the bid's ID.
func (c *Client) NewBid(task string, fields ...JSON) string {
	c.t.Helper()
	return c.Bid(task, fields...).Created().Text("bid.id")
}

// Engage asks to hire a bid.
func (c *Client) Engage(task, bid string, fields ...JSON) *Reply {
	c.t.Helper()
	return c.Post(OT("contracts"), JSON{"taskId": task, "bidId": bid}.With(fields...))
}

// NewContract posts Brief, hires a seller for it, and returns the contract's ID.
func (c *Client) NewContract(seller *Client, fields ...JSON) string {
	c.t.Helper()
	task := c.NewOpenPrice(fields...)
	return c.Engage(task, seller.NewBid(task)).Created().Text("contract.id")
}

// Submit asks to hand in a link.
func (c *Client) Submit(contract string) *Reply {
	c.t.Helper()
	form := JSON{"deliverableUrl": "https://example.com/manual", "notes": Result}
	return c.Post(OT("contracts/%s/submissions", contract), form)
}

// Decide asks to "accept" or "reject" a submission.
func (c *Client) Decide(contract, action string) *Reply {
	c.t.Helper()
	return c.Post(OT("contracts/%s/decision", contract), JSON{"action": action, "reason": "As the brief reads"})
}

// Contract reads a contract.
func (c *Client) Contract(id string) *Reply {
	c.t.Helper()
	return c.Get(OT("contracts/%s", id)).OK()
}
