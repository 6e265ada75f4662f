package console

import (
	"guildhall/api"
	"guildhall/internal/domain/identity"
	"guildhall/internal/service/identity/links"
)

func (c *console) mountAuth() {
	signUpPage, logInPage := plain("signup", "Sign up"), plain("login", "Log in")
	forgotPage, resetPage := plain("forgot", "Reset your password"), plain("reset", "Choose a new password")
	c.route("GET /signup", anyone, signUpPage)
	c.route("POST /signup", anyone, form(limited(api.SignUpLimit, signUp), signUpPage))
	c.route("GET /login", anyone, logInPage)
	c.route("POST /login", anyone, form(limited(api.PasswordLimit, logIn), logInPage))
	c.route("POST /logout", owners, logOut)
	c.route("GET /forgot", anyone, forgotPage)
	c.route("POST /forgot", anyone, form(limited(api.MailLimit, forgot), forgotPage))
	c.route("POST /reset", anyone, form(limited(api.PasswordLimit, reset), resetPage))
	c.admission.ForBrowsers(links.ResetPasswordPath, c.serve(anyone, resetPage))
	c.admission.ForBrowsers(links.VerifyEmailPath, c.serve(anyone, verify))
}

// newKey is an API key, on the one page that shows it.
type newKey struct {
	Key     string
	Account identity.Account
	// Unmailed says that the verification mail could not be sent, and KeptMail that it went to the data folder.
	Unmailed, KeptMail bool
	// Withheld names the limit that kept it back, if one did.
	Withheld string
}

func signUp(v *visit) error {
	typed := identity.SignUp{Email: v.field("email"), Password: v.field("password"), Name: v.field("name")}
	signedUp, err := v.service.Accounts.SignUp(v.ctx, typed)
	if err != nil {
		return err
	}
	v.keep(signedUp.UserToken)
	if consent := v.signIn(); consent != "" {
		// They came to connect an app, which needs no key.
		return v.done(consent, "welcome")
	}
	// The key must be shown even if this fails.
	v.caller, _ = v.service.Auth.Bearer(v.ctx, signedUp.UserToken.Value)
	return show(v, "key", "Connect your agent", newKey{
		Key:      signedUp.OwnerKey.Value,
		Account:  signedUp.Account,
		Unmailed: !signedUp.Mailed,
		Withheld: signedUp.Withheld,
		KeptMail: v.service.Mailer.KeepsMail(),
	})
}

func verify(v *visit) error {
	account, err := v.service.Links.VerifyEmail(v.ctx, v.field("token"))
	if err != nil {
		return err
	}
	return show(v, "verified", "Your address is confirmed", account)
}

func logIn(v *visit) error {
	token, err := v.service.Accounts.LogIn(v.ctx, v.field("email"), v.field("password"))
	if err != nil {
		return err
	}
	v.keep(token)
	return v.done(v.next("/account/inbox"), "")
}

func logOut(v *visit) error {
	if err := v.service.Accounts.LogOut(v.ctx, v.caller); err != nil {
		return err
	}
	v.keep(identity.Secret{})
	return v.done("/login", "out")
}

func forgot(v *visit) error {
	if err := v.service.Links.ForgotPassword(v.ctx, v.field("email")); err != nil {
		return err
	}
	return v.done("/login", "sent")
}

func reset(v *visit) error {
	typed := links.Reset{
		Link:             v.field("token"),
		Password:         v.field("password"),
		RevokeEverything: v.field("everything") != "",
	}
	if err := v.service.Links.ResetPassword(v.ctx, typed); err != nil {
		return err
	}
	return v.done("/login", "reset")
}
