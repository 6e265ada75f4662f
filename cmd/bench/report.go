package main

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"time"
)

var began = time.Now()

func progress(format string, args ...any) {
	fmt.Fprintf(os.Stderr, "[%4.0fs] %s\n", time.Since(began).Seconds(), fmt.Sprintf(format, args...))
}

// report is a Markdown table.
type report struct{ rows []string }

func (r *report) String() string {
	return "| Work | Measured | Target | |\n|---|---|---|---|\n" + strings.Join(r.rows, "\n") + "\n"
}

func (r *report) add(work, measured, target string, met bool) {
	verdict := map[bool]string{true: "met", false: "**missed**"}[met]
	if target == "" {
		verdict = ""
	}
	r.rows = append(r.rows, fmt.Sprintf("| %s | %s | %s | %s |", work, measured, target, verdict))
	progress("%s: %s %s", work, measured, verdict)
}

// latency adds a p95, against a target unless that is zero.
func (r *report) latency(work string, times samples, target time.Duration) {
	goal := ""
	if target > 0 {
		goal = "p95 ≤ " + milliseconds(target)
	}
	r.add(work, fmt.Sprintf("p95 %s, median %s", milliseconds(times.percentile(95)), milliseconds(times.percentile(50))), goal, times.percentile(95) <= target)
}

func milliseconds(d time.Duration) string { return fmt.Sprintf("%.3g ms", d.Seconds()*1000) }

type samples []time.Duration

func (s samples) percentile(p int) time.Duration {
	return slices.Sorted(slices.Values(s))[(len(s)*p+99)/100-1]
}

// take times one call.
func (s *samples) take(call func() error) error {
	started := time.Now()
	err := call()
	*s = append(*s, time.Since(started))
	return err
}

// repeat makes a call back to back for a while, after a few that warm the caches.
func repeat(duration time.Duration, call func(i int) error) (times samples, err error) {
	const warmUp = 20
	for i, end := 0, time.Now().Add(duration); err == nil && (i <= warmUp || time.Now().Before(end)); i++ {
		err = times.take(func() error { return call(i) })
	}
	return times[min(warmUp, len(times)-1):], err
}
