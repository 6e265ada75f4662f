// Package cluster connects to Temporal, embedded or not, and readies the namespace.
package cluster

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"time"

	"go.temporal.io/api/enums/v1"
	"go.temporal.io/api/operatorservice/v1"
	"go.temporal.io/api/serviceerror"
	"go.temporal.io/api/workflowservice/v1"
	"go.temporal.io/sdk/client"
	sdklog "go.temporal.io/sdk/log"
	sdk "go.temporal.io/sdk/temporal"
	"google.golang.org/protobuf/types/known/durationpb"
)

// retention is how long a namespace that we create keeps closed workflows.
const retention = 7 * 24 * time.Hour

// Target says where Temporal is.
type Target struct {
	Address   string
	Namespace string
	// TLS is nil for a plain connection. An APIKey turns TLS on by itself.
	TLS    *tls.Config
	APIKey string
}

// Dial returns a client that connects when it is first used, so Temporal need not be up yet.
func Dial(target Target, log *slog.Logger) (client.Client, error) {
	options := client.Options{
		HostPort: target.Address, Namespace: target.Namespace,
		ConnectionOptions: client.ConnectionOptions{TLS: target.TLS},
		Logger:            sdklog.NewStructuredLogger(slog.New(quiet{log.Handler()})),
	}
	if target.APIKey != "" {
		options.Credentials = client.NewAPIKeyStaticCredentials(target.APIKey)
	}
	return client.NewLazyClient(options)
}

// Prepare creates the namespace and its search attributes where they are missing, and
// returns nil once they can be used. Both take a moment to appear, so call it until then.
func Prepare(ctx context.Context, temporal client.Client, namespace string, keys []sdk.SearchAttributeKey) error {
	var filters []string
	attributes := map[string]enums.IndexedValueType{}
	for _, key := range keys {
		attributes[key.GetName()] = key.GetValueType()
		filters = append(filters, key.GetName()+" IS NULL")
	}
	// A query proves both, and needs no rights beyond a worker's.
	_, probe := temporal.ListWorkflow(ctx, &workflowservice.ListWorkflowExecutionsRequest{
		Namespace: namespace, PageSize: 1, Query: "WorkflowId = 'probe' AND " + strings.Join(filters, " AND "),
	})
	switch {
	case is[*serviceerror.NamespaceNotFound](probe):
		_, err := temporal.WorkflowService().RegisterNamespace(ctx, &workflowservice.RegisterNamespaceRequest{
			Namespace:                        namespace,
			Description:                      "Guildhall's tasks, holds and contracts",
			WorkflowExecutionRetentionPeriod: durationpb.New(retention),
		})
		if err != nil && !is[*serviceerror.NamespaceAlreadyExists](err) {
			return advise(err, "create the namespace "+namespace)
		}
	case is[*serviceerror.InvalidArgument](probe):
		_, err := temporal.OperatorService().AddSearchAttributes(ctx, &operatorservice.AddSearchAttributesRequest{
			Namespace: namespace, SearchAttributes: attributes,
		})
		if err != nil && !is[*serviceerror.AlreadyExists](err) {
			return advise(err, fmt.Sprint("add the search attributes ", attributes))
		}
	}
	return probe
}

func advise(err error, task string) error {
	if is[*serviceerror.PermissionDenied](err) || is[*serviceerror.Unimplemented](err) {
		return fmt.Errorf("%s yourself, since Guildhall may not: %w", task, err)
	}
	return err
}

func is[E error](err error) bool {
	_, ok := errors.AsType[E](err)
	return ok
}

// quiet drops the SDK's narration of its own routine.
type quiet struct{ slog.Handler }

func (q quiet) Enabled(ctx context.Context, level slog.Level) bool {
	return level >= slog.LevelWarn && q.Handler.Enabled(ctx, level)
}

// Handle drops what the SDK calls an error when a worker stops in the middle of an activity, which is then retried.
func (q quiet) Handle(ctx context.Context, record slog.Record) error {
	if strings.HasSuffix(record.Message, context.Canceled.Error()) {
		return nil
	}
	return q.Handler.Handle(ctx, record)
}

func (q quiet) WithAttrs(attrs []slog.Attr) slog.Handler { return quiet{q.Handler.WithAttrs(attrs)} }
