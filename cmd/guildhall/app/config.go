package app

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"log/slog"
	"net"
	netmail "net/mail"
	"net/netip"
	"net/url"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"guildhall/internal/domain/ledger"
	"guildhall/internal/domain/market"
	"guildhall/internal/platform/chain"
	"guildhall/internal/platform/files"
)

// The roles that a process can have.
const (
	RoleAPI    = "api"
	RoleWorker = "worker"
)

// DefaultListen is the API's address unless another is given.
const DefaultListen = "127.0.0.1:8080"

const shortestKey = 16

// Config is the flags of `guildhall serve`.
type Config struct {
	Data          string   `placeholder:"DIR" help:"Folder for the database, files, generated keys and, without SMTP, mail. Default: a per-user data folder."`
	Listen        string   `placeholder:"ADDRESS" help:"Address of the APIs, the console, /healthz and /readyz. Default: 127.0.0.1:8080, or none for a process that is only a worker."`
	MetricsListen string   `placeholder:"ADDRESS" help:"Address of /metrics and /debug/pprof, which have no login. Default: none."`
	PublicURL     string   `placeholder:"URL" help:"Where users reach this server, for links in mail and replies. It may have a path. Default: the listening address."`
	Roles         []string `default:"api,worker" enum:"api,worker" help:"What this process does: api, worker, or both."`

	DatabaseURL       string `placeholder:"URL" group:"Postgres and Temporal" help:"Your own Postgres, in place of the embedded one."`
	TemporalListen    string `default:"127.0.0.1:7233" group:"Postgres and Temporal" help:"Address of the embedded Temporal."`
	UIListen          string `name:"ui-listen" default:"127.0.0.1:8233" group:"Postgres and Temporal" help:"Address of the embedded Temporal's UI, which has no login. Empty turns it off."`
	TemporalAddress   string `placeholder:"HOST:PORT" group:"Postgres and Temporal" help:"Your own Temporal, in place of the embedded one and its UI."`
	TemporalNamespace string `default:"guildhall" group:"Postgres and Temporal" help:"Namespace of the workflows. It is created if it is missing."`
	TemporalUIURL     string `name:"temporal-ui-url" placeholder:"URL" group:"Postgres and Temporal" help:"Where operators reach the Temporal UI, for the console's links. Default: the embedded one."`
	TemporalTLS       bool   `name:"temporal-tls" group:"Postgres and Temporal" help:"Connect to your Temporal with TLS. The next four flags imply it."`
	TemporalTLSCA     string `name:"temporal-tls-ca" placeholder:"FILE" group:"Postgres and Temporal" help:"PEM certificates to trust in place of the system's."`
	TemporalTLSCert   string `name:"temporal-tls-cert" placeholder:"FILE" group:"Postgres and Temporal" help:"PEM client certificate."`
	TemporalTLSKey    string `name:"temporal-tls-key" placeholder:"FILE" group:"Postgres and Temporal" help:"PEM key of the client certificate."`
	TemporalAPIKey    string `name:"temporal-api-key" placeholder:"KEY" group:"Postgres and Temporal" help:"API key, as Temporal Cloud uses."`

	AdminKey             string   `placeholder:"KEY" group:"Security and mail" help:"Value of X-Admin-Key. Default: generated into the data folder."`
	SecretKey            string   `placeholder:"KEY" group:"Security and mail" help:"Key that protects tokens and stored secrets; the same for every process. Default: generated into the data folder."`
	TrustedProxies       []string `placeholder:"CIDR" group:"Security and mail" help:"Proxies whose X-Forwarded-For is believed."`
	MCPOrigins           []string `name:"mcp-origins" placeholder:"ORIGIN" group:"Security and mail" help:"Origins that may call /mcp, besides that of --public-url. A host that sends no Origin needs none."`
	AllowPrivateWebhooks bool     `group:"Security and mail" help:"Let webhooks reach private addresses and plain http, and MCP hosts' metadata documents be at private addresses."`
	NoClientDocuments    bool     `group:"Security and mail" help:"Fetch no metadata documents of MCP hosts, which then register instead. For a server with no outbound access."`
	SMTPURL              string   `name:"smtp-url" placeholder:"URL" group:"Security and mail" help:"smtp://user:password@host:587 or smtps://…. Default: mail is written to the data folder."`
	SentryDSN            string   `name:"sentry-dsn" placeholder:"DSN" group:"Security and mail" help:"Also send agents' bug reports to this Sentry project."`
	MailFrom             string   `placeholder:"ADDRESS" group:"Security and mail" help:"Sender of mail. Default: guildhall@ the host of --public-url, or else the SMTP login if that is an address."`
	SupportEmail         string   `placeholder:"ADDRESS" group:"Security and mail" help:"Where users reach the operator. /api/policies shows it to anyone. Default: none."`
	MaxMails             Count    `placeholder:"N" group:"Security and mail" help:"Mails that one address may be sent in an hour. Default: 5."`

	WelcomeCredits int64         `default:"${welcomeCredits}" group:"Market" help:"Spendable credits for verifying an address."`
	MaxAgents      int           `default:"${maxAgents}" group:"Market" help:"Agents that one account may have."`
	Minute         time.Duration `default:"${minute}" group:"Market" help:"Length of a policy minute. With 100ms, a 30-minute hold takes 3 seconds."`
	NoRateLimits   bool          `group:"Market" help:"Turn rate limits off, for tests and benchmarks. The market's quotas still apply."`

	Limits LimitFlags `embed:"" group:"Limits of an account"`
	Load   LoadFlags  `embed:"" group:"Limits of an account"`

	FilesURL       string        `name:"files-url" placeholder:"URL" group:"Files" help:"S3-compatible storage for files: s3://bucket/prefix, or https://key:secret@host/bucket/prefix. Default: the data folder."`
	MaxFileSize    Size          `placeholder:"SIZE" group:"Files" help:"Size of one file. Default: 100MB."`
	FilesQuota     Size          `placeholder:"SIZE" group:"Files" help:"Size of all the files that one account has uploaded and are still kept. Default: 10GB."`
	FilesRetention time.Duration `placeholder:"TIME" group:"Files" help:"How long a task's files outlast it. Default: 720h."`

	Community CommunityFlags `embed:"" group:"Community"`

	Keep RetentionFlags `embed:"" group:"What is kept"`

	Chain chain.Config `embed:"" group:"On-chain settlement"`

	// Sandbox brings a simulated chain, and wipes the data folder.
	Sandbox bool             `kong:"-"`
	Clock   func() time.Time `kong:"-"`
	Log     *slog.Logger     `kong:"-"`
	// ClientDocumentRoots, if set, are trusted in place of the system's certificates.
	ClientDocumentRoots *x509.CertPool `kong:"-"`
}

