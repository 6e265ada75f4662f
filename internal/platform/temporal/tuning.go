package temporal

import (
	"time"

	"go.temporal.io/server/common/dynamicconfig"
)

// tuning suits one small server in place of a cluster.
var tuning = dynamicconfig.StaticClient{
	dynamicconfig.MatchingNumTaskqueueReadPartitions.Key():  1,
	dynamicconfig.MatchingNumTaskqueueWritePartitions.Key(): 1,
	dynamicconfig.NamespaceCacheRefreshInterval.Key():       500 * time.Millisecond,
	// Timers due sooner than this are put off until then.
	dynamicconfig.TimerProcessorMaxTimeShift.Key():   100 * time.Millisecond,
	dynamicconfig.HistoryCacheHostLevelMaxSize.Key(): 4000,
	// The UI spends several queries on each page, and the default of 10 a second is shared with the reconciler.
	dynamicconfig.FrontendMaxNamespaceVisibilityRPSPerInstance.Key(): 50,
}

// setUpTime is how long after its start a server expects a namespace to be made.
const setUpTime = 10 * time.Second

var uncached = dynamicconfig.StaticClient{dynamicconfig.ForceSearchAttributesCacheRefreshOnRead.Key(): true}

// settings is the tuning, and at first no cache of search attributes, so that new ones work
// at once. Staying without it would cost some fifteen queries for every workflow.
type settings struct{ cacheFrom time.Time }

func newSettings(cfg Config) settings {
	if cfg.ManyNamespaces {
		return settings{time.Now().AddDate(1, 0, 0)}
	}
	return settings{time.Now().Add(setUpTime)}
}

func (s settings) GetValue(key dynamicconfig.Key) []dynamicconfig.ConstrainedValue {
	if value := uncached.GetValue(key); len(value) > 0 && time.Now().Before(s.cacheFrom) {
		return value
	}
	return tuning.GetValue(key)
}
