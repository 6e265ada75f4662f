// Package oauth has the rules by which an MCP host signs in: who a client is, where it may be sent back to, what an
// owner is asked, and how the connection that comes of it is renewed and ends.
package oauth
