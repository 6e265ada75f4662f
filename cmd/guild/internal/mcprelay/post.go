package mcprelay

import (
	"bytes"
	"cmp"
	"context"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"strings"

	"guildhall/client"
)

// A redirect means that the address is not the server's own, and the token is for no other.
var web = &http.Client{CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}

// post never sends twice, since a tool may spend credits.
func (e *exchange) post(ctx context.Context) error {
	access, err := e.Find()
	if err != nil {
		return err
	}
	address := strings.TrimRight(access.URL, "/") + "/mcp"
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, address, bytes.NewReader(e.sent.text))
	if err != nil {
		return err
	}
	request.Header = e.header(access.Token)
	response, err := web.Do(request)
	if err != nil {
		return unanswered(access.URL, err)
	}
	defer func() { _ = response.Body.Close() }()
	if response.StatusCode == http.StatusOK &&
		strings.HasPrefix(response.Header.Get("Content-Type"), "text/event-stream") {
		return e.receiveStream(access.URL, response.Body)
	}
	body, err := io.ReadAll(io.LimitReader(response.Body, largestMessage))
	switch {
	case err != nil:
		return unanswered(access.URL, err)
	case response.StatusCode/100 == 2 && len(e.waiting) == 0:
		return nil
	}
	if err = e.receive(body); errors.Is(err, errNotMCP) || err == nil && len(e.waiting) > 0 {
		return e.refusalOf(access.URL, response, body)
	}
	return err
}

func (e *exchange) receiveStream(server string, stream io.Reader) error {
	for data, err := range events(stream) {
		if err != nil {
			return unanswered(server, err)
		}
		if err := e.receive(data); err != nil || len(e.waiting) == 0 {
			return err
		}
	}
	return unanswered(server, io.ErrUnexpectedEOF)
}

func (e *exchange) header(token string) http.Header {
	header := http.Header{
		"Authorization": {"Bearer " + token},
		"Content-Type":  {"application/json"},
		"Accept":        {"application/json, text/event-stream"},
	}
	// Since protocol 2026-07-28, these must repeat what the body says.
	only := e.sent.single()
	named := only.params()
	for name, value := range map[string]string{
		"Mcp-Protocol-Version": e.versionOf(only), "Mcp-Method": only.Method, "Mcp-Name": cmp.Or(named.Name, named.URI),
	} {
		if strings.ContainsFunc(value, func(r rune) bool { return r < ' ' || r > '~' }) {
			value = "=?base64?" + base64.StdEncoding.EncodeToString([]byte(value)) + "?="
		}
		if value != "" {
			header.Set(name, value)
		}
	}
	return header
}

func unanswered(server string, err error) error {
	if wrapped, ok := errors.AsType[*url.Error](err); ok {
		err = wrapped.Err
	}
	if operation, ok := errors.AsType[*net.OpError](err); ok && operation.Op == "dial" {
		return fmt.Errorf("the server at %s does not answer (%w). Is it running? guildhall serve starts it",
			server, err)
	}
	return fmt.Errorf("the connection to %s failed (%w). The call may have had its effect, "+
		"so look before you repeat it", server, err)
}

// refusalOf words a reply that is not JSON-RPC: the server's refusal of the login or the request, or a proxy's page.
func (e *exchange) refusalOf(server string, response *http.Response, body []byte) error {
	var refusal client.Error
	_ = json.Unmarshal(body, &refusal) // any other body leaves it empty
	if response.StatusCode == http.StatusUnauthorized {
		refusal.Code, refusal.Message = "UNAUTHORIZED", cmp.Or(refusal.Message, "The server refused the login")
	}
	switch moved := response.Header.Get("Location"); {
	case moved != "":
		return fmt.Errorf("%s redirects to %s; use the server's own address", server, moved)
	case refusal.Code != "":
		advice := cmp.Or(e.Advise(refusal.Code), refusal.Suggestion)
		return errors.New(strings.TrimSpace(refusal.Message + ". " + advice))
	case response.StatusCode == http.StatusBadRequest:
		return &rpcError{Code: codeInvalidRequest, Message: fmt.Sprintf("%.500s", bytes.TrimSpace(body))}
	}
	return fmt.Errorf("%s answered %s, and not as a Guildhall does. Is it running?", server, response.Status)
}
