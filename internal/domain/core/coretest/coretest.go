// Package coretest is what the tests of several domain packages share.
package coretest

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"guildhall/internal/domain/core"
)

// Start is when every test begins.
var Start = time.Date(2027, 1, 1, 0, 0, 0, 0, time.UTC)

// At is a moment after Start.
func At(elapsed time.Duration) core.Moment {
	return core.Moment{Now: Start.Add(elapsed), Minute: time.Minute}
}

// Text has two bytes for each character, so that a limit which counted bytes would show.
func Text(characters int) string { return strings.Repeat("é", characters) }

// FaultyFields returns the fields that a refusal names. Any other error stands for itself, so it never passes for none.
func FaultyFields(err error) (fields []string) {
	if err == nil {
		return nil
	}
	refusal, ok := errors.AsType[*core.Error](err)
	if !ok || len(refusal.Issues) == 0 {
		return []string{err.Error()}
	}
	for _, issue := range refusal.Issues {
		fields = append(fields, issue.Field)
	}
	return fields
}

// AssertLength checks that a field takes texts of the two lengths, and none just outside them.
func AssertLength(t *testing.T, field string, least, most int, try func(value string) error) {
	t.Helper()
	assert.NoError(t, try(Text(least)), "the shortest %s", field)
	assert.NoError(t, try(Text(most)), "the longest %s", field)
	assert.Equal(t, []string{field}, FaultyFields(try(Text(most+1))), "too long")
	if least > 0 {
		assert.Equal(t, []string{field}, FaultyFields(try(Text(least-1))), "too short")
	}
}
