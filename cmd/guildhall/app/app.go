// Package app wires the parts of Guildhall into one running program.
package app

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"guildhall/api"
	"guildhall/internal/platform/chain"
	"guildhall/internal/platform/chain/sandbox"
	"guildhall/internal/platform/mail"
	"guildhall/internal/platform/metrics"
	"guildhall/internal/platform/postgres"
	"guildhall/internal/platform/secret"
	"guildhall/internal/platform/wake"
	"guildhall/internal/platform/webhook"
	"guildhall/internal/service"
	"guildhall/store"
)

// App is a running Guildhall. An address is empty if this process does not serve it.
type App struct {
	URL, PublicURL, MetricsURL, TemporalAddress, UIURL string
	// DataDir is the data folder, and MailDir where mail goes when there is no SMTP server.
	DataDir, MailDir string
	// AdminKeyFile is empty if the key came from a flag.
	AdminKey, AdminKeyFile string
	// Sandbox is nil unless this is one.
	Sandbox *sandbox.Chain

	config  Config
	folder  folder
	store   *store.Store
	hub     *wake.Hub
	chain   *chain.Client
	metrics *metrics.Metrics
	service *service.Services

	listener, metricsListener, uiPort net.Listener
	temporalAddr, uiAddr              *net.TCPAddr
	workerReady                       atomic.Bool
	// stops undo the start, and run in reverse.
	stops []func()
}

// Start returns once the program is ready for requests. The context bounds only the start.
func Start(ctx context.Context, config Config) (*App, error) {
	if err := config.check(); err != nil {
		return nil, err
	}
	if config.Clock == nil {
		config.Clock = time.Now
	}
	config.Log = api.WithRequestIDs(config.Log)
	a := &App{config: config}
	return a.start(ctx,
		a.chooseSandboxFolder,
		a.claimFolder,
		a.startSandbox,
		a.claimPorts,
		a.startDatabase,
		a.connectChain,
		a.startService,
		a.startTemporal,
		a.startHTTP,
	)
}

func (a *App) start(ctx context.Context, steps ...func(context.Context) error) (*App, error) {
	for _, step := range steps {
		if err := step(ctx); err != nil {
			a.Stop()
			return nil, err
		}
	}
	return a, nil
}

// Stop finishes the requests in hand and shuts everything down.
func (a *App) Stop() {
	for _, stop := range slices.Backward(a.stops) {
		stop()
	}
	a.stops = nil
}

func (a *App) onStop(stop func()) { a.stops = append(a.stops, stop) }

// background runs loops until the program stops.
func (a *App) background(ctx context.Context, loops ...func(context.Context)) {
	ctx, cancel := context.WithCancel(context.WithoutCancel(ctx))
	var running sync.WaitGroup
	for _, loop := range loops {
		running.Go(func() { loop(ctx) })
	}
	a.onStop(func() {
		cancel()
		running.Wait()
	})
}

// claimFolder lets processes share a folder, for its keys, only if Postgres is not in it.
func (a *App) claimFolder(context.Context) (err error) {
	if a.folder, err = openFolder(a.config.Data); err != nil {
		return err
	}
	a.DataDir = a.folder.path()
	if a.config.DatabaseURL != "" {
		return nil
	}
	unlock, err := a.folder.lock()
	if err == nil {
		a.onStop(unlock)
	}
	return err
}

// startPostgres starts the embedded server, unless there is an outside one.
func (a *App) startPostgres(ctx context.Context) error {
	if a.config.DatabaseURL != "" {
		return nil
	}
	password, err := a.folder.key(postgresPasswordFile, "")
	if err != nil {
		return err
	}
	config := postgres.Config{Dir: a.folder.path("postgres"), Password: password, Log: a.config.Log}
	server, err := postgres.Start(ctx, config)
	if err != nil {
		return err
	}
	a.onStop(server.Stop)
	a.config.DatabaseURL = server.URL()
	return nil
}

