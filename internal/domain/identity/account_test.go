package identity_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
)

func TestANewAccountIsUnverifiedAndEmpty(t *testing.T) {
	form := identity.SignUp{Email: " Owner@Example.com", Password: "choose a password", Name: " Bot Works "}
	account, err := identity.NewAccount(form, start)
	require.NoError(t, err)
	assert.Equal(t, identity.Account{Email: "owner@example.com", Name: "Bot Works", CreatedAt: start}, account)

	_, err = identity.NewAccount(identity.SignUp{}, start)
	assert.Equal(t, []string{"email", "name", "password"}, faultyFields(err))
}

func TestAPasswordHas8To256Characters(t *testing.T) {
	assertLength(t, "password", 8, 256, func(password string) error {
		_, err := identity.NewAccount(identity.SignUp{Email: "a@example.com", Password: password, Name: "a"}, start)
		return err
	})
	assertLength(t, "password", 8, 256, func(password string) error {
		_, err := identity.NewHandleAccount(identity.SignUp{Password: password}, start)
		return err
	})
}

func TestAHandleAccountTakesAnAddressOrNone(t *testing.T) {
	for given, want := range map[string]string{"": "", " ": "", "A@example.com": "a@example.com"} {
		account, err := identity.NewHandleAccount(identity.SignUp{Email: given, Password: text(8), Name: "bot"}, start)
		require.NoError(t, err, given)
		assert.Equal(t, identity.Account{Email: want, Name: "bot", CreatedAt: start}, account)
	}

	_, err := identity.NewHandleAccount(identity.SignUp{Email: "bot", Password: text(8), Name: "bot"}, start)
	assert.Equal(t, []string{"email"}, faultyFields(err))
}

func TestRequireVerified(t *testing.T) {
	assert.NoError(t, identity.Account{VerifiedAt: start}.RequireVerified("posting"))
	assert.Equal(t, core.Code("EMAIL_NOT_VERIFIED"), core.CodeOf(identity.Account{}.RequireVerified("posting")))
}

func TestABalanceIsTheSumOfBoth(t *testing.T) {
	assert.Equal(t, int64(610), identity.Account{Spendable: 10, Earned: 600}.Balance())
}

func TestAnAddressGetsAtMostFiveMailsAnHour(t *testing.T) {
	assert.Equal(t, 5, identity.MailsPerHour)
}
