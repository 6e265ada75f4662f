package oauth

import (
	"cmp"
	"net/http"
	"net/url"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/oauth"
)

type tokenReply struct {
	AccessToken  string `json:"access_token"`
	TokenType    string `json:"token_type"`
	ExpiresIn    int    `json:"expires_in"`
	RefreshToken string `json:"refresh_token"`
	Scope        string `json:"scope"`
}

func (h *handlers) token(w http.ResponseWriter, r *http.Request) error {
	form, err := h.readForm(r)
	if err != nil {
		return h.miss(w, r, err)
	}
	call := oauth.TokenCall{
		GrantType: form.Get("grant_type"), Client: form.Get("client_id"), Resources: form["resource"],
		Code: form.Get("code"), Verifier: form.Get("code_verifier"), Redirect: form.Get("redirect_uri"),
		RefreshToken: form.Get("refresh_token"),
	}
	counted := false
	granted, err := h.connections.Exchange(r.Context(), call, func(connection core.CredentialID) error {
		counted = true
		return h.admission.CountConnection(w, connection, connectionLimit)
	})
	switch {
	case err != nil && counted:
		return err
	case err != nil:
		return h.miss(w, r, err)
	}
	reply(w, http.StatusOK, tokenReply{
		AccessToken: granted.Access, TokenType: "Bearer", RefreshToken: granted.Refresh,
		ExpiresIn: api.Seconds(granted.ExpiresAt.Sub(h.admission.Service.Now())),
		Scope:     oauth.ScopeText(granted.Scopes),
	})
	return nil
}

func (h *handlers) revoke(w http.ResponseWriter, r *http.Request) error {
	form, err := h.readForm(r)
	if err != nil {
		return h.miss(w, r, err)
	}
	ended, err := h.connections.Revoke(r.Context(), form.Get("token"), form.Get("client_id"))
	if !ended {
		err = h.miss(w, r, err)
	}
	if err == nil {
		reply(w, http.StatusOK, struct{}{})
	}
	return err
}

// miss counts a call that came to nothing against its address. It returns the call's error, unless that was too many.
func (h *handlers) miss(w http.ResponseWriter, r *http.Request, err error) error {
	return cmp.Or(h.admission.Count(w, r, missLimit), err)
}

// readForm reads only the body, since proxies log a query.
func (h *handlers) readForm(r *http.Request) (url.Values, error) {
	form, err := url.ParseQuery(string(h.admission.Body(r)))
	// Some libraries name the client as HTTP Basic's user, even when it has no secret.
	if user, _, basic := r.BasicAuth(); err == nil && basic && !form.Has("client_id") {
		user, err = url.QueryUnescape(user)
		form.Set("client_id", user)
	}
	if err != nil || !api.IsText(form.Get("client_id")) {
		return nil, core.Refuse(oauth.CodeInvalidRequest, "The body must be form-encoded text")
	}
	return form, oauth.RequireOnce(form)
}
