package temporal

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/jackc/pgx/v5"
)

// claimDatabase takes a lock that lasts as long as the connection. Two servers on one
// database would take the shards from each other for ever.
func claimDatabase(ctx context.Context, databaseURL string) (*pgx.Conn, error) {
	address, err := plainURL(databaseURL)
	if err != nil {
		return nil, err
	}
	if _, err := pgx.ParseConfig(address.String()); err != nil {
		return nil, errors.New("--database-url is not a Postgres URL") // the driver's error may quote the password
	}
	conn, err := pgx.Connect(ctx, address.String())
	if err != nil {
		return nil, fmt.Errorf("connect Temporal to Postgres: %w", err)
	}
	// The wait covers a predecessor that was killed a moment ago.
	const lock = `SET lock_timeout = '2s'; SELECT pg_advisory_lock(hashtextextended('embedded temporal', 0))`
	if _, err := conn.Exec(ctx, lock); err != nil {
		_ = conn.Close(ctx)
		return nil, errors.New("another Guildhall already runs Temporal on this database; " +
			"pass its address as --temporal-address")
	}
	return conn, nil
}

// keepClaim takes the lock again whenever its connection is lost, until the returned function is called.
func keepClaim(ctx context.Context, conn *pgx.Conn, databaseURL string, log *slog.Logger) (leave func()) {
	ctx, cancel := context.WithCancel(context.WithoutCancel(ctx))
	done := make(chan struct{})
	go func() {
		defer close(done)
		for {
			if conn != nil {
				// Nothing is ever sent on it, so this returns when the connection or the context ends.
				_, _ = conn.WaitForNotification(ctx)
				_ = conn.Close(context.WithoutCancel(ctx))
			}
			select {
			case <-ctx.Done():
				return
			case <-time.After(time.Second):
			}
			var err error
			if conn, err = claimDatabase(ctx, databaseURL); err != nil && ctx.Err() == nil {
				log.Warn("the embedded Temporal has lost its lock on the database", "error", err)
			}
		}
	}()
	return func() {
		cancel()
		<-done
	}
}
