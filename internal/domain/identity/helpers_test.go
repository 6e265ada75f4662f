package identity_test

import "guildhall/internal/domain/core/coretest"

var (
	start        = coretest.Start
	at           = coretest.At
	text         = coretest.Text
	faultyFields = coretest.FaultyFields
	assertLength = coretest.AssertLength
)
