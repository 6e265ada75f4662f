// Package ledger owns credits: the books that they sit in, the transfers between those, and the
// gifts that the platform makes. What a task pays, and when, is the market's rule.
package ledger
