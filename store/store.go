// Package store keeps the market in Postgres.
//
// Transactions take their locks in one order: an idempotency key, an account's roster, the
// acting agent, workers by ID, tasks by ID (each guards all that is attached to it) or a webhook,
// an account's standing or its open tasks, a schedule, an account's planning, plans by ID, files by ID, an agent's
// record, balances by account ID, and the mailboxes by account ID. In the community, the acting agent is followed by
// its account's rooms, an article or a room, a quota, the mailboxes, and last the shared notices.
package store

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgtype"
	"github.com/jackc/pgx/v5/pgxpool"
)

// Store is a pool of connections. Its own queries each run alone, outside any transaction.
type Store struct {
	Queries
	pool         *pgxpool.Pool
	disk         disk
	stopWatching func()
}

// Queries are the statements that work both inside and outside a transaction.
type Queries struct{ db querier }

type querier interface {
	Exec(ctx context.Context, sql string, args ...any) (pgconn.CommandTag, error)
	Query(ctx context.Context, sql string, args ...any) (pgx.Rows, error)
	QueryRow(ctx context.Context, sql string, args ...any) pgx.Row
	SendBatch(ctx context.Context, batch *pgx.Batch) pgx.BatchResults
}

const defaultPoolSize = 16

// ErrBadURL stands in for the driver's own error, which may quote the password.
var ErrBadURL = errors.New("not a Postgres URL such as postgres://user:password@host:5432/database")

// Open connects to Postgres and brings the schema up to date.
func Open(ctx context.Context, url string) (*Store, error) {
	config, err := parseURL(url, ConnectionLimits())
	if err != nil {
		return nil, err
	}
	if !strings.Contains(url, "pool_max_conns") {
		config.MaxConns = defaultPoolSize
	}
	s, watched := &Store{}, &wires{open: map[*wire]bool{}}
	config.ConnConfig.OnPgError = s.disk.noting(config.ConnConfig.OnPgError)
	// Only the pool's own connections are watched: one that listens is meant to wait.
	config.BeforeConnect = func(_ context.Context, conn *pgx.ConnConfig) error {
		conn.DialFunc = watched.through(conn.DialFunc)
		return nil
	}
	config.AfterConnect = func(ctx context.Context, conn *pgx.Conn) error {
		conn.TypeMap().RegisterType(&pgtype.Type{
			Name: "timestamptz", OID: pgtype.TimestamptzOID, Codec: &pgtype.TimestamptzCodec{ScanLocation: time.UTC},
		})
		return noteBackend(ctx, conn)
	}
	if s.pool, err = pgxpool.NewWithConfig(ctx, config); err != nil {
		return nil, fmt.Errorf("open the connection pool: %w", err)
	}
	s.Queries = Queries{s.pool}
	if err := s.migrate(ctx); err != nil {
		s.pool.Close()
		return nil, err
	}
	s.stopWatching = watch(ctx, s.pool, watched)
	return s, nil
}

// Close waits for the connections in use and closes them all.
func (s *Store) Close() {
	s.pool.Close()
	s.stopWatching()
}

// Ping checks that Postgres answers.
func (s *Store) Ping(ctx context.Context) error { return s.pool.Ping(ctx) }

// PoolStat describes the connections.
func (s *Store) PoolStat() *pgxpool.Stat { return s.pool.Stat() }

// InUse reports whether any connection is at work this instant.
func (s *Store) InUse() bool { return s.pool.Stat().AcquiredConns() > 0 }

// Unreachable reports whether an error means that Postgres is down or cut off.
func Unreachable(err error) bool {
	if failure, ok := errors.AsType[*pgconn.PgError](err); ok {
		const connectionClass, shutdownClass, tooManyConnections, idleTooLong = "08", "57P", "53300", "25P03"
		return strings.HasPrefix(failure.Code, connectionClass) ||
			strings.HasPrefix(failure.Code, shutdownClass) ||
			failure.Code == tooManyConnections || failure.Code == idleTooLong
	}
	_, dialing := errors.AsType[*pgconn.ConnectError](err)
	_, network := errors.AsType[*net.OpError](err)
	lost := errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, pgconn.ErrConnClosed)
	return dialing || network || lost || pgconn.SafeToRetry(err)
}

func violates(err error, constraint string) bool {
	failure, ok := errors.AsType[*pgconn.PgError](err)
	return ok && failure.ConstraintName == constraint
}

// orMissing swaps "no rows" for a refusal.
func orMissing(err, refusal error) error {
	if errors.Is(err, pgx.ErrNoRows) {
		return refusal
	}
	return err
}