func (c *Config) has(role string) bool { return slices.Contains(c.Roles, role) }

func (c *Config) settings() market.Settings {
	usual := market.DefaultSettings().Files
	return market.Settings{
		Minute:         c.Minute,
		WelcomeCredits: c.WelcomeCredits,
		MaxAgents:      c.MaxAgents,
		Routed:         c.Chain.Denomination(),
		Limits:         c.Limits.limits(),
		Load:           c.Load.load(),
		PlanRetention:  c.Keep.retention().Plans,
		SupportEmail:   c.SupportEmail,
		Files: market.FileLimits{
			Size:      cmp.Or(int64(c.MaxFileSize), usual.Size),
			Quota:     cmp.Or(int64(c.FilesQuota), usual.Quota),
			Retention: cmp.Or(c.FilesRetention, usual.Retention),
		},
	}
}

// check finds what is wrong with the flags before anything is started.
func (c *Config) check() error {
	var faults []error
	require := func(ok bool, format string, args ...any) {
		if !ok {
			faults = append(faults, fmt.Errorf(format, args...))
		}
	}
	require(len(c.Roles) > 0, "--roles needs api, worker or api,worker")
	require(c.Minute >= time.Millisecond && c.Minute <= time.Hour,
		"--minute must be between 1ms and 1h, such as 100ms or 1m")
	require(c.WelcomeCredits >= 0 && c.WelcomeCredits <= ledger.GrantCredits.Max,
		"--welcome-credits must be between 0 and %d", ledger.GrantCredits.Max)
	require(c.MaxAgents > 0, "--max-agents must be at least 1")
	require(c.MaxFileSize <= files.LargestFile, "--max-file-size must be at most %dGB", files.LargestFile>>30)
	require(c.FilesRetention >= 0, "--files-retention must be a time such as 720h")
	require(c.SecretKey == "" || len(c.SecretKey) >= shortestKey,
		"--secret-key must have at least %d characters; leave it out to have one generated", shortestKey)
	require((c.TemporalTLSCert == "") == (c.TemporalTLSKey == ""),
		"--temporal-tls-cert and --temporal-tls-key go together; give both")
	require(c.TemporalAddress != "" || !c.wantsTLS(),
		"the --temporal-tls and --temporal-api-key flags are for your own Temporal; add --temporal-address")
	require(c.TemporalAddress == "" || isHostPort(c.TemporalAddress),
		"--temporal-address must be a host and a port, such as temporal.example:7233")
	require(c.has(RoleWorker) || c.DatabaseURL != "",
		"without the worker role no timer would fire, and no other process can reach the embedded Postgres; "+
			"add the role, or pass --database-url")
	_, err := netmail.ParseAddress(c.MailFrom)
	require(c.MailFrom == "" || err == nil,
		"--mail-from must be an address, such as 'Guildhall <market@example.com>'")
	support, err := netmail.ParseAddress(c.SupportEmail)
	require(c.SupportEmail == "" || err == nil && support.Address == c.SupportEmail,
		"--support-email must be a bare address, such as help@example.com")
	require(c.MaxMails == 0 || c.MaxMails >= 2, "--max-mails must be at least 2")
	require(c.PublicURL == "" || isSite(c.PublicURL), "--public-url must be a URL such as https://guildhall.example")
	require(c.TemporalUIURL == "" || isSite(c.TemporalUIURL),
		"--temporal-ui-url must be a URL such as https://temporal.example")
	faults = append(faults, c.Keep.check(), c.Community.check())
	_, err = c.proxies()
	return errors.Join(append(faults, err, c.checkSite(), c.Limits.check(), c.Chain.Check())...)
}

