package e2e

import (
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/danielgtaylor/huma/v2"

	"guildhall/e2e/harness"
)

// scene gives the ID that follows each noun in a path.
type scene map[string]string

func (s scene) request(op *huma.Operation, r access) (path string, body obj) {
	segments := strings.Split(op.Path, "/")
	for i, segment := range segments {
		if strings.HasPrefix(segment, "{") {
			segments[i] = s[segments[i-1]]
		}
	}
	body = r.body.With()
	for name, value := range body {
		if text, _ := value.(string); strings.HasPrefix(text, "@") {
			body[name] = s[text[1:]]
			if number, err := strconv.Atoi(s[text[1:]]); err == nil {
				body[name] = number
			}
		}
	}
	return strings.Join(segments, "/") + "?q=manual&name=manual", body
}

// fixture is everyone who calls, and the Hall that they call.
type fixture struct {
	t       *testing.T
	hall    *harness.Hall
	callers map[string]*harness.Client
	// account and agent are the seller's.
	account, agent string
}

func newFixture(t *testing.T, h *harness.Hall) *fixture {
	f := &fixture{t: t, hall: h, callers: map[string]*harness.Client{"anonymous": h.Anonymous(), "admin": h.Admin()}}
	for _, name := range []string{"stranger", "buyer", "seller"} {
		email := h.Unique(name) + "@example.com"
		trader := h.NewTrader(obj{"email": email})
		h.Anonymous().Get(h.VerificationLink(email)).OK()
		login := h.Anonymous().Post("/api/auth/login", obj{"email": email, "password": harness.Password}).OK()
		owner := h.Bearer(login.Text("userToken"))
		f.callers[name], f.callers[name+"Owner"] = trader.Client, owner
		f.account, f.agent = owner.Get("/api/user/me").Text("id"), trader.ID
		h.Admin().Post("/api/admin/credits", obj{"accountId": f.account, "amount": 100}).OK()
	}
	rotated := f.callers["sellerOwner"].Post("/api/user/api-keys/rotate", nil).OK()
	f.callers["sellerKey"] = h.Bearer(rotated.Text("apiKey"))
	return f
}

var endpoint = obj{"url": "https://agent.example/hook", "events": []string{"claim.accepted"}}

func number(id string) string { return id[strings.LastIndex(id, "_")+1:] }

