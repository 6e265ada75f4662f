// Package pgtest gives each test a database of its own on one Postgres server for each test package.
package pgtest

import (
	"context"
	"fmt"
	"log/slog"
	"net/url"
	"os"
	"sync/atomic"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/require"

	"guildhall/internal/platform/postgres"
)

var (
	server    *postgres.Server
	databases atomic.Int64
)

// Main runs a package's tests with a server up, and returns their exit code.
func Main(run func() int) int {
	dir, err := os.MkdirTemp("", "guildhall-test-")
	if err == nil {
		defer func() { _ = os.RemoveAll(dir) }()
		server, err = postgres.Start(context.Background(), postgres.Config{
			Dir:      dir,
			Password: "only-for-tests",
			Log:      slog.Default(),
			Settings: []string{"fsync=off", "max_connections=400"},
		})
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		return 1
	}
	defer server.Stop()
	return run()
}

// URL returns the address of the server's first database.
func URL() string { return server.URL() }

// NewDatabase returns the address of an empty database, which is dropped after the test.
func NewDatabase(t testing.TB) string {
	t.Helper()
	name := fmt.Sprintf("test_%d", databases.Add(1))
	Exec(t, URL(), "CREATE DATABASE "+name)
	t.Cleanup(func() { Exec(t, URL(), "DROP DATABASE "+name+" WITH (FORCE)") })
	address, err := url.Parse(URL())
	require.NoError(t, err)
	address.Path = name
	return address.String()
}

// Try runs SQL behind the program's back, and returns its error.
func Try(t testing.TB, databaseURL, sql string, args ...any) (err error) {
	t.Helper()
	with(t, databaseURL, func(ctx context.Context, conn *pgx.Conn) { _, err = conn.Exec(ctx, sql, args...) })
	return err
}

// Exec is Try for SQL that must succeed.
func Exec(t testing.TB, databaseURL, sql string, args ...any) {
	t.Helper()
	require.NoError(t, Try(t, databaseURL, sql, args...))
}

// Value reads one value.
func Value[T any](t testing.TB, databaseURL, sql string, args ...any) (value T) {
	t.Helper()
	with(t, databaseURL, func(ctx context.Context, conn *pgx.Conn) {
		require.NoError(t, conn.QueryRow(ctx, sql, args...).Scan(&value))
	})
	return value
}

// Dump returns the rows of every table in the public schema as text, without what changes by itself.
func Dump(t testing.TB, databaseURL string) string {
	t.Helper()
	return Value[string](t, databaseURL, `
		SELECT string_agg(
			query_to_xml(
				format($$SELECT jsonb_path_query_array(to_jsonb(t) - 'served_at', '$.*')::text FROM %I t ORDER BY 1$$,
					tablename),
				false, false, ''
			)::text,
			'' ORDER BY tablename)
		FROM pg_tables WHERE schemaname = 'public' AND tablename <> 'outbox'`)
}

// with does not use the test's context, which has ended by the time of its clean-up.
func with(t testing.TB, databaseURL string, use func(context.Context, *pgx.Conn)) {
	t.Helper()
	ctx := context.Background()
	conn, err := pgx.Connect(ctx, databaseURL)
	require.NoError(t, err)
	defer func() { _ = conn.Close(ctx) }()
	use(ctx, conn)
}
