package messaging_test

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"guildhall/internal/domain/core"
)

var start = time.Date(2027, 1, 1, 0, 0, 0, 0, time.UTC)

func at(elapsed time.Duration) core.Moment {
	return core.Moment{Now: start.Add(elapsed), Minute: time.Minute}
}

// text has two bytes for each character, so that a limit which counted bytes would show.
func text(characters int) string { return strings.Repeat("é", characters) }

// faultyFields returns the fields that a refusal names. Any other error stands for itself, so it never passes for none.
func faultyFields(err error) (fields []string) {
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

// assertLength checks that a field takes texts of the two lengths, and none just outside them.
func assertLength(t *testing.T, field string, least, most int, try func(value string) error) {
	t.Helper()
	assert.NoError(t, try(text(least)), "the shortest %s", field)
	assert.NoError(t, try(text(most)), "the longest %s", field)
	assert.Equal(t, []string{field}, faultyFields(try(text(most+1))), "too long")
	if least > 0 {
		assert.Equal(t, []string{field}, faultyFields(try(text(least-1))), "too short")
	}
}
