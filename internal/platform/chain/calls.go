package chain

import (
	"math/big"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"

	"guildhall/internal/domain/payment"
	"guildhall/internal/platform/chain/bindings"
)

// Call is a transaction for a wallet to send.
type Call struct {
	From, To, Data string
}

// Calls returns the two transactions that pay an invoice: the token's approval, and then the router's pay.
func Calls(invoice payment.Invoice) (approve, pay Call) {
	number := func(text string) *big.Int {
		n := new(big.Int)
		n.SetString(text, 10)
		return n
	}
	request := bindings.PaymentRouterPaymentRequest{
		Id:           common.HexToHash(invoice.ID),
		Payer:        common.HexToAddress(invoice.Payer),
		Seller:       common.HexToAddress(invoice.Seller),
		Token:        common.HexToAddress(invoice.Token),
		SellerAmount: number(invoice.SellerAmount),
		FeeAmount:    number(invoice.FeeAmount),
		ExpiresAt:    big.NewInt(invoice.ExpiresAt),
	}
	approveData := tokenABI.PackApprove(common.HexToAddress(invoice.Router), invoice.Total().BigInt())
	payData := routerABI.PackPay(request, common.FromHex(invoice.Signature))
	approve = Call{From: invoice.Payer, To: invoice.Token, Data: hexutil.Encode(approveData)}
	pay = Call{From: invoice.Payer, To: invoice.Router, Data: hexutil.Encode(payData)}
	return approve, pay
}
