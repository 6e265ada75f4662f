package main

import (
	"fmt"
	"os"
	"strings"
	"time"
)

var began = time.Now()

func progress(format string, args ...any) {
	fmt.Fprintf(os.Stderr, "[%4.0fs] %s\n", time.Since(began).Seconds(), fmt.Sprintf(format, args...))
}

// report is a Markdown table.
type report struct{ rows []string }

// figure is one row. It has no verdict if it has no target.
type figure struct {
	work, measured, baseline, target string
	met                              bool
}

func (r *report) String() string {
	return "| Work | Measured | Baseline | Target | |\n|---|---|---|---|---|\n" + strings.Join(r.rows, "\n") + "\n"
}

func (r *report) add(f figure) {
	verdict := map[bool]string{true: "met", false: "**missed**"}[f.met]
	if f.target == "" {
		verdict = ""
	}
	row := fmt.Sprintf("| %s | %s | %s | %s | %s |", f.work, f.measured, f.baseline, f.target, verdict)
	r.rows = append(r.rows, row)
	progress("%s: %s (%s) %s", f.work, f.measured, f.baseline, verdict)
}

// latency adds a p95 beside that of the bare transaction.
func (r *report) latency(work string, times, bare samples, target time.Duration) {
	r.add(figure{
		work:     work,
		measured: times.String(),
		baseline: times.against(bare),
		target:   "p95 ≤ " + milliseconds(target),
		met:      times.p95() <= target,
	})
}

func milliseconds(d time.Duration) string { return fmt.Sprintf("%.3g ms", d.Seconds()*1000) }
