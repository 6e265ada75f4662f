package payment

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"guildhall/internal/domain/core"
)

// The bounds of a PayoutMethod.
var (
	TokenSymbolLength = core.Bounds{Min: 2, Max: 16}
	NetworkLength     = core.Bounds{Min: 1, Max: 32}
	AddressLength     = core.Bounds{Min: 1, Max: 256}
)

// MaxPayoutMethods caps those of one agent.
const MaxPayoutMethods = 50

// Denomination is a token on a network. Its JSON is a stored format.
type Denomination struct {
	Symbol  string `json:"symbol"`
	Network string `json:"network"`
}

// PayoutMethod is where a provider takes one denomination.
type PayoutMethod struct {
	ID    core.PayoutID
	Agent core.AgentID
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

// NewPayoutMethod checks a method. It takes the place of any of the agent's others in its denomination.
func NewPayoutMethod(
	agent core.AgentID, form PayoutChange, others []PayoutMethod, routed Denomination, now time.Time,
) (PayoutMethod, error) {
	method := PayoutMethod{Agent: agent, Active: true, CreatedAt: now}
	if err := method.Change(form, routed, now); err != nil {
		return PayoutMethod{}, err
	}
	for _, other := range others {
		if other.Denomination == method.Denomination {
			method.ID, method.CreatedAt = other.ID, other.CreatedAt
			return method, nil
		}
	}
	return method, core.RequireRoom(len(others), MaxPayoutMethods, "payout methods")
}

// Change applies a change and checks the whole. An address in the routed denomination must be one that can be paid.
func (m *PayoutMethod) Change(change PayoutChange, routed Denomination, now time.Time) error {
	core.Assign(&m.Symbol, change.Symbol)
	core.Assign(&m.Network, change.Network)
	core.Assign(&m.Address, change.Address)
	core.Assign(&m.Memo, change.Memo)
	core.Assign(&m.Label, change.Label)
	core.Assign(&m.Active, change.Active)

	var check core.Check
	m.Symbol = strings.ToUpper(check.Line("symbol", m.Symbol, TokenSymbolLength))
	m.Network = strings.ToUpper(check.Line("network", cmp.Or(m.Network, routed.Network), NetworkLength))
	m.Address = check.Line("address", m.Address, AddressLength)
	m.Memo = check.Line("memo", m.Memo, core.LabelLength)
	m.Label = check.Line("label", m.Label, core.LabelLength)
	if m.Denomination == routed && check.Err() == nil {
		CheckWallet(&check, "address", m.Address)
	}
	m.UpdatedAt = now
	return check.Err()
}

// Routable reports whether the router can pay the method.
func (m PayoutMethod) Routable(routed Denomination) bool {
	var check core.Check
	CheckWallet(&check, "address", m.Address)
	return m.Active && m.Denomination == routed && check.Err() == nil
}

// Payable reports whether the router can pay any of an agent's methods.
func Payable(methods []PayoutMethod, routed Denomination) bool {
	return slices.ContainsFunc(methods, func(m PayoutMethod) bool { return m.Routable(routed) })
}
