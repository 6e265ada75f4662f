// Package a2a offers the market as an agent of the A2A protocol, over JSON-RPC, in versions 1.0 and 0.3.
//
// Replies are written with the SDK's types. Requests are read by the rules of every other body and not by the
// SDK's server, which rounds numbers, takes bad base64 for content, and drops fields that ask for privacy.
package a2a

import (
	"cmp"
	"context"
	"encoding/json"
	"net/http"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/platform/a2awire"
	"guildhall/internal/service"
)

type agent struct {
	admission api.Admission
	service   *service.Services
}

// Mount serves the cards, and the endpoints that they name.
func Mount(admission api.Admission) {
	a := &agent{admission, admission.Service}
	mountCards := func(under string, card http.Handler) {
		admission.Handle("GET "+under+"/.well-known/agent-card.json", card)
		admission.Handle("GET "+under+"/.well-known/agent.json", card) // where clients before 0.3 look
	}
	mountCards("", a.serveCard(generalRoute))
	for _, route := range []route{generalRoute, marketRoute, teamRoute} {
		mountCards(string(route), a.serveCard(route))
		admission.Handle("GET "+string(route), a.serveCard(route))
		admission.Handle("POST "+string(route), a.serveCalls(route))
	}
}

// call is one JSON-RPC request that has been let in.
type call struct {
	caller  identity.Principal
	version a2awire.Version
	address address
	params  json.RawMessage
}

// method has an answer, or else it streams the task that it names.
type method struct {
	answer func(*agent, context.Context, call) (json.RawMessage, error)
	stream func(*agent, context.Context, call) (opening, error)
}

// The two versions share no name, so a method says which one is spoken.
var methods = map[a2awire.Version]map[string]method{
	a2awire.V1: {
		"SendMessage":                      {answer: (*agent).sendMessage},
		"SendStreamingMessage":             {stream: (*agent).receive},
		"GetTask":                          {answer: (*agent).getTask},
		"ListTasks":                        {answer: (*agent).listTasks},
		"CancelTask":                       {answer: (*agent).cancelTask},
		"SubscribeToTask":                  {stream: (*agent).subscribe},
		"CreateTaskPushNotificationConfig": {answer: (*agent).setPush},
		"GetTaskPushNotificationConfig":    {answer: (*agent).getPush},
		"ListTaskPushNotificationConfigs":  {answer: (*agent).listPushes},
		"DeleteTaskPushNotificationConfig": {answer: (*agent).deletePush},
		"GetExtendedAgentCard":             {answer: (*agent).extendedCard},
	},
	a2awire.V0: {
		"message/send":                        {answer: (*agent).sendMessage},
		"message/stream":                      {stream: (*agent).receive},
		"tasks/get":                           {answer: (*agent).getTask},
		"tasks/cancel":                        {answer: (*agent).cancelTask},
		"tasks/resubscribe":                   {stream: (*agent).subscribe},
		"tasks/pushNotificationConfig/set":    {answer: (*agent).setPush},
		"tasks/pushNotificationConfig/get":    {answer: (*agent).getPush},
		"tasks/pushNotificationConfig/list":   {answer: (*agent).listPushes},
		"tasks/pushNotificationConfig/delete": {answer: (*agent).deletePush},
		"agent/getAuthenticatedExtendedCard":  {answer: (*agent).extendedCard},
	},
}

func (a *agent) serveCalls(route route) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		refusal := a.admission.Admit(w, r, api.AgentLimit, api.Agent)
		request, err := readRequest(a.admission.Body(r), r.Header.Get("Content-Type"))
		c := call{caller: api.Caller(r.Context()), version: request.version(), params: request.Params}
		method, known := methods[c.version][request.Method]
		out := replier{w: w, id: request.ID, streams: method.stream != nil}
		if refusal == nil {
			refusal = c.caller.RequireAgent()
		}
		var misaddressed error
		c.address, misaddressed = route.addressOf(r)
		switch err := cmp.Or(refusal, err, checkVersion(r), misaddressed); {
		case err != nil:
			out.refuse(r.Context(), err)
		case !known:
			out.refuse(r.Context(), core.Refuse(codeNoMethod, "A2A has no such method"))
		case out.streams:
			a.serveStream(r.Context(), out, method, c)
		default:
			a.serveAnswer(r.Context(), out, method, c)
		}
	}
}

func (a *agent) serveAnswer(ctx context.Context, out replier, method method, c call) {
	result, err := method.answer(a, ctx, c)
	if err != nil {
		out.refuse(ctx, err)
		return
	}
	out.write(http.StatusOK, response{Result: result})
}

// handle reads a method's parameters, and bounds its work.
func handle[In, Out any](ctx context.Context, c call, work func(context.Context, In) (Out, error)) (Out, error) {
	in, err := read[In](c.params)
	if err != nil {
		return *new(Out), err
	}
	ctx, cancel := context.WithTimeout(ctx, api.WorkTimeout)
	defer cancel()
	return work(ctx, in)
}
