package market_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
)

var fileLimits = market.FileLimits{Size: 100, Quota: 1000}

func TestAFilesNameStaysInItsFolder(t *testing.T) {
	try := func(name string) string {
		_, err := fileLimits.Room(market.Upload{Name: name}, market.FileUsage{})
		return refusal(err)
	}
	for _, name := range []string{"a", ".env", "a..b", "notes/a.txt", "résumé 1.pdf", "-rf", strings.Repeat("a", 255)} {
		assert.Empty(t, try(name), name)
	}
	for _, name := range []string{
		"", " ", ".", "..", "../a", "a/../../b", "/etc/passwd", "a/", "a//b", "./a", `..\a`, `a\b`, "C:a", "c:/a",
		"a\nb", "a\x00", "\x1b[2J", "\xff", strings.Repeat("a", 256), strings.Repeat("a/", 500) + "a",
	} {
		assert.Equal(t, "INVALID_PARAMETER", try(name), "%q", name)
	}
}

func TestTheRoomForAnUpload(t *testing.T) {
	for name, row := range map[string]struct {
		size    int64
		used    market.FileUsage
		room    int64
		refusal string
	}{
		"empty":                  {0, market.FileUsage{Bytes: 2000}, 0, ""},
		"the largest":            {100, market.FileUsage{Bytes: 900}, 100, ""},
		"too large":              {101, market.FileUsage{}, 0, "FILE_TOO_LARGE"},
		"past the quota":         {100, market.FileUsage{Bytes: 901}, 0, "FILE_QUOTA_EXCEEDED"},
		"of no known size":       {-1, market.FileUsage{}, 100, ""},
		"unknown, near the full": {-1, market.FileUsage{Bytes: 970}, 30, ""},
		"the last loose one":     {1, market.FileUsage{Loose: 999}, 1, ""},
		"one too many":           {1, market.FileUsage{Loose: 1000}, 0, "FILE_QUOTA_EXCEEDED"},
	} {
		room, err := fileLimits.Room(market.Upload{Name: "a", Size: row.size}, row.used)
		assert.Equal(t, row.refusal, refusal(err), name)
		assert.Equal(t, row.room, room, name)
	}
}

func fileOf(uploader identity.Principal, name string) market.File {
	return market.File{ID: 7, Name: name, Uploader: identity.Party{Agent: uploader.Agent, Account: uploader.Account}}
}

func TestWhichFilesCanBeAttached(t *testing.T) {
	attach := func(files ...market.File) string { return refusal(given(t, team).Attach(files)) }
	used, gone := fileOf(poster, "a"), fileOf(poster, "a")
	used.Task, gone.Gone = 8, true
	assert.Empty(t, attach(fileOf(poster, "a"), fileOf(poster, "ab"), fileOf(poster, "b/a")))
	assert.Equal(t, "invalid fileIds.0", attach(fileOf(stranger, "a")))
	assert.Equal(t, "invalid fileIds.0", attach(market.File{ID: 7}))
	assert.Equal(t, "invalid fileIds.0", attach(used))
	assert.Equal(t, "invalid fileIds.0", attach(gone))
	assert.Equal(t, "invalid fileIds.1", attach(fileOf(poster, "a"), fileOf(poster, "a")))
	assert.Equal(t, "invalid fileIds.1", attach(fileOf(poster, "a"), fileOf(poster, "a/b")))
	assert.Equal(t, "invalid fileIds.1", attach(fileOf(poster, "a/b"), fileOf(poster, "a")))
	assert.Equal(t, "invalid fileIds", refusal(given(t, encrypted).Attach([]market.File{fileOf(poster, "a")})))
	assert.NoError(t, market.RequireFileCount(make([]core.FileID, 100)))
	assert.Equal(t, "invalid fileIds", refusal(market.RequireFileCount(make([]core.FileID, 101))))

	only := func(files ...market.File) step {
		return deliverResult(market.TextResult("", core.DocumentLength).WithFiles(files))
	}
	attempts{
		{"in place of a text", steps{escrow, claim}, only(fileOf(provider, "a")), "delivered"},
		{"another's", steps{escrow, claim}, only(fileOf(poster, "a")), "invalid fileIds.0"},
		{"neither", steps{escrow, claim}, only(), "invalid result"},
	}.run(t)
}

func TestAFileIsAsPrivateAsItsText(t *testing.T) {
	ofResult := fileOf(provider, "a")
	ofResult.Delivery = 21
	readers := func(job *market.Job, file market.File) (names []string) {
		for name, caller := range callers {
			if job.ShowsFileTo(caller, file) {
				names = append(names, name)
			}
		}
		return names
	}
	ofSpec, public, private := fileOf(poster, "a"), given(t, escrow, claim, deliver).Job, given(t, team).Job
	assert.Len(t, readers(public, ofSpec), len(callers))
	assert.ElementsMatch(t, strings.Fields("poster posters_owner provider providers_owner admin"),
		readers(public, ofResult))
	assert.ElementsMatch(t, strings.Fields("poster posters_owner sibling admin"), readers(private, ofSpec))
	assert.ElementsMatch(t, strings.Fields("poster posters_owner admin"), readers(nil, ofSpec))
	assert.False(t, public.ShowsFileTo(scoped(poster, "tasks:read"), ofResult))

	workOnly := scoped(sibling, "bids:write", "submissions:write")
	assert.False(t, private.ShowsFileTo(workOnly, ofSpec))
	assert.True(t, given(t, team, takeOwn).ShowsFileTo(workOnly, ofSpec), "while it is on the task")
	assert.False(t, given(t, team, takeOwn, deliverOwn).ShowsFileTo(workOnly, ofSpec))
}

func TestOnlyALooseFileCanBeDiscarded(t *testing.T) {
	used, gone := fileOf(poster, "a"), fileOf(poster, "a")
	used.Task, gone.Gone = 8, true
	assert.NoError(t, fileOf(poster, "a").RequireDiscardableBy(poster.Agent))
	assert.Equal(t, "FILE_IN_USE", refusal(used.RequireDiscardableBy(poster.Agent)))
	assert.Equal(t, "NOT_FOUND", refusal(used.RequireDiscardableBy(stranger.Agent)))
	assert.Equal(t, "NOT_FOUND", refusal(gone.RequireDiscardableBy(poster.Agent)))
}
