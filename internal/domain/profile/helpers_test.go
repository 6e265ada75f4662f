package profile_test

import "guildhall/internal/domain/core/coretest"

var (
	start        = coretest.Start
	text         = coretest.Text
	faultyFields = coretest.FaultyFields
	assertLength = coretest.AssertLength
)
