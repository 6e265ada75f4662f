package store

import (
	"context"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"
)

// A transaction reads and writes by key, so one plan suits all values. Left to itself, Postgres
// would plan each statement five times more on every connection, and again after each ANALYZE.
var opening = []string{`BEGIN`, planOnce}

const planOnce = `SELECT set_config('plan_cache_mode', 'force_generic_plan', true)`

// lateBegin is a connection that begins its transaction in the same round trip as its first batch.
type lateBegin struct {
	*pgxpool.Conn
	begun bool
	// failed is why the transaction could not begin.
	failed error
}

// SendBatch must be followed by Close, and not by reading the results in turn.
func (c *lateBegin) SendBatch(ctx context.Context, batch *pgx.Batch) pgx.BatchResults {
	if c.begun {
		return c.Conn.SendBatch(ctx, batch)
	}
	c.begun = true
	whole := &pgx.Batch{}
	for _, sql := range opening {
		whole.Queue(sql)
	}
	whole.QueuedQueries = append(whole.QueuedQueries, batch.QueuedQueries...)
	return firstBatch{c.Conn.SendBatch(ctx, whole), c}
}

// firstBatch notices if the batch failed before its BEGIN took effect.
type firstBatch struct {
	pgx.BatchResults
	conn *lateBegin
}

func (b firstBatch) Close() error {
	const idle = 'I'
	err := b.BatchResults.Close()
	if err != nil && b.conn.Conn.Conn().PgConn().TxStatus() == idle {
		b.conn.begun, b.conn.failed = false, err
	}
	return err
}

// begin closes the connection if it fails, so that no statement can run outside the transaction.
func (c *lateBegin) begin(ctx context.Context) {
	if !c.begun && c.SendBatch(ctx, &pgx.Batch{}).Close() != nil {
		_ = c.Conn.Conn().Close(ctx)
	}
}

func (c *lateBegin) Exec(ctx context.Context, sql string, args ...any) (pgconn.CommandTag, error) {
	c.begin(ctx)
	return c.Conn.Exec(ctx, sql, args...)
}

func (c *lateBegin) Query(ctx context.Context, sql string, args ...any) (pgx.Rows, error) {
	c.begin(ctx)
	return c.Conn.Query(ctx, sql, args...)
}

func (c *lateBegin) QueryRow(ctx context.Context, sql string, args ...any) pgx.Row {
	c.begin(ctx)
	return c.Conn.QueryRow(ctx, sql, args...)
}

// end sends COMMIT or ROLLBACK. The pool drops a connection that is still in a transaction after that.
func (c *lateBegin) end(ctx context.Context, sql string) error {
	defer c.Release()
	if !c.begun || c.failed != nil {
		return c.failed
	}
	tag, err := c.Conn.Exec(ctx, sql)
	if err == nil && tag.String() != sql {
		return pgx.ErrTxCommitRollback
	}
	return err
}
