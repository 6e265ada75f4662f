package service

import (
	"context"
	"fmt"
	"slices"
	"time"

	"guildhall/internal/market"
	"guildhall/internal/platform/mail"
	"guildhall/internal/platform/secret"
	"guildhall/store"
)

// Where the mailed links lead.
const (
	VerifyEmailPath   = "/api/auth/verify-email"
	ResetPasswordPath = "/api/auth/reset-password"
)

// linkKind is a kind of mail with a secret link in it. Anyone can have one sent to any
// address, so the text holds nothing that they wrote.
type linkKind struct {
	purpose, subject, text, path string
	lifetime                     time.Duration
}

var (
	verification = linkKind{"verify", "Confirm your address for Guildhall", `Someone signed up for Guildhall with this address. If it was you, open this link
within %.0f hours to confirm it:

%s

If it was not you, do not open the link. You can still sign up with this address yourself.
`, VerifyEmailPath, market.VerificationLinkLifetime}

	passwordReset = linkKind{"reset", "Choose a new password for Guildhall", `Someone asked to reset the Guildhall password of this address. If it was you, use this link
within %.0f hour:

%s

If it was not you, ignore this mail. The password stays as it is.
`, ResetPasswordPath, market.ResetLinkLifetime}
)

// VerifyEmail proves the address behind a link and grants the welcome credits. Opening a
// link again changes nothing.
func (s *Service) VerifyEmail(ctx context.Context, link string) (market.Account, error) {
	return command(ctx, s, func(tx *store.Tx) (market.Account, error) {
		now := s.now()
		id, err := tx.AccountOfLiveLink(ctx, verification.purpose, secret.Hash(link), now)
		if err != nil {
			return market.Account{}, err
		}
		account, err := tx.LockAccount(ctx, id)
		if err != nil || account.Verified() {
			return account, err
		}
		if err := s.welcome(ctx, tx, id, now); err != nil {
			return account, err
		}
		return tx.Account(ctx, id)
	})
}

// welcome marks a locked account as verified, and grants its credits.
func (s *Service) welcome(ctx context.Context, tx *store.Tx, id market.AccountID, now time.Time) error {
	if err := tx.MarkVerified(ctx, id, now); err != nil {
		return err
	}
	return s.grantWelcome(ctx, tx, id, now)
}

func (s *Service) grantWelcome(ctx context.Context, tx *store.Tx, id market.AccountID, now time.Time) error {
	if credits := s.config.Settings.WelcomeCredits; credits > 0 {
		return tx.Book(ctx, now, market.WelcomeTransfer(id, credits))
	}
	return nil
}

// ResendVerification mails another link, to the calling owner or else to the given address.
// It does not tell an anonymous caller whether the address is known.
func (s *Service) ResendVerification(ctx context.Context, caller market.Principal, email string) error {
	if caller.IsOwner() {
		account, err := s.store.Account(ctx, caller.Account)
		if err != nil || account.Verified() {
			return err
		}
		email = account.Email
	}
	logins, err := s.loginsOf(ctx, email)
	switch verified := slices.ContainsFunc(logins, func(l store.Login) bool { return l.Verified }); {
	case err != nil:
		return err
	case caller.IsOwner() && verified:
		return market.Refuse(market.CodeEmailTaken, "Another account has verified this address")
	case caller.IsOwner():
		return s.sendLink(ctx, caller.Account, verification)
	case verified || len(logins) != 1:
		// If several accounts give the address, a link might verify an impostor's.
		return nil
	}
	return discreetly(s.sendLink(ctx, logins[0].Account, verification))
}

// ForgotPassword mails a reset link to a verified address. That is also how an address's real
// owner takes it back, if someone else's sign-up with it was verified by mistake.
func (s *Service) ForgotPassword(ctx context.Context, email string) error {
	logins, err := s.loginsOf(ctx, email)
	if verified := slices.IndexFunc(logins, func(l store.Login) bool { return l.Verified }); verified >= 0 {
		return discreetly(s.sendLink(ctx, logins[verified].Account, passwordReset))
	}
	return err
}