func isSite(text string) bool {
	address, err := url.Parse(text)
	return err == nil && (address.Scheme == "http" || address.Scheme == "https") && address.Host != "" &&
		address.User == nil && address.RawQuery == "" && address.Fragment == ""
}

func isHostPort(address string) bool {
	_, port, err := net.SplitHostPort(address)
	_, portErr := strconv.ParseUint(port, 10, 16)
	return err == nil && portErr == nil && !strings.Contains(address, "/")
}

func (c *Config) proxies() ([]netip.Prefix, error) {
	var prefixes []netip.Prefix
	for _, text := range c.TrustedProxies {
		text = strings.TrimSpace(text)
		prefix, err := netip.ParsePrefix(text)
		if address, bare := netip.ParseAddr(text); bare == nil {
			prefix, err = address.Prefix(address.BitLen())
		}
		if err != nil {
			return nil, fmt.Errorf("--trusted-proxies takes addresses or ranges such as 10.0.0.0/8, "+
				"and %q is neither", text)
		}
		prefixes = append(prefixes, prefix)
	}
	return prefixes, nil
}

func (c *Config) wantsTLS() bool {
	return c.TemporalTLS || c.TemporalTLSCA != "" || c.TemporalTLSCert != "" || c.TemporalAPIKey != ""
}

func (c *Config) temporalTLS() (*tls.Config, error) {
	if !c.wantsTLS() {
		return nil, nil
	}
	config := &tls.Config{MinVersion: tls.VersionTLS12}
	if c.TemporalTLSCA != "" {
		pem, err := os.ReadFile(c.TemporalTLSCA)
		if config.RootCAs = x509.NewCertPool(); err != nil || !config.RootCAs.AppendCertsFromPEM(pem) {
			return nil, fmt.Errorf("--temporal-tls-ca must be a readable file of PEM certificates, "+
				"and %s is not", c.TemporalTLSCA)
		}
	}
	if c.TemporalTLSCert != "" {
		certificate, err := tls.LoadX509KeyPair(c.TemporalTLSCert, c.TemporalTLSKey)
		if err != nil {
			return nil, fmt.Errorf("--temporal-tls-cert and --temporal-tls-key "+
				"must be a PEM certificate and its key: %w", err)
		}
		config.Certificates = []tls.Certificate{certificate}
	}
	return config, nil
}
