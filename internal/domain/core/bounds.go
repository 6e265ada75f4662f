package core

// Bounds is an inclusive range, with the value that applies when none is given.
type Bounds struct{ Min, Default, Max int64 }

// Lengths of the texts that several nouns have, in characters.
var (
	NameLength     = Bounds{Min: 1, Max: 100}
	LabelLength    = Bounds{Max: 200}
	ItemLength     = Bounds{Min: 1, Max: 200}
	SentenceLength = Bounds{Min: 1, Max: 1000}
	ReasonLength   = Bounds{Max: 2000}
	AboutLength    = Bounds{Max: 2000}
	URLLength      = Bounds{Min: 1, Max: 2048}
	// DocumentLength, for specs and results, is capped only by the size of a request.
	DocumentLength = Bounds{Min: 1, Max: 1 << 20}
)

// MaxItems caps any list of tools, outputs, steps and the like.
const MaxItems = 30

// WaitSeconds is how long a call may be held open.
var WaitSeconds = Bounds{Max: 300}

// Credits bounds any sum of credits that a request names. The cap keeps every total far from overflow.
var Credits = Bounds{Min: 1, Max: 1_000_000_000}