// ResetPassword sets a password and ends the owner's sessions, or if asked, every key and token of the account.
func (s *Service) ResetPassword(ctx context.Context, link, password string, revokeEverything bool) error {
	var check market.Check
	if check.Text("password", password, market.PasswordLength); check.Err() != nil {
		return check.Err()
	}
	id, err := s.store.AccountOfLiveLink(ctx, passwordReset.purpose, secret.Hash(link), s.now())
	if err != nil {
		return err
	}
	account, err := s.store.Account(ctx, id)
	if err != nil {
		return err
	}
	hash, err := s.config.Keys.HashPassword(ctx, account.Email, password)
	if err != nil {
		return err
	}
	return s.do(ctx, func(tx *store.Tx) error {
		if err := tx.LockRoster(ctx, id); err != nil {
			return err
		}
		now := s.now()
		// Again, now that no other use of the link can be under way.
		if _, err := tx.AccountOfLiveLink(ctx, passwordReset.purpose, secret.Hash(link), now); err != nil {
			return err
		}
		if err := tx.SetPassword(ctx, id, hash); err != nil {
			return err
		}
		// Before the beginning of time, so that no process's clock finds the link still good.
		if err := tx.ExpireLinks(ctx, passwordReset.purpose, id, time.Unix(0, 0)); err != nil {
			return err
		}
		s.wakeOnCommit(tx, accountKey(id))
		return tx.RevokeAccount(ctx, id, revokeEverything, now)
	})
}

func (s *Service) loginsOf(ctx context.Context, email string) ([]store.Login, error) {
	var check market.Check
	if email = check.Email("email", email); check.Err() != nil {
		return nil, check.Err()
	}
	return s.store.Logins(ctx, email)
}

// discreetly hides a refusal that would show that an address is known.
func discreetly(err error) error {
	if market.CodeOf(err) == market.CodeRateLimited {
		return nil
	}
	return err
}

func (s *Service) sendLink(ctx context.Context, id market.AccountID, kind linkKind) error {
	var link string
	account, err := command(ctx, s, func(tx *store.Tx) (market.Account, error) {
		account, err := tx.LockAccount(ctx, id)
		if err != nil {
			return account, err
		}
		sent, err := tx.LinksSince(ctx, id, s.now().Add(-time.Hour))
		if err == nil && sent >= market.MailsPerHour {
			err = &market.Error{Code: market.CodeRateLimited, Message: "This address has been sent enough mail for now", RetryAfter: time.Hour}
		}
		if err == nil {
			link, err = s.makeLink(ctx, tx, id, kind)
		}
		return account, err
	})
	if err != nil {
		return err
	}
	return s.mailLink(ctx, account, kind, link)
}

func (s *Service) makeLink(ctx context.Context, tx *store.Tx, account market.AccountID, kind linkKind) (string, error) {
	link, now := secret.Random(""), s.now()
	return link, tx.InsertLink(ctx, store.Link{Purpose: kind.purpose, Hash: secret.Hash(link), Account: account, CreatedAt: now, ExpiresAt: now.Add(kind.lifetime)})
}

func (s *Service) mailLink(ctx context.Context, account market.Account, kind linkKind, link string) error {
	return s.mail(ctx, mail.Message{
		To: account.Email, Subject: kind.subject, Body: fmt.Sprintf(kind.text, kind.lifetime.Hours(), s.config.PublicURL+kind.path+"?token="+link),
	})
}

func (s *Service) mail(ctx context.Context, message mail.Message) error {
	if err := s.config.Mail.Send(ctx, message); err != nil {
		s.config.Log.ErrorContext(ctx, "could not send mail", "subject", message.Subject, "error", err)
		return market.Refuse(market.CodeMailFailed, "The mail could not be sent")
	}
	return nil
}
