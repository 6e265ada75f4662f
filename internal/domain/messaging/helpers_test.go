package messaging_test

import "guildhall/internal/domain/core/coretest"

var (
	start        = coretest.Start
	at           = coretest.At
	faultyFields = coretest.FaultyFields
	assertLength = coretest.AssertLength
)
