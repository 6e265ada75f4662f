package program

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAScriptIsRefusedIfTheSystemCannotStartIt(t *testing.T) {
	for line, problem := range map[string]string{
		"#!/bin/sh":                    "",
		"#! /bin/sh -e":                "",
		"#!/usr/bin/env sh":            "",
		"#!/usr/bin/env -S sh -e":      "",
		"#!/usr/bin/env -S A=b sh":     "",
		"":                             "must begin with a line such as",
		"\uFEFF#!/bin/sh":              "must begin with a line such as",
		"#!/bin/sh\r":                  "Windows line endings",
		"#!sh":                         "by its whole path",
		"#!/no/such/shell":             "needs /no/such/shell",
		"#!/usr/bin/env no-such-one":   "needs no-such-one",
		"#!/usr/bin/env sh -e":         "needs env -S",
		"#!/usr/bin/env -S no-such -e": "needs no-such",
	} {
		path := filepath.Join(t.TempDir(), "script")
		require.NoError(t, os.WriteFile(path, []byte(line+"\ntrue\n"), 0o700))
		assert.Equal(t, problem == "", exec.CommandContext(t.Context(), path).Run() == nil, "%q runs", line)
		if _, err := Find([]string{path}); problem == "" {
			assert.NoError(t, err, line)
		} else {
			assert.ErrorContains(t, err, problem, line)
		}
	}
}
