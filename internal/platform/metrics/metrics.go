// Package metrics is what a process tells Prometheus.
package metrics

import (
	"net/http"
	"net/http/pprof"
	"strconv"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"guildhall/internal/domain/core"
	"guildhall/store"
)

const namespace = "guildhall"

// Metrics counts what happens, and reads the rest from the database when it is scraped.
type Metrics struct {
	registry           *prometheus.Registry
	requests           *prometheus.CounterVec
	duration, lateness *prometheus.HistogramVec
}

// New returns the metrics of a process that uses a store.
func New(db *store.Store) *Metrics {
	m := &Metrics{
		registry: prometheus.NewRegistry(),
		requests: prometheus.NewCounterVec(prometheus.CounterOpts{
			Namespace: namespace,
			Name:      "requests_total",
			Help:      "Requests answered.",
		}, []string{"route", "status"}),
		duration: prometheus.NewHistogramVec(prometheus.HistogramOpts{
			Namespace: namespace,
			Name:      "request_duration_seconds",
			Help:      "Time to answer, which for a held call or a stream includes its wait.",
			Buckets:   []float64{.001, .002, .005, .01, .025, .05, .1, .25, 1, 5, 30},
		}, []string{"route"}),
		lateness: prometheus.NewHistogramVec(prometheus.HistogramOpts{
			Namespace: namespace,
			Name:      "timer_lateness_seconds",
			Help:      "Time from a deadline until this process applied it.",
			Buckets:   []float64{.05, .1, .25, .5, 1, 2, 5, 10, 30, 60, 300},
		}, []string{"kind"}),
	}
	m.registry.MustRegister(m.requests, m.duration, m.lateness, database{db},
		collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	return m
}

// Request records one. The route is a pattern, and never a client's own text.
func (m *Metrics) Request(route string, status int, took time.Duration) {
	m.requests.WithLabelValues(route, strconv.Itoa(status)).Inc()
	m.duration.WithLabelValues(route).Observe(took.Seconds())
}

// Timer records a deadline that was applied.
func (m *Metrics) Timer(kind core.Kind, late time.Duration) {
	m.lateness.WithLabelValues(string(kind)).Observe(late.Seconds())
}

// Handler serves /metrics, and Go's profiles under /debug/pprof.
func (m *Metrics) Handler() http.Handler {
	mux := http.NewServeMux()
	mux.Handle("GET /metrics", promhttp.HandlerFor(m.registry, promhttp.HandlerOpts{}))
	// pprof.Cmdline is left out, since flags may hold secrets.
	mux.HandleFunc("GET /debug/pprof/", pprof.Index)
	mux.HandleFunc("GET /debug/pprof/profile", pprof.Profile)
	return mux
}
