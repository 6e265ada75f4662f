package console

import (
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/go-chi/chi/v5"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/oauth"
	"guildhall/internal/service/identity/agents"
	"guildhall/internal/service/identity/connections"
)

// consentPath is followed by a ticket. A path lasts through a login, where a query would not.
const consentPath = "/oauth/consent/"

// signInLimit counts by the address of the user's own browser, which hosted clients do not share.
var signInLimit = &api.Limit{Requests: 60, Window: time.Minute}

func (c *console) mountConsent() {
	c.admission.Handle("GET "+oauth.AuthorizePath, c.serve(anyone, limited(signInLimit, beginSignIn)))
	c.route("GET "+consentPath+"{ticket}", owners, consentPage)
	c.route("POST "+consentPath+"{ticket}", owners, form(answerSignIn, consentPage))
}

func beginSignIn(v *visit) error {
	if err := oauth.RequireOnce(v.input); err != nil {
		return err
	}
	get := v.input.Get
	begun, err := v.service.Connections.Begin(v.ctx, oauth.Ask{
		Client: get("client_id"), Redirect: get("redirect_uri"), State: get("state"),
		ResponseType: get("response_type"), Scope: get("scope"), Resources: v.input["resource"],
		Challenge: get("code_challenge"), ChallengeMethod: get("code_challenge_method"),
	})
	switch {
	case err != nil:
		return err
	case begun.Ticket == "":
		return v.sendBack(begun.Back)
	}
	return v.done(consentPath+begun.Ticket, "")
}

type consent struct {
	oauth.Request
	Ticket  string
	Account identity.Account
	Agents  []agents.Agent
	// Choice is what the form is filled in with.
	connections.Choice
	Powers []string
}

func consentPage(v *visit) error {
	ticket := chi.URLParam(v.r, "ticket")
	request, err := v.service.Connections.Open(v.ctx, v.caller, ticket)
	if err != nil {
		return err
	}
	owner, err := v.service.Accounts.Owner(v.ctx, v.caller)
	if err != nil {
		return err
	}
	shown := consent{
		Request: request, Ticket: ticket, Account: owner.Account,
		Agents: slices.DeleteFunc(owner.Agents, agents.Agent.Suspended),
		Choice: connections.Choice{Name: request.ClientName},
		Powers: slices.Compact(api.Each(request.Scopes, power)),
	}
	// Whoever connects an app again most likely wants the agent that they made for it.
	if i := slices.IndexFunc(shown.Agents, func(a agents.Agent) bool { return a.Name == request.ClientName }); i >= 0 {
		shown.Agent = shown.Agents[i].ID
	}
	if v.problem != nil {
		shown.Choice, _ = v.typedChoice()
	}
	// Browsers hold every redirect after a form to form-action, and the app's callback may go on to anywhere.
	v.w.Header().Set("Content-Security-Policy", strings.Replace(contentPolicy, ownFormsOnly, "", 1))
	return show(v, "consent", "Connect an app", shown)
}

func (v *visit) typedChoice() (choice connections.Choice, err error) {
	choice.Name = v.field("name")
	if agent := v.field("agent"); agent != "new" {
		choice.Agent, err = api.PathID[core.AgentID](core.KindAgent, agent)
	}
	return choice, err
}

func answerSignIn(v *visit) error {
	back, err := v.answer(chi.URLParam(v.r, "ticket"))
	if err != nil {
		return err
	}
	return v.sendBack(back)
}

func (v *visit) answer(ticket string) (back string, err error) {
	if v.field("answer") != "approve" {
		return v.service.Connections.Deny(v.ctx, v.caller, ticket)
	}
	choice, err := v.typedChoice()
	if err != nil {
		return "", err
	}
	return v.service.Connections.Approve(v.ctx, v.caller, ticket, choice)
}

// sendBack leaves this site, for an address that the app registered.
func (v *visit) sendBack(address string) error {
	http.Redirect(v.w, v.r, address, http.StatusSeeOther)
	return nil
}

// signIn is the consent page that a visitor is on the way to, or "".
func (v *visit) signIn() string {
	if next := v.next(""); strings.HasPrefix(next, consentPath) {
		return next
	}
	return ""
}
