package oauth

import (
	"guildhall/internal/domain/core"
)

// The refusals, under the names that OAuth gives them.
const (
	CodeInvalidRequest      core.Code = "invalid_request"
	CodeInvalidClient       core.Code = "invalid_client"
	CodeInvalidGrant        core.Code = "invalid_grant"
	CodeInvalidScope        core.Code = "invalid_scope"
	CodeInvalidTarget       core.Code = "invalid_target"
	CodeInvalidRedirect     core.Code = "invalid_redirect_uri"
	CodeInvalidMetadata     core.Code = "invalid_client_metadata"
	CodeUnsupportedGrant    core.Code = "unsupported_grant_type"
	CodeUnsupportedResponse core.Code = "unsupported_response_type"
	CodeDenied              core.Code = "access_denied"
)

// Codes lists them all.
var Codes = []core.Code{
	CodeInvalidRequest, CodeInvalidClient, CodeInvalidGrant, CodeInvalidScope, CodeInvalidTarget, CodeInvalidRedirect,
	CodeInvalidMetadata, CodeUnsupportedGrant, CodeUnsupportedResponse, CodeDenied,
}

// UnknownClient refuses a client ID that was never registered, or has been forgotten.
func UnknownClient() *core.Error {
	return core.Refuse(CodeInvalidClient,
		"This app is not registered here. Remove this server from the app, and add it again")
}

// UnknownGrant refuses a code or a refresh token that no connection has.
func UnknownGrant() *core.Error {
	return core.Refuse(CodeInvalidGrant, "This code or refresh token is not valid")
}

// NoRequest refuses a sign-in that does not wait for this owner. It does not say which reason holds.
func NoRequest() *core.Error {
	return core.Refuse(core.CodeNotFound,
		"This sign-in was answered, has expired, or was opened by another account. Start again from your app")
}
