package service

import (
	"context"
	"fmt"

	"guildhall/internal/mail"
	"guildhall/internal/market"
	"guildhall/internal/secret"
	"guildhall/store"
)

// VerifyEmailPath is where a verification link leads.
const VerifyEmailPath = "/api/auth/verify-email"

// Anyone can have this sent to any address, so it holds nothing that they wrote.
const verificationText = `Someone signed up for Guildhall with this address. If it was you, open this link
within %.0f hours to confirm it:

%s%s?token=%s

If it was not you, do not open the link. You can still sign up with this address yourself.
`

// VerifyEmail proves the address behind a link and grants the welcome credits. Opening a
// link again changes nothing.
func (s *Service) VerifyEmail(ctx context.Context, link string) (market.Account, error) {
	return command(ctx, s, func(tx *store.Tx) (market.Account, error) {
		now := s.now()
		id, err := tx.AccountOfLiveLink(ctx, secret.Hash(link), now)
		if err != nil {
			return market.Account{}, err
		}
		account, err := tx.LockAccount(ctx, id)
		if err != nil || account.Verified() {
			return account, err
		}
		if err := tx.MarkVerified(ctx, id, now); err != nil {
			return account, err
		}
		if credits := s.config.Settings.WelcomeCredits; credits > 0 {
			if err := tx.Book(ctx, market.WelcomeTransfer(id, credits), now); err != nil {
				return account, err
			}
		}
		return tx.Account(ctx, id)
	})
}

// ResendVerification mails another link, to the calling owner or else to the given address.
// It does not tell an anonymous caller whether the address is known.
func (s *Service) ResendVerification(ctx context.Context, caller market.Principal, email string) error {
	id := caller.Account
	if !caller.IsOwner() {
		var check market.Check
		if email = check.Email("email", email); check.Err() != nil {
			return check.Err()
		}
		logins, err := s.store.Logins(ctx, email)
		// If several accounts give the address, a link might verify an impostor's.
		if err != nil || len(logins) != 1 {
			return err
		}
		id = logins[0].Account
	}
	account, err := s.store.Account(ctx, id)
	if err != nil || account.Verified() {
		return err
	}
	return s.mailVerificationLink(ctx, account)
}

func (s *Service) mailVerificationLink(ctx context.Context, account market.Account) error {
	link := secret.Random("")
	err := s.store.InsertVerificationLink(ctx, account.ID, secret.Hash(link), s.now())
	if err == nil {
		err = s.config.Mail.Send(ctx, mail.Message{
			To: account.Email, Subject: "Confirm your address for Guildhall",
			Body: fmt.Sprintf(verificationText, market.VerificationLinkLifetime.Hours(), s.config.PublicURL, VerifyEmailPath, link),
		})
	}
	if err != nil {
		s.config.Log.ErrorContext(ctx, "could not send a verification mail", "account", account.ID.String(), "error", err)
		return market.Refuse(market.CodeMailFailed, "The verification mail could not be sent")
	}
	return nil
}
