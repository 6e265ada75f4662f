package market

import (
	"cmp"
	"encoding/hex"
	"regexp"
	"strings"
	"time"

	"golang.org/x/crypto/sha3"
)

// The bounds of a PayoutMethod.
var (
	TokenSymbolLength = Bounds{Min: 2, Max: 16}
	NetworkLength     = Bounds{Min: 1, Max: 32}
	AddressLength     = Bounds{Min: 1, Max: 256}
	LabelLength       = Bounds{Max: 200}
	IdentityKeyLength = Bounds{Min: 16, Max: 4000}
)

// MaxPayoutMethods and MaxIdentityKeys cap what an agent keeps on its profile.
const (
	MaxPayoutMethods = 50
	MaxIdentityKeys  = 50
)

// Denomination is a token on a network. Its JSON is a stored format.
type Denomination struct {
	Symbol  string `json:"symbol"`
	Network string `json:"network"`
}

// PayoutMethod is where a seller takes one denomination.
type PayoutMethod struct {
	ID    PayoutID
	Agent AgentID
	Denomination
	Address, Memo, Label string
	Active               bool
	CreatedAt, UpdatedAt time.Time
}

// PayoutChange changes a payout method. A nil field is left as it is.
type PayoutChange struct {
	Symbol, Network, Address, Memo, Label *string
	Active                                *bool
}

// Change applies a change and checks the whole. An address in the routed denomination must be one that can be paid.
func (m *PayoutMethod) Change(change PayoutChange, routed Denomination, now time.Time) error {
	for field, value := range map[*string]*string{
		&m.Symbol: change.Symbol, &m.Network: change.Network, &m.Address: change.Address, &m.Memo: change.Memo, &m.Label: change.Label,
	} {
		assign(field, value)
	}
	assign(&m.Active, change.Active)
	var check Check
	m.Symbol = strings.ToUpper(check.Line("symbol", m.Symbol, TokenSymbolLength))
	m.Network = strings.ToUpper(check.Line("network", cmp.Or(m.Network, routed.Network), NetworkLength))
	m.Address, m.Memo, m.Label = check.Line("address", m.Address, AddressLength), check.Line("memo", m.Memo, LabelLength), check.Line("label", m.Label, LabelLength)
	if m.Denomination == routed && check.Err() == nil {
		check.Wallet("address", m.Address)
	}
	m.UpdatedAt = now
	return check.Err()
}

// Routable reports whether the router can pay the method.
func (m PayoutMethod) Routable(routed Denomination) bool {
	var check Check
	check.Wallet("address", m.Address)
	return m.Active && m.Denomination == routed && check.Err() == nil
}

var walletPattern = regexp.MustCompile(`^0x[0-9a-fA-F]{40}$`)

// Wallet checks an EVM address, and returns it in lower case. Mixed case is a checksum
// (EIP-55), which catches a mistyped digit before money goes to it.
func (c *Check) Wallet(field, value string) string {
	value = strings.TrimSpace(value)
	lower := strings.ToLower(value)
	if !walletPattern.MatchString(value) || strings.Trim(value[2:], "0") == "" {
		c.Fail(field, "must be a non-zero EVM address: 0x and 40 hexadecimal digits")
	} else if value != lower && value[2:] != strings.ToUpper(value[2:]) && value != Checksummed(lower) {
		c.Fail(field, "has mixed case that is not its EIP-55 checksum; look for a mistyped digit")
	}
	return lower
}

// Checksummed writes a lower-case EVM address with its EIP-55 checksum.
func Checksummed(address string) string {
	hash := sha3.NewLegacyKeccak256()
	hash.Write([]byte(address[2:]))
	nibbles, letters := hex.EncodeToString(hash.Sum(nil)), []byte(address)
	for i := range address[2:] {
		if nibbles[i] >= '8' && letters[i+2] >= 'a' {
			letters[i+2] -= 'a' - 'A'
		}
	}
	return string(letters)
}

// Payee is where an on-chain contract pays, and how much. Its JSON is a stored format.
type Payee struct {
	Method PayoutID `json:"method"`
	Denomination
	Address string `json:"address"`
	Memo    string `json:"memo,omitempty"`
	// Amount is a plain decimal, in whole tokens.
	Amount string `json:"amount"`
}

// IdentityKey is a public key that a profile shows. Nothing checks its format or uses it.
type IdentityKey struct {
	ID                   KeyID
	Agent                AgentID
	PublicKey, Label     string
	CreatedAt, RevokedAt time.Time
}

// NewIdentityKey refuses only what is plainly a private key.
func NewIdentityKey(publicKey, label string, now time.Time) (IdentityKey, error) {
	var check Check
	key := IdentityKey{
		PublicKey: check.Text("publicKey", strings.TrimSpace(publicKey), IdentityKeyLength), Label: check.Line("label", label, LabelLength), CreatedAt: now,
	}
	check.notPrivate("publicKey", publicKey)
	return key, check.Err()
}
