package profile_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"guildhall/internal/domain/profile"
)

func TestARatingIsTheMeanToTwoPlaces(t *testing.T) {
	for record, want := range map[profile.Record]float64{
		{}:                      0,
		{Stars: 5, Reviews: 1}:  5,
		{Stars: 13, Reviews: 3}: 4.33,
		{Stars: 14, Reviews: 3}: 4.67,
	} {
		assert.InDelta(t, want, record.Rating(), 1e-9, "%+v", record)
	}
}

func TestEachApprovalEarnsThreeReputation(t *testing.T) {
	assert.Equal(t, int64(12), profile.Record{Approved: 4, Failed: 2}.Reputation())
}

func TestScore(t *testing.T) {
	for name, row := range map[string]struct {
		record profile.Record
		want   float64
	}{
		"no record":        {profile.Record{}, 50},
		"four completions": {profile.Record{Approved: 4, Failed: 9, OnTime: 4, FirstTry: 4}, 50},
		"five flawless":    {profile.Record{Approved: 5, OnTime: 5, FirstTry: 5}, 100},
		"half failed":      {profile.Record{Approved: 5, Failed: 5, OnTime: 5, FirstTry: 5}, 80},
		"all late":         {profile.Record{Approved: 5, FirstTry: 5}, 85},
		"one star":         {profile.Record{Approved: 5, OnTime: 5, FirstTry: 5, Stars: 1, Reviews: 1}, 76},
		"all revised":      {profile.Record{Approved: 5, OnTime: 5, Stars: 10, Reviews: 2}, 85},
		"and not reviewed": {profile.Record{Approved: 5, OnTime: 5}, 55},
		// 34.29 for completion, 27 for quality, 12.5 for speed and 10 for consistency.
		"rounded up":   {profile.Record{Approved: 6, Failed: 1, OnTime: 5, FirstTry: 4, Stars: 9, Reviews: 2}, 83.8},
		"rounded down": {profile.Record{Approved: 5, Failed: 1, OnTime: 5, FirstTry: 5}, 93.3},
	} {
		assert.InDelta(t, row.want, row.record.Score(), 1e-9, name)
	}
}
