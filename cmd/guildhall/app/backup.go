package app

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"guildhall/internal/platform/backup"
	"guildhall/internal/platform/postgres"
	"guildhall/internal/platform/secret"
	"guildhall/store"
)

// Installation is the flags that say where a market is kept, as they are for `guildhall serve`.
type Installation struct {
	Data        string `placeholder:"DIR" help:"The data folder. Default: a per-user data folder."`
	DatabaseURL string `placeholder:"URL" help:"Your own Postgres, in place of the embedded one."`
	FilesURL    string `name:"files-url" placeholder:"URL" help:"The storage of files, if it is not the data folder."`
	AdminKey    string `placeholder:"KEY" help:"The admin key, if it is not in the data folder."`
	SecretKey   string `placeholder:"KEY" help:"The secret key, if it is not in the data folder."`
}

func (i Installation) app(log *slog.Logger) (a *App, err error) {
	a = &App{config: Config{Data: i.Data, DatabaseURL: i.DatabaseURL, FilesURL: i.FilesURL, Log: log}}
	a.folder, err = openFolder(i.Data)
	return a, err
}

// keys returns those that are given or stored, and generates none.
func (i Installation) keys(data folder) backup.Keys {
	return backup.Keys{
		Secret: cmp.Or(i.SecretKey, data.storedKey(secretKeyFile)),
		Admin:  cmp.Or(i.AdminKey, data.storedKey(adminKeyFile)),
	}
}

// Backup writes an installation to a file, whether it is running or not.
func Backup(ctx context.Context, from Installation, path string, log *slog.Logger) error {
	a, err := from.app(log)
	if err != nil {
		return err
	}
	defer a.Stop()
	if err := a.reachPostgres(ctx); err != nil {
		return err
	}
	dump, err := store.OpenDump(ctx, a.config.DatabaseURL)
	if err != nil {
		return explainDatabase(err)
	}
	defer dump.Close(ctx)

	keys := from.keys(a.folder)
	if fingerprint, err := dump.KeyFingerprint(ctx); err != nil {
		return err
	} else if !bytes.Equal(fingerprint, secret.NewKeyring(keys.Secret).Fingerprint()) {
		return errors.New("a backup needs this database's secret key; " +
			"pass it as --secret-key, or the folder that has it as --data")
	}
	content, err := a.folder.files(ctx, from.FilesURL)
	if err != nil {
		return err
	}
	return backup.Write(ctx, path, backup.Market{Rows: dump, Files: content}, keys, time.Now())
}

// reachPostgres uses the embedded server of a Guildhall that is running, or else starts it.
func (a *App) reachPostgres(ctx context.Context) (err error) {
	if a.config.DatabaseURL != "" {
		return nil
	}
	password := a.folder.storedKey(postgresPasswordFile)
	if password == "" {
		return fmt.Errorf("%s has no database that you can read; "+
			"pass the installation's --data or --database-url", a.folder)
	}
	if err = a.claimFolder(ctx); errors.Is(err, errInUse) {
		a.config.DatabaseURL, err = postgres.RunningURL(a.folder.path("postgres"), password)
		return err
	} else if err != nil {
		return err
	}
	return a.startPostgres(ctx)
}

// Restore loads a backup into an installation that has never run, and puts its keys in the data folder.
// It returns when the backup was taken.
func Restore(ctx context.Context, into Installation, path string, log *slog.Logger) (time.Time, error) {
	file, err := backup.Open(path)
	if err != nil {
		return time.Time{}, err
	}
	defer file.Close()
	a, err := into.app(log)
	if err != nil {
		return time.Time{}, err
	}
	if present := into.keys(a.folder).Secret; present != "" && present != file.Keys.Secret {
		return time.Time{}, errors.New("this installation has another secret key than the backup's; " +
			"pass an empty folder as --data, and no --secret-key")
	}
	defer a.Stop()
	if _, err := a.start(ctx, a.claimFolder, a.startPostgres); err != nil {
		return time.Time{}, err
	}
	return file.TakenAt, a.load(ctx, file)
}

func (a *App) load(ctx context.Context, file *backup.File) error {
	dump, err := store.OpenDump(ctx, a.config.DatabaseURL)
	if err != nil {
		return explainDatabase(err)
	}
	defer dump.Close(ctx)
	content, err := a.folder.files(ctx, a.config.FilesURL)
	if err != nil {
		return err
	}
	if err := file.Load(ctx, backup.Market{Rows: dump, Files: content}); errors.Is(err, store.ErrNotEmpty) {
		return fmt.Errorf("%w, which a restore never overwrites; "+
			"pass an empty folder as --data, or an empty database", err)
	} else if err != nil {
		return err
	}
	// The keys come before the commit, so that no crash leaves data without them.
	for name, key := range map[string]string{secretKeyFile: file.Keys.Secret, adminKeyFile: file.Keys.Admin} {
		if key == "" {
			continue
		}
		if err := writeOnce(a.folder.path("keys", name), key+"\n"); err != nil {
			return a.folder.unusable(err)
		}
	}
	return dump.Commit(ctx)
}