func (a *App) startDatabase(ctx context.Context) (err error) {
	if err := a.startPostgres(ctx); err != nil {
		return err
	}
	if a.store, err = store.Open(ctx, a.config.DatabaseURL); err != nil {
		return explainDatabase(err)
	}
	a.onStop(a.store.Close)
	return nil
}

func explainDatabase(err error) error {
	switch {
	case errors.Is(err, store.ErrBadURL):
		return fmt.Errorf("--database-url is %w", err)
	case store.Unreachable(err):
		return fmt.Errorf("cannot connect to Postgres; "+
			"check that it is running and that --database-url is right: %w", err)
	}
	return err
}

func (a *App) startService(ctx context.Context) error {
	keys, err := a.loadKeys(ctx)
	if err != nil {
		return err
	}
	sender, err := a.mailSender()
	if err != nil {
		return err
	}
	forwardBug, err := a.bugForwarder()
	if err != nil {
		return err
	}
	content, err := a.folder.files(ctx, a.config.FilesURL)
	if err != nil {
		return err
	}
	a.hub, a.metrics = wake.NewHub(), metrics.New(a.store)
	if a.chain != nil {
		a.metrics.WatchScan(a.store, a.chain.Router, a.config.Clock)
	}
	a.background(ctx, func(ctx context.Context) { a.hub.Bridge(ctx, a.store, a.config.Log) })
	a.PublicURL = strings.TrimRight(cmp.Or(a.config.PublicURL, a.URL), "/")
	a.service = service.New(service.Config{
		Store:             a.store,
		Files:             content,
		Hub:               a.hub,
		Mail:              sender,
		MailsPerHour:      int(a.config.MaxMails),
		Webhooks:          webhook.NewSender(a.config.AllowPrivateWebhooks),
		ClientDocuments:   a.config.clientDocuments(),
		Keys:              keys,
		AdminKey:          a.AdminKey,
		Settings:          a.config.settings(),
		Community:         a.config.Community.policy(),
		ObserveToken:      a.config.Community.ObserveToken,
		PublicURL:         a.PublicURL,
		Clock:             a.config.Clock,
		Log:               a.config.Log,
		ForwardBug:        forwardBug,
		Chain:             a.chain,
		ObserveTimer:      a.metrics.Timer,
		MailIsUnreachable: a.config.SMTPURL == "" && !a.listensOnLoopback(),
	})
	return nil
}

func (a *App) loadKeys(ctx context.Context) (keys secret.Keyring, err error) {
	if a.AdminKey, err = a.folder.key(adminKeyFile, a.config.AdminKey); err != nil {
		return keys, err
	}
	if a.config.AdminKey == "" {
		a.AdminKeyFile = a.folder.path("keys", adminKeyFile)
	}
	secretKey, err := a.folder.key(secretKeyFile, a.config.SecretKey)
	if err != nil {
		return keys, err
	}
	keys = secret.NewKeyring(secretKey)
	same, err := a.store.AdoptKey(ctx, keys.Fingerprint())
	if err == nil && !same {
		err = fmt.Errorf("this database was set up with another secret key; pass that one as --secret-key "+
			"(if it was generated, it is keys/%s in the first process's data folder)", secretKeyFile)
	}
	return keys, err
}

func (a *App) mailSender() (mail.Sender, error) {
	from := cmp.Or(a.config.MailFrom, mail.DefaultSender(a.config.PublicURL, a.config.SMTPURL))
	if a.config.SMTPURL == "" {
		a.MailDir = a.folder.path("mail")
		return mail.Folder{Dir: a.MailDir, From: from}, nil
	}
	sender, err := mail.NewSMTP(a.config.SMTPURL, from)
	if err != nil {
		return nil, fmt.Errorf("--smtp-url is %w", err)
	}
	if from == mail.LocalSender {
		a.config.Log.Warn("most mail servers refuse a sender at localhost; set --mail-from or --public-url")
	}
	return sender, nil
}

func (a *App) listensOnLoopback() bool {
	if a.listener == nil {
		return false
	}
	address, ok := a.listener.Addr().(*net.TCPAddr)
	return ok && address.IP.IsLoopback()
}
