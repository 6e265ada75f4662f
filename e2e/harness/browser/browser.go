// Package browser drives a real Chromium for tests.
package browser

import (
	"context"
	"fmt"
	"os"
	"strings"
	"sync"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/e2e/harness"
)

// Browser is one tab. The test fails if a page throws, breaks its content policy or lacks a file.
type Browser struct {
	t   *testing.T
	ctx context.Context
	url string
}

// Start opens a tab for the site at a URL.
func Start(t *testing.T, url string) *Browser {
	t.Helper()
	program := harness.Need(t, "chromium", "chromium-browser", "google-chrome")
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(program),
		chromedp.WSURLReadTimeout(harness.Patience),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0),
		chromedp.Flag("disable-component-update", true),
		chromedp.Flag("disable-quic", true),
		// The pages must need nothing from the internet.
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
	)
	ctx, stop := chromedp.NewExecAllocator(context.Background(), options...)
	t.Cleanup(stop)
	ctx, closeTab := chromedp.NewContext(ctx)
	t.Cleanup(closeTab)
	require.NoError(t, chromedp.Do(ctx))

	var faults []string
	var mu sync.Mutex
	require.NoError(t, chromedp.Listen(ctx, func(event any) {
		mu.Lock()
		defer mu.Unlock()
		switch event := event.(type) {
		case *runtime.EventExceptionThrown:
			faults = append(faults, fmt.Sprintf("%+v", event.ExceptionDetails))
		case *log.EventEntryAdded:
			if event.Entry.Level == log.EntryLevelError {
				faults = append(faults, event.Entry.URL+": "+event.Entry.Text)
			}
		}
	}))
	t.Cleanup(func() {
		mu.Lock()
		defer mu.Unlock()
		assert.Empty(t, faults)
	})
	return &Browser{t, ctx, url}
}

func run[T any](b *Browser, action chromedp.Action[T]) T {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, harness.Patience)
	defer cancel()
	value, err := chromedp.Run(ctx, action)
	require.NoError(b.t, err)
	return value
}

// Open goes to a path.
func (b *Browser) Open(path string) {
	b.t.Helper()
	run(b, chromedp.Navigate(b.url+path))
}

// Type presses keys in a field. A tab moves on, and a carriage return sends the form.
func (b *Browser) Type(selector, keys string) {
	b.t.Helper()
	run(b, chromedp.SendKeys(chromedp.CSS(selector), keys))
}

// Click clicks an element once it shows.
func (b *Browser) Click(selector string) {
	b.t.Helper()
	run(b, chromedp.Click(chromedp.CSS(selector)))
}

// Read evaluates an expression to a string.
func (b *Browser) Read(expression string) string {
	b.t.Helper()
	return run(b, chromedp.Evaluate[string]("String("+expression+")"))
}

// Await waits until a loaded page shows a text. It may be between two pages meanwhile.
func (b *Browser) Await(text string) {
	b.t.Helper()
	harness.Eventually(b.t, "the page shows "+text, func() bool {
		const loadedText = `document.readyState == "complete" ? document.body.innerText : ""`
		shown, _ := chromedp.Run(b.ctx, chromedp.Evaluate[string](loadedText))
		return strings.Contains(shown, text)
	})
}

// Emulate sets the window's width, and a light or dark scheme.
func (b *Browser) Emulate(width int64, scheme string) {
	b.t.Helper()
	run(b, chromedp.EmulateViewport(width, 700))
	_, err := chromedp.Call(b.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
		Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}},
	})
	require.NoError(b.t, err)
}

// Screenshot saves the whole page as a PNG.
func (b *Browser) Screenshot(path string) {
	b.t.Helper()
	require.NoError(b.t, os.WriteFile(path, run(b, chromedp.FullScreenshot(100)), 0o600))
}
