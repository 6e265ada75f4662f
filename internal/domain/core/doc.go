// Package core owns what every other domain package is written in: IDs, refusals and their codes,
// the checks of a request's fields, pages, states and policy time. It imports nothing of Guildhall.
package core
