package store

import (
	"bytes"
	"context"
	"embed"
	"fmt"
	"io/fs"

	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/jackc/tern/v2/migrate"
)

//go:embed migrations/*.sql
var migrations embed.FS

// migrate is safe to run from several processes at once: tern holds an advisory lock.
func (s *Store) migrate(ctx context.Context) error {
	return s.pool.AcquireFunc(ctx, func(conn *pgxpool.Conn) error {
		if encoding := conn.Conn().PgConn().ParameterStatus("server_encoding"); encoding != "UTF8" {
			return fmt.Errorf("the database's encoding is %s; create one with ENCODING 'UTF8'", encoding)
		}
		migrator, err := migrate.NewMigrator(ctx, conn.Conn(), "guildhall_schema_version")
		if err != nil {
			return fmt.Errorf("prepare migrations: %w", err)
		}
		files, err := fs.Sub(migrations, "migrations")
		if err != nil {
			return err
		}
		if err := migrator.LoadMigrations(files); err != nil {
			return fmt.Errorf("load migrations: %w", err)
		}
		stored, err := migrator.GetCurrentVersion(ctx)
		if err != nil {
			return fmt.Errorf("read the schema version: %w", err)
		}
		if known := len(migrator.Migrations); int(stored) > known {
			return fmt.Errorf("the database has schema version %d and this program knows only %d; run a newer Guildhall", stored, known)
		}
		if err := migrator.Migrate(ctx); err != nil {
			return fmt.Errorf("migrate: %w", err)
		}
		return nil
	})
}

// AdoptKey records the fingerprint of the first secret key that it sees, and reports
// whether this one is the same.
func (q Queries) AdoptKey(ctx context.Context, fingerprint []byte) (bool, error) {
	var stored []byte
	err := q.db.QueryRow(ctx, `
		INSERT INTO installation (key_fingerprint) VALUES ($1)
		ON CONFLICT (only_row) DO UPDATE SET only_row = true
		RETURNING key_fingerprint`, fingerprint).Scan(&stored)
	return bytes.Equal(stored, fingerprint), err
}
