package metrics

import (
	"context"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"guildhall/store"
)

func describe(name, help string, labels ...string) *prometheus.Desc {
	return prometheus.NewDesc(namespace+"_"+name, help, labels, nil)
}

var (
	databaseUp  = describe("database_up", "1 if Postgres answered this scrape.")
	backlogRows = describe("relay_backlog",
		"Subjects whose workflows have yet to hear of a change, across all processes.")
	backlogAge  = describe("relay_backlog_age_seconds", "How long the oldest of them has waited.")
	connections = describe("pool_connections", "Connections to Postgres.", "state")
	poolSize    = describe("pool_size", "The most connections that the pool may have.")
	poolWaits   = describe("pool_waits_total", "Times that no connection was free.")
	poolWaited  = describe("pool_wait_seconds_total", "Time spent waiting for one.")
)

type database struct{ db *store.Store }

func (database) Describe(out chan<- *prometheus.Desc) {
	all := []*prometheus.Desc{databaseUp, backlogRows, backlogAge, connections, poolSize, poolWaits, poolWaited}
	for _, desc := range all {
		out <- desc
	}
}

func (d database) Collect(out chan<- prometheus.Metric) {
	gauge := func(desc *prometheus.Desc, value float64, labels ...string) {
		out <- prometheus.MustNewConstMetric(desc, prometheus.GaugeValue, value, labels...)
	}
	pool := d.db.PoolStat()
	gauge(connections, float64(pool.AcquiredConns()), "busy")
	gauge(connections, float64(pool.IdleConns()), "idle")
	gauge(poolSize, float64(pool.MaxConns()))
	out <- prometheus.MustNewConstMetric(poolWaits, prometheus.CounterValue, float64(pool.EmptyAcquireCount()))
	out <- prometheus.MustNewConstMetric(poolWaited, prometheus.CounterValue, pool.EmptyAcquireWaitTime().Seconds())

	ctx, cancel := context.WithTimeout(context.Background(), 3*time.Second)
	defer cancel()
	backlog, err := d.db.Backlog(ctx)
	if err != nil {
		gauge(databaseUp, 0)
		return
	}
	gauge(databaseUp, 1)
	gauge(backlogRows, float64(backlog.Rows))
	gauge(backlogAge, backlog.Oldest.Seconds())
}
