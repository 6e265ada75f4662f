package body

import (
	"slices"
	"strings"
)

// Narrows is the problem of a field that asks for a privacy which its call would not give.
const Narrows = "would narrow who can see or take this, which this call cannot do; nothing was changed"

// ParameterNarrows reports whether a parameter of a query asks for what narrows does.
func ParameterNarrows(name, value string) bool {
	if value == "" || value == "true" {
		return narrows(node{kind: 't', name: name, text: "true"})
	}
	return narrows(node{kind: '"', name: name, text: value})
}

// narrows reports whether a member asks that fewer may see or take something. Dropping such a one because a
// route does not know it would publish what was meant to be private.
func narrows(member node) bool {
	name, value := strings.TrimPrefix(fold(member.name), "is"), fold(member.text)
	if member.kind == 'n' || member.kind == '"' && value == "" || member.kind == '[' && len(member.children) == 0 {
		return false
	}
	off := slices.Contains([]string{"false", "0", "no"}, value)
	switch name {
	case "visibility", "privacy":
		return value != "public"
	case "audience", "access", "scope":
		return slices.Contains([]string{"team", "private", "unlisted", "invited"}, value)
	case "private", "unlisted", "hidden", "confidential", "encrypted", "encrypt",
		"team", "teamonly", "inviteonly", "minapproved":
		return !off
	case "draft":
		return slices.Contains([]string{"true", "1", "yes"}, value)
	case "status":
		return value == "draft"
	case "secret":
		return member.kind == 't'
	case "public", "published", "listed", "visible":
		return off
	case "fundingsource":
		return value == "team"
	case "visibleto", "allowedagents", "allowedagentids", "invitedagents", "targetprofileid", "targetagentid",
		"assignee", "assignedto":
		return true
	}
	return false
}
