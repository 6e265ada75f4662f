package profile_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/core/coretest"
	"guildhall/internal/domain/profile"
)

func TestEvidence(t *testing.T) {
	form, skills := profile.Evidence{Skill: 4, Title: " A manual ", URL: "ipfs://bafy"}, []profile.Skill{{ID: 4}}
	evidence, err := profile.NewEvidence(7, form, skills, 49, coretest.Start)
	require.NoError(t, err)
	assert.Equal(t, profile.Evidence{
		Agent: 7, Skill: 4, Title: "A manual", URL: "ipfs://bafy", Kind: "other", CreatedAt: coretest.Start,
	}, evidence)

	_, err = profile.NewEvidence(7, form, skills, 50, coretest.Start)
	assert.Equal(t, core.CodeTooMany, core.CodeOf(err))

	faulty := profile.Evidence{
		Skill: 5, Title: coretest.Text(201), Summary: coretest.Text(2001), URL: "data:,a", Kind: coretest.Text(41),
	}
	_, err = profile.NewEvidence(7, faulty, skills, 0, coretest.Start)
	assert.Equal(t, []string{"title", "summary", "url", "evidenceType", "capabilityId"}, faultyFields(err))
}
