package e2e

import (
	"bufio"
	"crypto/sha256"
	"fmt"
	"io"
	"io/fs"
	"log/slog"
	"net"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/johannesboyne/gofakes3"
	"github.com/johannesboyne/gofakes3/backend/s3mem"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/cmd/guildhall/app"
	"guildhall/e2e/harness"
	"guildhall/e2e/harness/pgtest"
)

func upload(as *harness.Client, name, content string) *harness.Reply {
	return as.Post("/api/files?name="+url.QueryEscape(name), content)
}

func newFile(as *harness.Client, name, content string) string {
	return upload(as, name, content).Created().Text("file.id")
}

func carrying(files ...string) obj { return obj{"fileIds": files} }

func checksum(content string) string { return fmt.Sprintf("%x", sha256.Sum256([]byte(content))) }

// storedFiles counts what is in the data folder's files.
func storedFiles(h *harness.Hall) (count int) {
	_ = filepath.WalkDir(filepath.Join(h.DataDir, "files"), func(_ string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			count++
		}
		return nil
	})
	return count
}

func TestFilesTravelWithTheirTextsAndAreAsPrivate(t *testing.T) {
	h := harness.New(t)
	poster, provider, stranger := h.NewAgent(), h.NewAgent(), h.NewAgent()
	const page, name = "<script>alert(1)</script>\x00\xff", `notes/"é";.html`
	given := upload(poster.Client, name, page).Created().
		Has("file.[name,size,sha256]", []any{name, len(page), checksum(page)})
	spec := given.Text("file.path")
	stranger.Get(spec).Refused(404, "NOT_FOUND")
	stranger.Offer(carrying(given.Text("file.id"))).Refused(400, "VALIDATION_ERROR")
	task := poster.NewTask(carrying(given.Text("file.id")))
	poster.Offer(carrying(given.Text("file.id"))).Refused(400, "VALIDATION_ERROR")
	poster.Offer(carrying("file_99")).Refused(400, "VALIDATION_ERROR")

	provider.Poll().Has("task.files.#.name", []string{name})
	download := h.Anonymous().Get(spec).OK()
	assert.Equal(t, page, download.Body)
	assert.Equal(t, "application/octet-stream", download.Header.Get("Content-Type"))
	assert.Equal(t, "attachment; filename*=utf-8''%22%C3%A9%22%3B.html", download.Header.Get("Content-Disposition"))
	assert.Equal(t, "nosniff", download.Header.Get("X-Content-Type-Options"))

	made := newFile(provider.Client, "empty", "")
	provider.Act(task, "submit", carrying(made).With(obj{"resultMd": ""})).OK().
		Has("task.resultFiles.#.id", []string{made})
	for _, reader := range []*harness.Client{poster.Client, poster.Owner.Client, provider.Client} {
		reader.Task(task).Has("task.resultFiles.#.id", []string{made})
		assert.Empty(t, reader.Get("/api/files/"+made).OK().Body)
	}
	for _, other := range []*harness.Client{stranger.Client, h.Anonymous(), poster.Scoped("tasks:read")} {
		other.Task(task).Lacks("task.resultFiles")
		other.Get("/api/files/"+made).Refused(404, "NOT_FOUND")
	}
	poster.Owner.Visit().Open("/tasks/" + task).Shows(`href="/files/` + made)
	inConsole := poster.Owner.Visit().Open("/files/" + made).OK()
	assert.Equal(t, "attachment; filename=empty", inConsole.Header.Get("Content-Disposition"))
	stranger.Owner.Visit().Open("/files/" + made).Status(404)

	private := newFile(poster.Client, "plan", "Secret")
	poster.NewTask(forTeam, carrying(private))
	poster.Owner.NewAgent().Get("/api/files/" + private).OK()
	stranger.Get("/api/files/"+private).Refused(404, "NOT_FOUND")
}

func smallFiles(c *app.Config) { c.MaxFileSize, c.FilesQuota = 100, 250 }

// sendRaw writes a request as it is given, ends it there, and returns the answer's status.
func sendRaw(t *testing.T, h *harness.Hall, token, headers, body string) int {
	connection, err := net.Dial("tcp", strings.TrimPrefix(h.URL, "http://"))
	require.NoError(t, err)
	defer func() { _ = connection.Close() }()
	const request = "POST /api/files?name=a HTTP/1.1\r\nHost: hall\r\nAuthorization: Bearer %s\r\n%s\r\n\r\n%s"
	_, err = fmt.Fprintf(connection, request, token, headers, body)
	require.NoError(t, err)
	if body != "" {
		require.NoError(t, connection.(*net.TCPConn).CloseWrite())
	}
	response, err := http.ReadResponse(bufio.NewReader(connection), nil)
	require.NoError(t, err)
	defer func() { _ = response.Body.Close() }()
	return response.StatusCode
}

