package main

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestAnAddressIsReadAsPeopleTypeIt(t *testing.T) {
	for typed, want := range map[string]string{
		"https://hall.example/":     "https://hall.example",
		"hall.example\n":            "https://hall.example",
		"HTTP://hall.example:8080":  "http://hall.example:8080",
		"https://hall.example/api/": "https://hall.example",
		"https://example.com/hall":  "https://example.com/hall",
		"http://api":                "http://api",
		"localhost:8080":            "http://localhost:8080",
		"[::1]:8080":                "http://[::1]:8080",
		// These are refused.
		"": "", "ftp://hall.example": "", "https://me:secret@hall.example": "", "https://hall.example?a": "", "a b": "",
	} {
		got, err := serverURL(typed)
		assert.Equal(t, want, got, typed)
		assert.Equal(t, want == "", err != nil, typed)
	}
}