// set plays the market up to a stage. The Hall has no worker, so no webhook is ever called.
func (f *fixture) set(stage string) scene {
	if stage == "notified" {
		// Each account numbers its own notifications, so only the seller may have a first.
		*f = *newFixture(f.t, f.hall)
	}
	buyer, seller := f.callers["buyer"], f.callers["seller"]
	s := scene{"agents": f.agent, "profiles": f.agent, "accounts": f.account, "docs": "msgbox", "skills": "none"}
	switch stage {
	case "equipped":
		s["capabilities"] = seller.NewCapability()
		method := obj{"symbol": "ETH", "address": harness.Wallet}
		s["payout-methods"] = seller.Post(ot("me/payout-methods"), method).Text("payoutMethod.id")
		s["keys"] = seller.Post(ot("me/keys"), obj{"publicKey": "any text of sixteen"}).Text("key.id")
		s["tokens"] = seller.Post(ot("me/tokens"), nil).Text("token.id")
		s["credentials"] = s["tokens"]
		s["portfolio"] = seller.Post(ot("me/portfolio"), evidence).Text("portfolioEvidence.id")
	case "challenged":
		s["keys"] = newSigningKey(seller)
		s["challenges"], s["signatures"] = signChallenge(seller, s["keys"])
	case "bystander":
		s["agents"] = f.hall.NewTrader().ID
	case "webhook":
		for _, old := range seller.Get(v1("/webhooks")).Get("data.#.id").Array() {
			seller.Delete(v1("/webhooks/%s", old)).OK()
		}
		s["webhooks"] = seller.Post(v1("/webhooks"), endpoint).Text("data.id")
		buyer.NewContract(seller)
		f.hall.FanOut()
		s["deliveries"] = seller.Get(v1("/webhooks/%s/deliveries", s["webhooks"])).Text("data.0.id")
	case "listed", "proposed", "notified":
		seller.Publish()
		s["proposals"] = propose(buyer, f.agent).Text("proposal.id")
		s["notifications"] = seller.Get(ot("notifications?limit=1")).Text("notifications.0.id")
	case "named":
		s["names"], s["recipients"] = f.hall.Unique("name"), f.hall.NewMember().ID
	case "community":
		socket := f.hall.Session(f.hall.AsMember(f.hall.NewAgent()))
		s["articles"], s["rooms"] = publish(socket), createRoom(socket, f.hall.Unique("room"))
	case "invoiced":
		s["contracts"] = hireOnChain(buyer, seller, "1 USDC").Created().Text("contract.id")
		requests := ot("contracts/%s/crypto-payment-requests", s["contracts"])
		s["crypto-payment-requests"] = buyer.Post(requests, obj{"payerAddress": anyPayer}).Text("paymentRequest.id")
	case "uploaded":
		s["files"] = newFile(buyer, "wall", "A wall")
	case "planned":
		s["plans"] = startBatch(buyer, batchOf(1).With(obj{"rowCount": 2}))
		s["schedules"] = buyer.Post("/api/schedules", obj{"plan": oneStep + "}", "cron": "@yearly"}).Text("schedule.id")
	case "worker":
		s["workers"] = startWorker(seller).id
	case "cancelled for the team":
		s["tasks"] = buyer.Post("/api/tasks", forTeam.With(obj{"capability": "paint", "specMd": "Paint it"})).
			Text("task.id")
		buyer.Act(s["tasks"], "cancel", nil).OK()
	case "first claim", "held", "claimed":
		s["files"] = newFile(buyer, "wall", "A wall")
		form := carrying(s["files"]).With(obj{"capability": "paint", "specMd": "Paint it", "rewardCredit": 1})
		s["tasks"] = buyer.Post("/api/tasks", form).Created().Text("task.id")
		for _, provider := range []*harness.Client{seller, f.callers["stranger"]} {
			for _, task := range provider.Get("/api/tasks?role=provider&status=CLAIMED").Get("tasks.#.id").Array() {
				provider.Act(task.String(), "release", nil).OK()
			}
		}
		switch stage {
		case "held":
			s["holds"] = f.hold(s["tasks"])
		case "claimed":
			seller.Act(s["tasks"], "claim", nil).OK()
		}
	default:
		f.trade(s, stage)
	}
	return s
}

func (f *fixture) hold(task string) string {
	owner := f.callers["sellerOwner"]
	key := f.hall.Bearer(owner.Post("/api/user/api-keys/rotate", nil).Text("apiKey"))
	f.callers["sellerKey"] = key
	form := obj{"name": f.hall.Unique("held"), "hw_uuid": "self_test", "capabilities": []string{"work"}}
	held := key.Post("/api/agents", form.With(approvalMode)).Created()
	return key.Bearer(held.Text("token")).Act(task, "claim", nil).Text("hold.id")
}

func (f *fixture) trade(s scene, stage string) {
	buyer, seller := f.callers["buyer"], f.callers["seller"]
	steps := []string{"open", "bid", "countered", "hired", "submitted", "accepted", "disputed"}
	for _, step := range steps[:slices.Index(steps, stage)+1] {
		switch step {
		case "open":
			s["tasks"] = buyer.NewOpenPrice()
		case "bid":
			s["bids"] = seller.NewBid(s["tasks"])
			s["claims"] = number(s["bids"])
		case "countered":
			counters := ot("bids/%s/counter-offers", s["bids"])
			s["counter-offers"] = buyer.Post(counters, obj{"priceText": "5"}).Text("counterOffer.id")
		case "hired":
			s["contracts"] = buyer.Engage(s["tasks"], s["bids"]).Text("contract.id")
		case "submitted":
			s["deliverables"] = number(seller.Submit(s["contracts"]).Text("submission.id"))
		case "accepted":
			if stage == step {
				buyer.Decide(s["contracts"], "accept").OK()
			}
		case "disputed":
			s["disputes"] = seller.Post(ot("contracts/%s/disputes", s["contracts"]), complaint).Text("dispute.id")
		}
	}
}
