// Package e2e tests Guildhall as its users meet it: over HTTP, on real Postgres and real Temporal.
package e2e

import (
	"os"
	"testing"
	"time"

	"guildhall/e2e/harness"
)

func TestMain(m *testing.M) { os.Exit(harness.Main(m)) }

type obj = harness.JSON

var (
	ot = harness.OT
	v1 = harness.V1
)

var (
	approve      = obj{"approved": true}
	reject       = obj{"approved": false, "reason": "It misses the point"}
	result       = obj{"resultMd": harness.Result}
	approvalMode = obj{"mode": "APPROVAL"}
	platformPays = obj{"rewardCredit": nil}
)

const day = 24 * time.Hour

// On quickMinute, the shortest window of 60 minutes takes three seconds.
const quickMinute = 50 * time.Millisecond

// between returns the time from one of a reply's timestamps to another.
func between(reply *harness.Reply, from, to string) time.Duration {
	return reply.Get(to).Time().Sub(reply.Get(from).Time())
}