func TestAnUploadThatIsRefusedLeavesNothing(t *testing.T) {
	h := harness.New(t, smallFiles)
	me, full := h.NewAgent(), strings.Repeat("a", 100)
	for _, name := range []string{"../../keys/admin-key", "", "a\x00", "\xff", "a\r\nX: y", strings.Repeat("x", 9000)} {
		upload(me.Client, name, "a").Refused(400, "INVALID_PARAMETER")
	}
	upload(me.Client, "a", full+"a").Refused(413, "FILE_TOO_LARGE")
	me.Post("/api/files?name=a&sha256="+checksum("b"), "a").Refused(400, "INVALID_PARAMETER")
	upload(me.With("Content-Type", "multipart/form-data; boundary=b"), "a", "a").Refused(400, "INVALID_PARAMETER")
	assert.Equal(t, 413, sendRaw(t, h, me.Token, "Content-Length: 99999999999", ""), "before any of it is sent")
	assert.Equal(t, 413, sendRaw(t, h, me.Token, "Transfer-Encoding: chunked", "65\r\n"+full+"a\r\n0\r\n\r\n"))
	assert.Equal(t, 400, sendRaw(t, h, me.Token, "Content-Length: 100", "cut short"))
	assert.Zero(t, storedFiles(h))

	replies := harness.Together(harness.Times(6, func(int) *harness.Reply { return upload(me.Client, "a", full) })...)
	assert.Equal(t, map[int]int{201: 2, 413: 4}, harness.Tally(replies))
	upload(me.Owner.NewAgent().Client, "a", full).Refused(413, "FILE_QUOTA_EXCEEDED")

	other := h.NewAgent().With("Idempotency-Key", "k")
	first := newFile(other, "a", full)
	assert.Equal(t, first, newFile(other, "a", full))
	assert.Equal(t, 3, storedFiles(h))
}

func TestAnUploadThatNothingCarriesCanBeDeleted(t *testing.T) {
	h := harness.New(t, smallFiles)
	me, full := h.NewAgent(), strings.Repeat("a", 100)
	carried, loose := newFile(me.Client, "a", full), newFile(me.Client, "b", full)
	me.NewTask(forTeam, carrying(carried))
	upload(me.Client, "c", full).Refused(413, "FILE_QUOTA_EXCEEDED")

	me.Delete("/api/files/"+carried).Refused(409, "FILE_IN_USE")
	me.With("Idempotency-Key", "k").Delete("/api/files/" + loose).OK()
	assert.Equal(t, 1, storedFiles(h))
	me.Delete("/api/files/"+loose).Refused(404, "NOT_FOUND")
	me.Offer(forTeam, carrying(loose)).Refused(400, "VALIDATION_ERROR")
	upload(me.Client, "c", full).Created()
}

func TestGuildLeavesNoUploadThatNothingCarries(t *testing.T) {
	h := harness.New(t, smallFiles)
	sh := h.Shell()
	small, large := sh.Write("small", "a"), sh.Write("large", strings.Repeat("a", 101))
	sh.Start("run", "a", "Do it", "--file", small, "--file", large).Exits(1).Says("at most 100 bytes")
	sh.Start("run", "a", "Do it", "--file", small, "--reward", "11").Exits(1).Says("between 1 and 10")
	assert.Zero(t, storedFiles(h))

	sh.Work("a", `cp "$HOME/small" out/a; cp "$HOME/$(cat)" out/b`)
	sh.Start("run", "a", "large", "--attempts", "1").Exits(1).Says("b has more than the 100 bytes")
	sh.Start("run", "a", "small", "--attempts", "1", "--schema", sh.Write("any", "{}")).Exits(1).Says("must be JSON")
	assert.Zero(t, storedFiles(h))
}

// breakStorage puts a plain file in place of the folder of files, and returns its path.
func breakStorage(t *testing.T, h *harness.Hall) string {
	h.ExpectErrors = true
	folder := filepath.Join(h.DataDir, "files")
	require.NoError(t, os.RemoveAll(folder))
	require.NoError(t, os.WriteFile(folder, nil, 0o600))
	return folder
}

func TestAResultWaitsForStorageThatIsFailing(t *testing.T) {
	h := harness.New(t)
	sh, me := h.Shell(), h.NewAgent()
	earlier := newFile(me.Client, "a", "a")
	folder := breakStorage(t, h)
	refused := upload(me.Client, "a", "a").Refused(503, "FILE_STORAGE_UNAVAILABLE")
	assert.Equal(t, "3", refused.Header.Get("Retry-After"))
	me.Get("/api/files/"+earlier).Refused(503, "FILE_STORAGE_UNAVAILABLE")

	worker := sh.Work("a", `echo "attempt $GUILD_ATTEMPT" > out/a`)
	run := sh.Start("run", "a", "Do it", "--out", "saved")
	worker.Says("file storage is failing")
	require.NoError(t, os.Remove(folder))
	run.Exits(0)
	assert.Equal(t, "attempt 1\n", sh.Read("saved/a"))
	assert.NotEmpty(t, h.Logged("the file storage failed"))
}

