// Package postgres runs a private Postgres server as a child process.
//
// It listens on a Unix socket in a closed folder and asks for a password, so no other
// local user can get in.
package postgres

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"github.com/jackc/pgx/v5"
)

const (
	superuser    = "guildhall"
	database     = "postgres"
	startTimeout = 5 * time.Minute // recovery after a crash can be long
	stopTimeout  = 30 * time.Second
	pollInterval = 25 * time.Millisecond
)

// Config describes a server.
type Config struct {
	// Dir is created if need be, and holds the cluster, the socket and the log.
	Dir      string
	Password string
	// Settings are extra name=value settings.
	Settings []string
	Log      *slog.Logger
}

// Server is a running Postgres.
type Server struct {
	config Config
	home   *home
	binDir string
	stop   chan struct{}
	done   chan struct{}
}

// process is one life of the server.
type process struct {
	cmd    *exec.Cmd
	exited chan struct{}
}

// Start creates the cluster if there is none, takes over from a server that an earlier
// Guildhall left running, and returns once connections are accepted.
func Start(ctx context.Context, config Config) (*Server, error) {
	home, err := openHome(config.Dir)
	if err != nil {
		return nil, err
	}
	s := &Server{config: config, home: home, stop: make(chan struct{}), done: make(chan struct{})}
	if s.binDir, err = findBinaries(home.majorVersion(), config.Log); err != nil {
		home.close()
		return nil, err
	}
	running, err := s.launch(ctx)
	if err != nil {
		home.close()
		return nil, err
	}
	go s.supervise(context.WithoutCancel(ctx), running)
	return s, nil
}

// URL returns the address of the server's database, with its password.
func (s *Server) URL() string { return urlOf(s.home.socketDir, s.config.Password) }

// Stop shuts the server down and waits for it.
func (s *Server) Stop() {
	close(s.stop)
	<-s.done
	s.home.close()
}

// supervise starts the server again if it dies.
func (s *Server) supervise(ctx context.Context, running *process) {
	defer close(s.done)
	for {
		select {
		case <-s.stop:
			running.shutDown()
			return
		case <-running.exited:
		}
		select {
		case <-s.stop:
			return
		case <-time.After(time.Second):
		}
		s.config.Log.Error("Postgres has stopped; starting it again", "log", s.home.logPath())
		if next, err := s.launch(ctx); err != nil {
			s.config.Log.Error("could not start Postgres", "error", err)
		} else {
			running = next
		}
	}
}

func (s *Server) launch(ctx context.Context) (*process, error) {
	lock, err := s.home.takeOver(ctx)
	if err != nil {
		return nil, err
	}
	defer func() { _ = lock.Close() }()
	if s.home.majorVersion() == "" {
		if err := s.initCluster(lock); err != nil {
			return nil, err
		}
	}
	logFile, err := s.home.openLog()
	if err != nil {
		return nil, err
	}
	defer func() { _ = logFile.Close() }()

	args := []string{"-D", s.home.inside(clusterDir), "-k", s.home.serverSocketDir(), "-p", "5432"}
	// Terse errors leave out the failing row, which would put users' data in the log.
	settings := []string{"listen_addresses=", "jit=off", "log_error_verbosity=terse", "log_checkpoints=off"}
	for _, setting := range append(settings, s.config.Settings...) {
		args = append(args, "-c", setting)
	}
	cmd := s.home.command(lock, filepath.Join(s.binDir, "postgres"), args...)
	cmd.Stdout, cmd.Stderr = logFile, logFile
	running, err := spawn(cmd)
	if err != nil {
		return nil, fmt.Errorf("start Postgres: %w", err)
	}
	if err := s.awaitReady(ctx, running); err != nil {
		running.shutDown()
		return nil, err
	}
	return running, nil
}

// initCluster builds the cluster under another name first, so that a crash cannot leave half of one.
func (s *Server) initCluster(lock *os.File) error {
	const draft, passwordFile = clusterDir + ".new", "password"
	if err := os.RemoveAll(s.home.outside(draft)); err != nil {
		return err
	}
	if err := s.home.writeFile(passwordFile, s.config.Password); err != nil {
		return err
	}
	defer func() { _ = os.Remove(s.home.outside(passwordFile)) }()
	initdb := s.home.command(lock, filepath.Join(s.binDir, "initdb"),
		"-D", s.home.inside(draft),
		"--username", superuser,
		"--auth", "scram-sha-256",
		"--pwfile", s.home.inside(passwordFile),
		"--encoding", "UTF8",
		"--locale", utf8Locale,
	)
	output, err := initdb.CombinedOutput()
	if err != nil {
		return fmt.Errorf("create the Postgres cluster: %w\n%s", err, output)
	}
	return os.Rename(s.home.outside(draft), s.home.outside(clusterDir))
}

func (s *Server) awaitReady(ctx context.Context, running *process) error {
	ctx, cancel := context.WithTimeout(ctx, startTimeout)
	defer cancel()
	for {
		conn, err := pgx.Connect(ctx, s.URL())
		if err == nil {
			return conn.Close(ctx)
		}
		if strings.Contains(err.Error(), "SQLSTATE 28P01") {
			return errors.New("the stored Postgres password is not the cluster's; " +
				"restore the keys folder that belongs with this data")
		}
		select {
		case <-running.exited:
			return fmt.Errorf("the Postgres server exited while starting; %s says why", s.home.logPath())
		case <-ctx.Done():
			return fmt.Errorf("waiting for Postgres to start (see %s): %w", s.home.logPath(), ctx.Err())
		case <-time.After(pollInterval):
		}
	}
}

func spawn(cmd *exec.Cmd) (*process, error) {
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	running := &process{cmd, make(chan struct{})}
	go func() {
		_ = cmd.Wait()
		close(running.exited)
	}()
	return running, nil
}

// shutDown asks for Postgres's fast shutdown, and then for its immediate one.
func (p *process) shutDown() {
	_ = p.cmd.Process.Signal(syscall.SIGINT)
	select {
	case <-p.exited:
	case <-time.After(stopTimeout):
		_ = p.cmd.Process.Signal(syscall.SIGQUIT)
		<-p.exited
	}
}
