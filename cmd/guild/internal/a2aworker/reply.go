package a2aworker

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"
)

// largestReply has room for the files that were sent, which a reply may repeat in base64.
const largestReply = 64 << 20

// rpcTransport reads each JSON-RPC reply before the SDK does, which would read one of any size,
// and has no type for an HTTP refusal.
type rpcTransport struct{ next http.RoundTripper }

// rpcReply leaves out an error's data, since the SDK loses the code if that is an object, as 0.3 allows.
type rpcReply struct {
	Result json.RawMessage `json:"result,omitempty"`
	Error  *struct {
		Code    int    `json:"code"`
		Message string `json:"message"`
	} `json:"error,omitempty"`
}

func (t rpcTransport) RoundTrip(request *http.Request) (*http.Response, error) {
	response, err := t.next.RoundTrip(request)
	if err != nil || response.StatusCode/100 == 3 && response.Header.Get("Location") != "" {
		return response, err
	}
	body, err := io.ReadAll(io.LimitReader(response.Body, largestReply+1))
	_ = response.Body.Close()
	if err != nil {
		return nil, unanswered(err)
	}
	if body, err = readReply(response, body); err != nil {
		return nil, err
	}
	response.StatusCode, response.Body = http.StatusOK, io.NopCloser(bytes.NewReader(body))
	return response, nil
}

// readReply returns what the SDK is to read.
func readReply(response *http.Response, body []byte) ([]byte, error) {
	if len(body) > largestReply {
		return nil, fmt.Errorf("the reply has more than %d MB; a large file must come by its URL", largestReply>>20)
	}
	var reply rpcReply
	readable := json.Unmarshal(body, &reply) == nil
	refused := readable && reply.Error != nil && reply.Error.Code < 0
	switch status := response.StatusCode; {
	case refused && !speaksForItself(status):
		// Some agents send a JSON-RPC error with a status such as 404 or 500.
		return json.Marshal(rpcReply{Error: reply.Error})
	case status/100 != 2:
		return nil, statusError(response, wordsOf(body))
	case !readable || !bytes.HasPrefix(reply.Result, []byte("{")):
		return nil, errors.New("the reply is not JSON-RPC")
	}
	result, err := mend(reply.Result)
	if err != nil {
		return nil, err
	}
	return json.Marshal(rpcReply{Result: result})
}

func speaksForItself(status int) bool {
	return status == http.StatusUnauthorized || status == http.StatusForbidden ||
		status == http.StatusTooManyRequests || status > http.StatusNotImplemented
}

// wordsOf finds the reason in the body of a refusal. A page is not quoted.
func wordsOf(body []byte) string {
	const longestQuote = 1000
	var reply rpcReply
	_ = json.Unmarshal(body, &reply) // any other body is quoted as it is
	text := strings.Join(strings.Fields(string(body[:min(len(body), longestQuote+1)])), " ")
	if len(body) > longestQuote || strings.HasPrefix(text, "<") {
		text = ""
	}
	if reply.Error != nil {
		return cmp.Or(reply.Error.Message, text)
	}
	return text
}
