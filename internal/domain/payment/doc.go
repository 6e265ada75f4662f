// Package payment owns money that is not credits: prices, wallets and payout methods, the signed
// invoice with its fee, the lifecycle of a payment request, and what counts as proof that one was paid.
// What a payment does to its contract is the market's rule.
package payment
