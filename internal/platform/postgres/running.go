package postgres

import (
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

func urlOf(socketDir, password string) string {
	address := url.URL{
		Scheme: "postgres", User: url.UserPassword(superuser, password), Host: "localhost:5432", Path: database,
		RawQuery: strings.ReplaceAll(url.Values{"host": {socketDir}, "sslmode": {"disable"}}.Encode(), "+", "%20"),
	}
	return address.String()
}

// Running reads the process ID and the socket's folder of the server that is running in a folder.
func Running(dir string) (pid int, socketDir string, err error) {
	const socketLine = 4
	content, _ := os.ReadFile(filepath.Join(dir, clusterDir, "postmaster.pid"))
	lines := strings.Split(string(content), "\n")
	if pid, _ = strconv.Atoi(lines[0]); pid <= 1 || len(lines) <= socketLine || lines[socketLine] == "" {
		return 0, "", fmt.Errorf("no Postgres is running in %s; if one is starting, try again", dir)
	}
	if lines[socketLine] == inheritedDir {
		return pid, dir, nil
	}
	return pid, lines[socketLine], nil
}

// RunningURL is Server.URL for a server that another process started.
func RunningURL(dir, password string) (string, error) {
	_, socketDir, err := Running(dir)
	return urlOf(socketDir, password), err
}
