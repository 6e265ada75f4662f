package postgres

import (
	"cmp"
	"fmt"
	"io"
	"log/slog"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"

	embeddedpostgres "github.com/fergusstrange/embedded-postgres"
)

const (
	oldestMajor  = 14
	fetchedMajor = "17"
	fetchVersion = embeddedpostgres.V17
	mavenCentral = "https://repo1.maven.org/maven2"
)

var installFolders = []string{
	"/usr/lib/postgresql/*/bin", "/usr/pgsql-*/bin", "/usr/libexec/postgresql*",
	"/opt/homebrew/opt/postgresql*/bin", "/usr/local/opt/postgresql*/bin",
}

// findBinaries returns a folder of Postgres programs: of the given major version, or of any
// supported one if that is "". It downloads them only if the machine has none.
func findBinaries(major string, log *slog.Logger) (string, error) {
	if dir := pickInstalled(installed(), major); dir != "" {
		return dir, nil
	}
	if major != "" && major != fetchedMajor {
		return "", fmt.Errorf("this data needs Postgres %[1]s; "+
			"install it with `apt-get install postgresql-%[1]s` or `brew install postgresql@%[1]s`", major)
	}
	return fetch(cacheDir(), mavenCentral, log)
}

// installation is a folder with a server in it.
type installation struct {
	dir   string
	major int
}

// installed lists PATH's server first, and then the others from newest to oldest.
func installed() []installation {
	var found []installation
	for _, pattern := range installFolders {
		dirs, _ := filepath.Glob(pattern)
		for _, dir := range dirs {
			found = append(found, inspect(dir))
		}
	}
	slices.SortStableFunc(found, func(a, b installation) int { return cmp.Compare(b.major, a.major) })
	if path, err := exec.LookPath("initdb"); err == nil {
		if path, err = filepath.EvalSymlinks(path); err == nil {
			found = slices.Insert(found, 0, inspect(filepath.Dir(path)))
		}
	}
	return found
}

var versionPattern = regexp.MustCompile(`\(PostgreSQL\) (\d+)`)

func inspect(dir string) installation {
	//nolint:gosec,noctx // a known program, which returns at once
	output, _ := exec.Command(filepath.Join(dir, "postgres"), "--version").Output()
	found := installation{dir: dir}
	if match := versionPattern.FindSubmatch(output); match != nil {
		found.major, _ = strconv.Atoi(string(match[1]))
	}
	return found
}

func pickInstalled(found []installation, major string) string {
	for _, candidate := range found {
		if candidate.major >= oldestMajor && (major == "" || major == strconv.Itoa(candidate.major)) {
			return candidate.dir
		}
	}
	return ""
}

// cacheDir is somewhere that the account running Postgres can read.
func cacheDir() string {
	base, err := os.UserCacheDir()
	if err != nil || os.Geteuid() == 0 {
		base = "/var/cache"
	}
	return filepath.Join(base, "guildhall")
}

func fetch(cache, repository string, log *slog.Logger) (string, error) {
	root := filepath.Join(cache, "postgres-"+string(fetchVersion))
	binDir := filepath.Join(root, "bin")
	if inspect(binDir).major != 0 {
		return binDir, nil
	}
	log.Info("this machine has no Postgres; downloading it", "version", fetchVersion, "into", root)
	// The library downloads only as a step of starting a server, which is of no use to us.
	// Giving it a data folder that cannot be made stops it right after unpacking.
	config := embeddedpostgres.DefaultConfig().
		Version(fetchVersion).
		BinaryRepositoryURL(repository).
		CachePath(cache).
		BinariesPath(root).
		RuntimePath(filepath.Join(cache, "scratch")).
		DataPath(filepath.Join(os.DevNull, "none")).
		Port(0).
		Logger(io.Discard)
	err := embeddedpostgres.NewDatabase(config).Start()
	if inspect(binDir).major != 0 {
		return binDir, nil
	}
	return "", fmt.Errorf("this machine has no Postgres, and downloading it failed (%w); "+
		"install it with `apt-get install postgresql` or `brew install postgresql@%s`, "+
		"or pass --database-url", err, fetchedMajor)
}
