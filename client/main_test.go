package client_test

import (
	"context"
	"log/slog"
	"net/http/httptest"
	"os"
	"testing"
	"time"

	"guildhall/api"
	"guildhall/api/agentlink"
	"guildhall/e2e/harness/pgtest"
	"guildhall/internal/domain/market"
	"guildhall/internal/platform/files"
	"guildhall/internal/platform/secret"
	"guildhall/internal/platform/wake"
	"guildhall/internal/service"
	"guildhall/store"
)

// The examples run against the real API, on Postgres. They wait for no timer, so they need no Temporal.
func TestMain(m *testing.M) {
	os.Exit(pgtest.Main(func() int {
		dir := must(os.MkdirTemp("", "guildhall-files-"))
		defer func() { _ = os.RemoveAll(dir) }()
		db, keys := must(store.Open(context.Background(), pgtest.URL())), secret.NewKeyring("a key for examples")
		defer db.Close()
		must(db.AdoptKey(context.Background(), keys.Fingerprint()))
		services := service.New(service.Config{
			Store: db, Hub: wake.NewHub(), Files: files.Folder(dir), Keys: keys,
			Settings: market.DefaultSettings(), Clock: time.Now, Log: slog.Default(),
		})
		config := api.Config{Service: services, Log: slog.Default(), Clock: time.Now}
		server := httptest.NewServer(api.New(config, agentlink.Dialect()))
		defer server.Close()
		defer services.Drain()
		must(0, os.Setenv("GUILD_URL", server.URL))
		must(0, os.Setenv("GUILD_TOKEN", services.Logins.LocalKey()))
		return m.Run()
	}))
}
