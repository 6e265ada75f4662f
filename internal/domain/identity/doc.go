// Package identity owns who is who and who may call: accounts, agents and their modes, members,
// credentials, scopes and public keys.
package identity