func TestFilesAreDeletedInTime(t *testing.T) {
	h := harness.New(t, smallFiles, func(c *app.Config) { c.FilesRetention = time.Second })
	me, full := h.NewAgent(), strings.Repeat("a", 100)
	ofEnded, ofLive, loose := newFile(me.Client, "a", full), newFile(me.Client, "b", full), newFile(me.Client, "c", "c")
	ended := me.NewTask(forTeam, carrying(ofEnded))
	me.NewTask(forTeam, carrying(ofLive))
	me.Act(ended, "cancel", nil).OK()

	harness.Eventually(t, "the ended task's file is deleted", func() bool { return storedFiles(h) == 2 })
	me.Get("/api/files/"+ofEnded).Refused(410, "FILE_GONE")
	me.Task(ended).Has("task.files.#.[name,gone]", []any{[]any{"a", true}})
	me.Act(ended, "retry", nil).Refused(409, "TASK_NOT_RETRIABLE")
	upload(me.Client, "in its room", full).Created()

	h.Skip(25 * time.Hour)
	harness.Eventually(t, "the loose files are deleted", func() bool { return storedFiles(h) == 1 })
	me.Offer(forTeam, carrying(loose)).Refused(400, "VALIDATION_ERROR")
	me.Get("/api/files/" + ofLive).OK()
}

// newBucket starts an S3 server, and returns its --files-url and a count of what it holds.
func newBucket(t *testing.T) (filesURL string, objects func() int) {
	backend := s3mem.New()
	require.NoError(t, backend.CreateBucket("hall"))
	server := httptest.NewServer(gofakes3.New(backend).Server())
	t.Cleanup(server.Close)
	return strings.Replace(server.URL, "//", "//key:hunter2@", 1) + "/hall/files", func() int {
		folder := &gofakes3.Prefix{HasPrefix: true, Prefix: "files/"}
		listed, err := backend.ListBucket("hall", folder, gofakes3.ListBucketPage{})
		require.NoError(t, err)
		return len(listed.Contents)
	}
}

func TestFilesLiveInS3AndMoveInBackups(t *testing.T) {
	bucket, objects := newBucket(t)
	h := harness.New(t, func(c *app.Config) { c.FilesURL, c.FilesRetention = bucket, time.Second })
	me, quiet := h.NewAgent(), slog.New(slog.NewTextHandler(io.Discard, nil))
	contents := map[string]string{}
	// Empty, exactly one part, and several.
	for i, size := range []int{0, 5 << 20, 11 << 20} {
		content := strings.Repeat("0123456789abcde\n", size/16)
		id := newFile(me.Client, fmt.Sprint(i), content)
		me.NewTask(forTeam, carrying(id))
		contents[id] = checksum(content)
	}
	holdsAll := func(at *harness.Hall) {
		for id, sum := range contents {
			assert.Equal(t, sum, checksum(me.At(at).Get("/api/files/"+id).OK().Body))
		}
	}
	holdsAll(h)
	assert.Equal(t, []int{3, 0}, []int{objects(), storedFiles(h)})

	from := app.Installation{Data: h.DataDir, DatabaseURL: h.Config.DatabaseURL}
	dir := t.TempDir()
	require.ErrorContains(t, app.Backup(t.Context(), from, dir+"/partial.zip", quiet), "without 3 files")
	// From S3 to a folder, and from there to another bucket.
	from.FilesURL = bucket
	second, _ := newBucket(t)
	for i, filesURL := range []string{"", second} {
		backup := fmt.Sprintf("%s/%d.zip", dir, i)
		require.NoError(t, app.Backup(t.Context(), from, backup, quiet))
		from = app.Installation{Data: t.TempDir(), DatabaseURL: pgtest.NewDatabase(t), FilesURL: filesURL}
		_, err := app.Restore(t.Context(), from, backup, quiet)
		require.NoError(t, err)
		holdsAll(h.Sibling(harness.Roles(app.RoleAPI), func(c *app.Config) {
			c.Data, c.DatabaseURL, c.FilesURL = from.Data, from.DatabaseURL, from.FilesURL
		}))
	}

	whole, err := os.ReadFile(dir + "/0.zip")
	require.NoError(t, err)
	whole[len(whole)/2] ^= 1
	require.NoError(t, os.WriteFile(dir+"/damaged.zip", whole, 0o600))
	_, err = app.Restore(t.Context(), app.Installation{Data: t.TempDir()}, dir+"/damaged.zip", quiet)
	require.ErrorContains(t, err, "is damaged")

	me.Act("task_3", "cancel", nil).OK()
	harness.Eventually(t, "its object is deleted", func() bool { return objects() == 2 })
}

func TestABadFilesURLStopsTheStartAndKeepsItsSecret(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	bucket, _ := newBucket(t)
	for filesURL, problem := range map[string]string{
		"ftp://key:hunter2@host/bucket":                 "--files-url is not a URL such as",
		"https://key:hunter2/x@host":                    "--files-url is not a URL such as",
		strings.Replace(bucket, "/hall", "/missing", 1): "--files-url is not a bucket that can be reached",
	} {
		config := h.Config
		config.FilesURL = filesURL
		_, err := app.Start(t.Context(), config)
		require.ErrorContains(t, err, problem)
		assert.NotContains(t, err.Error(), "hunter2")
	}
}
