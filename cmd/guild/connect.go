package main

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"net/netip"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"guildhall/client"
	"guildhall/cmd/guild/terminal"
	"guildhall/internal/platform/local"
)

// firstPatience is short, so that a server that is not running shows at once.
const firstPatience = 3 * time.Second

func (s *session) connect() (*client.Client, error) {
	access, err := s.findAccess()
	if err != nil {
		return nil, err
	}
	s.url = access.URL
	return &client.Client{URL: access.URL, Token: access.Token, Patience: firstPatience}, nil
}

// rideOut has a client wait for its server from now on, however long it is down.
func (s *session) rideOut(c *client.Client) {
	c.Patience, c.OnOutage = client.Forever, s.outageNotice()
}

// outageNotice tells of an outage once, though every call under way finds it.
func (s *session) outageNotice() func(error) {
	var mu sync.Mutex
	var last time.Time
	return func(err error) {
		mu.Lock()
		defer mu.Unlock()
		if time.Since(last) < 30*time.Second {
			return
		}
		last = time.Now()
		if refusal, ok := errors.AsType[*client.Error](err); ok && refusal.Code != "" {
			s.log.Say(terminal.Busy, "%s. Waiting for it.", refusal.Message)
		} else {
			s.log.Say(terminal.Busy, "The server at %s does not answer. Waiting for it.", s.url)
		}
	}
}

// findAccess never pairs a stored token with another server's address.
func (s *session) findAccess() (local.Access, error) {
	if s.data != "" {
		return readDataDir(s.data)
	}
	given := local.Access{URL: os.Getenv("GUILD_URL"), Token: strings.TrimSpace(os.Getenv("GUILD_TOKEN"))}
	if given.URL == "" {
		stored, err := storedAccess()
		stored.Token = cmp.Or(given.Token, stored.Token)
		return stored, err
	}
	var err error
	if given.URL, err = serverURL(given.URL); err != nil || given.Token != "" {
		return given, err
	}
	for _, read := range []func() (local.Access, error){readLogin, readLocal} {
		if stored, err := read(); err == nil && stored.URL == given.URL {
			return stored, nil
		}
	}
	return given, fmt.Errorf("GUILD_URL is set without GUILD_TOKEN; set that too, or run: guild login %s", given.URL)
}

func storedAccess() (local.Access, error) {
	if login, err := readLogin(); !errors.Is(err, fs.ErrNotExist) {
		return login, err
	}
	return readLocal()
}

func loginPath() (string, error) {
	dir := os.Getenv("XDG_CONFIG_HOME")
	if !filepath.IsAbs(dir) {
		var err error
		if dir, err = os.UserConfigDir(); err != nil {
			return "", fmt.Errorf("there is no config folder (%w); set XDG_CONFIG_HOME", fs.ErrNotExist)
		}
	}
	return filepath.Join(dir, "guild", "login.json"), nil
}

func readLogin() (local.Access, error) {
	path, err := loginPath()
	if err != nil {
		return local.Access{}, err
	}
	return local.ReadFile(path)
}

func readLocal() (_ local.Access, err error) {
	dir := os.Getenv("GUILDHALL_DATA")
	if dir == "" {
		if dir, err = local.DataDir(); err != nil {
			return local.Access{}, err
		}
	}
	return readDataDir(dir)
}

func readDataDir(dir string) (local.Access, error) {
	const others = "for another, use guild login URL, or set GUILD_URL and GUILD_TOKEN"
	access, err := local.Read(dir)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return access, fmt.Errorf("no server has run with the data folder %s\n"+
			"Start one with make run or guildhall serve, or name its folder with --data; %s", dir, others)
	case errors.Is(err, fs.ErrPermission):
		return access, fmt.Errorf("you cannot read the data folder %s, so log in: guild login URL", dir)
	}
	return access, err
}

func serverURL(typed string) (string, error) {
	address, ok := typedURL(typed)
	if !ok {
		return "", errors.New("the server's address must be a URL such as https://guildhall.example")
	}
	address.Path = strings.TrimSuffix(address.Path, "/api")
	return address.String(), nil
}

// typedURL reads an address as people type it. With no scheme it is https, except on this machine.
func typedURL(typed string) (_ *url.URL, ok bool) {
	typed = strings.TrimRight(strings.TrimSpace(typed), "/")
	schemeless := !strings.Contains(typed, "://")
	if schemeless {
		typed = "https://" + typed
	}
	address, err := url.Parse(typed)
	if err != nil || address.Hostname() == "" || address.User != nil || address.RawQuery+address.Fragment != "" ||
		address.Scheme != "http" && address.Scheme != "https" {
		return nil, false
	}
	if schemeless && onThisMachine(address.String()) {
		address.Scheme = "http"
	}
	return address, true
}

func onThisMachine(serverURL string) bool {
	address, err := url.Parse(serverURL)
	if err != nil {
		return false
	}
	ip, _ := netip.ParseAddr(address.Hostname())
	return ip.IsLoopback() || address.Hostname() == "localhost"
}

func machineName() string {
	name, _ := os.Hostname()
	return cmp.Or(name, "guild")
}
