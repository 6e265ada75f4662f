package api

import (
	"slices"

	"guildhall/internal/domain/core"
)

// Vocabulary is an API's words for the market's states.
type Vocabulary []word

type word struct {
	name   string
	states []core.State
}

// Word names some states.
//
//nolint:revive // only ever an item of a Vocabulary
func Word(name string, states ...core.State) word { return word{name, states} }

// Name returns the word for a state.
func (v Vocabulary) Name(state core.State) string {
	for _, w := range v {
		if slices.Contains(w.states, state) {
			return w.name
		}
	}
	return ""
}

// States returns what a word stands for, or nil for one that is not in the vocabulary.
func (v Vocabulary) States(name string) []core.State {
	for _, w := range v {
		if w.name == name {
			return w.states
		}
	}
	return nil
}

// Names lists the words.
func (v Vocabulary) Names() []string { return Each(v, func(w word) string { return w.name }) }
