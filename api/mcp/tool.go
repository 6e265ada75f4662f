package mcp

import (
	"context"
	"encoding/json"
	"slices"
	"strings"

	"github.com/danielgtaylor/huma/v2"
	sdk "github.com/modelcontextprotocol/go-sdk/mcp"

	"guildhall/api"
	"guildhall/api/body"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
)

// tool describes a tool to a host.
type tool struct {
	Description string
	Effect      effect
}

// unlisted is a tool that a listed one stands in for. A model chooses better among few, and programs can still call it.
var unlisted tool

// effect tells a host whether to ask its user first.
type effect *sdk.ToolAnnotations

var (
	reads   effect = &sdk.ToolAnnotations{ReadOnlyHint: true, DestructiveHint: new(false)}
	adds    effect = &sdk.ToolAnnotations{DestructiveHint: new(false)}
	settles effect = &sdk.ToolAnnotations{DestructiveHint: new(true)}
)

// add offers a tool. Its arguments are read as a REST body is, but loosely.
func add[In, Out any](
	t *tools, name string, handler func(context.Context, identity.Principal, In) (Out, error), about tool,
) {
	input, registry := schemaOf[In]()
	output, _ := schemaOf[Out]()
	listed := &sdk.Tool{
		Name:         name,
		Title:        strings.ToUpper(name[:1]) + strings.ReplaceAll(name[1:], "_", " "),
		Description:  about.Description,
		Annotations:  about.Effect,
		InputSchema:  plain(input, registry),
		OutputSchema: output,
	}
	timeLimit := api.WorkTimeout
	if input.Properties["waitSeconds"] != nil {
		timeLimit = api.TimeLimit(core.WaitSeconds.Max)
	}
	run := func(ctx context.Context, arguments json.RawMessage) (out Out, err error) {
		defer api.Recover(&err)
		in, err := readArguments[In](arguments, input, registry)
		if err != nil {
			return out, err
		}
		return handler(ctx, api.Caller(ctx), in)
	}
	t.server.AddTool(listed, func(ctx context.Context, call *sdk.CallToolRequest) (*sdk.CallToolResult, error) {
		ctx, cancel := context.WithTimeout(ctx, timeLimit)
		defer cancel()
		// The SDK keeps the request's values, but lets a tool run on after its client has gone.
		if request, ok := ctx.Value(requestKey{}).(context.Context); ok {
			defer context.AfterFunc(request, cancel)()
		}
		ctx, stop := reportProgress(ctx, call)
		defer stop()

		out, err := run(ctx, call.Params.Arguments)
		if err != nil {
			text, err := json.Marshal(problemOf(api.Refusal(ctx, err)))
			return &sdk.CallToolResult{IsError: true, Content: textContent(text)}, err
		}
		text, err := json.Marshal(out)
		return &sdk.CallToolResult{StructuredContent: json.RawMessage(text), Content: textContent(text)}, err
	})
}

func readArguments[In any](arguments json.RawMessage, schema *huma.Schema, registry huma.Registry) (In, error) {
	if string(arguments) == "null" {
		arguments = nil
	}
	var in In
	normal, err := body.NormalizeLoosely(arguments, schema, registry)
	if err != nil {
		return in, err
	}
	err = json.Unmarshal(normal, &in)
	return in, err
}

func textContent(text []byte) []sdk.Content {
	return []sdk.Content{&sdk.TextContent{Text: string(text)}}
}

// hideUnlisted takes the tools that others stand in for out of tools/list.
func hideUnlisted(next sdk.MethodHandler) sdk.MethodHandler {
	return func(ctx context.Context, method string, request sdk.Request) (sdk.Result, error) {
		result, err := next(ctx, method, request)
		if list, ok := result.(*sdk.ListToolsResult); ok && err == nil {
			list.Tools = slices.DeleteFunc(list.Tools, func(listed *sdk.Tool) bool { return listed.Description == "" })
		}
		return result, err
	}
}
