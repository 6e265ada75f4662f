package store

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"
)

// Dump is a connection for copying a whole market out or in. It leaves the schema at whatever version it has.
type Dump struct {
	Queries
	conn *pgx.Conn
}

// Layout is what a dump has besides rows. Its JSON is a stored format.
type Layout struct {
	SchemaVersion int32 `json:"schemaVersion"`
	// Tables come after those that they refer to.
	Tables    []Table          `json:"tables"`
	Sequences map[string]int64 `json:"sequences"`
}

// Table names the columns that are stored, and not computed.
type Table struct {
	Name    string   `json:"name"`
	Columns []string `json:"columns"`
}

func (t Table) sql() string {
	columns := make([]string, len(t.Columns))
	for i, column := range t.Columns {
		columns[i] = pgx.Identifier{column}.Sanitize()
	}
	return pgx.Identifier{t.Name}.Sanitize() + " (" + strings.Join(columns, ", ") + ")"
}

// The reasons that a database cannot be copied from, or into.
var (
	ErrNoMarket = errors.New("this database has no market in it")
	ErrNotEmpty = errors.New("this database already has a market in it")
)

// OpenDump connects to Postgres.
func OpenDump(ctx context.Context, url string) (*Dump, error) {
	limits := ConnectionLimits()
	// A restore keeps its transaction open for as long as the files take.
	limits[idleTransaction] = "0"
	config, err := parseURL(url, limits)
	if err != nil {
		return nil, err
	}
	// The text of rows must not depend on one server's settings.
	maps.Copy(config.ConnConfig.RuntimeParams, map[string]string{"DateStyle": "ISO", "client_encoding": "UTF8"})
	conn, err := pgx.ConnectConfig(ctx, config.ConnConfig)
	return &Dump{Queries{conn}, conn}, err
}

// Close ends the connection, and undoes a load that was not committed.
func (d *Dump) Close(ctx context.Context) { _ = d.conn.Close(ctx) }

// KeyFingerprint returns that of the installation's secret key.
func (d *Dump) KeyFingerprint(ctx context.Context) ([]byte, error) {
	made, err := one(ctx, d.Queries, value[bool], `SELECT to_regclass('installation') IS NOT NULL`)
	if err != nil {
		return nil, err
	}
	if !made {
		return nil, ErrNoMarket
	}
	fingerprint, err := one(ctx, d.Queries, value[[]byte], `SELECT key_fingerprint FROM installation`)
	return fingerprint, orMissing(err, ErrNoMarket)
}

const tablesInOrder = `
	WITH RECURSIVE own AS (` + ownRelations + `), depths (id, depth) AS (
		SELECT oid, 0 FROM own
		UNION
		SELECT conrelid, depth + 1
		FROM depths
		JOIN pg_constraint ON confrelid = id AND conrelid <> id AND depth < 100
		JOIN own ON own.oid = conrelid
	)
	SELECT relname::text, ARRAY(
		SELECT attname::text
		FROM pg_attribute
		WHERE attrelid = id AND attnum > 0 AND NOT attisdropped AND attgenerated = ''
		ORDER BY attnum
	)
	FROM depths
	JOIN pg_class ON oid = id
	GROUP BY id, relname
	ORDER BY max(depth), relname`

const sequenceValues = `
	SELECT coalesce(jsonb_object_agg(sequencename, last_value), '{}')
	FROM pg_sequences
	WHERE schemaname = current_schema() AND last_value IS NOT NULL AND sequencename IN (` + ownSequences + `)`

// Export writes the market's tables as of one instant, in the text format of COPY. Requests go on meanwhile.
func (d *Dump) Export(ctx context.Context, create func(Table) (io.Writer, error)) (layout Layout, err error) {
	if _, err := d.db.Exec(ctx, `BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY`); err != nil {
		return layout, err
	}
	if layout, err = d.layout(ctx); err != nil {
		return layout, err
	}
	for _, table := range layout.Tables {
		rows, err := create(table)
		if err == nil {
			_, err = d.conn.PgConn().CopyTo(ctx, rows, "COPY "+table.sql()+" TO STDOUT")
		}
		if err != nil {
			return layout, err
		}
	}
	return layout, nil
}

func (d *Dump) layout(ctx context.Context) (layout Layout, err error) {
	if err := d.db.QueryRow(ctx, `SELECT version FROM `+versionTable).Scan(&layout.SchemaVersion); err != nil {
		return layout, err
	}
	own, err := ownTables(layout.SchemaVersion)
	if err != nil {
		return layout, err
	}
	if err := d.db.QueryRow(ctx, sequenceValues, own).Scan(&layout.Sequences); err != nil {
		return layout, err
	}
	tableFields := func(t *Table) []any { return []any{&t.Name, &t.Columns} }
	layout.Tables, err = collect(ctx, d.Queries, tableFields, tablesInOrder, own)
	return layout, err
}

// Import makes the schema as it was and loads the rows, for Commit to keep. The next Open brings them up to date.
// It passes over the tables and sequences of other applications, which release 1 put in its backups.
func (d *Dump) Import(ctx context.Context, layout Layout, open func(Table) (io.Reader, error)) error {
	_, err := d.KeyFingerprint(ctx)
	if err == nil {
		return ErrNotEmpty
	}
	if !errors.Is(err, ErrNoMarket) {
		return err
	}
	migrator, err := newMigrator(ctx, d.conn)
	if err != nil {
		return err
	}
	own, err := ownTables(layout.SchemaVersion)
	if err != nil {
		return err
	}
	present, err := migrator.GetCurrentVersion(ctx)
	if err != nil {
		return err
	}
	if present > layout.SchemaVersion {
		return ErrNotEmpty
	}
	if err := migrator.MigrateTo(ctx, layout.SchemaVersion); err != nil {
		return err
	}
	if err := renewSettings(ctx, d.conn); err != nil {
		return err
	}
	if _, err := d.db.Exec(ctx, `BEGIN`); err != nil {
		return err
	}
	for _, table := range layout.Tables {
		if !slices.Contains(own, table.Name) {
			continue
		}
		rows, err := open(table)
		if err == nil && table.Name == "rooms" {
			// The dump has its own copy of the permanent one, which a migration has just added.
			_, err = d.db.Exec(ctx, `DELETE FROM rooms`)
		}
		if err == nil {
			_, err = d.conn.PgConn().CopyFrom(ctx, rows, "COPY "+table.sql()+" FROM STDIN")
		}
		if err != nil {
			return fmt.Errorf("load %s: %w", table.Name, err)
		}
	}
	const setSequences = `
		SELECT setval(quote_ident(key), value::bigint)
		FROM jsonb_each_text($2)
		WHERE key IN (` + ownSequences + `)`
	_, err = d.db.Exec(ctx, setSequences, own, layout.Sequences)
	return err
}

// Commit keeps what Import loaded, and gives the planner its statistics.
func (d *Dump) Commit(ctx context.Context) error {
	_, err := d.db.Exec(ctx, `COMMIT; ANALYZE`)
	return err
}
