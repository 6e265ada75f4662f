package a2a

import (
	"cmp"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"mime"
	"strings"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
)

// message has the fields of both versions, as do the other parameters.
type message struct {
	MessageID        string          `json:"messageId"`
	ContextID        string          `json:"contextId,omitempty"`
	TaskID           api.ID          `json:"taskId,omitempty"`
	Role             api.ID          `json:"role,omitempty"`
	Parts            []part          `json:"parts"`
	ReferenceTaskIDs []string        `json:"referenceTaskIds,omitempty"`
	Metadata         *api.JSONObject `json:"metadata,omitempty"`
}

type part struct {
	Text      *string         `json:"text,omitempty"`
	Data      json.RawMessage `json:"data,omitempty"`
	Raw       *string         `json:"raw,omitempty"`
	URL       string          `json:"url,omitempty"`
	Filename  string          `json:"filename,omitempty"`
	MediaType string          `json:"mediaType,omitempty"`
	File      *oldFile        `json:"file,omitempty"`
	Metadata  *api.JSONObject `json:"metadata,omitempty"`
}

// oldFile is how 0.3 gives a file.
type oldFile struct {
	Bytes    *string `json:"bytes,omitempty"`
	URI      string  `json:"uri,omitempty"`
	Name     string  `json:"name,omitempty"`
	MimeType string  `json:"mimeType,omitempty"`
}

func (m message) ids() market.TaskMessage {
	return market.TaskMessage{ID: m.MessageID, Context: m.ContextID}
}

// check also moves each file of 0.3 to where 1.0 has it.
func (m message) check() error {
	var check core.Check
	// ProtoJSON may write an enum as its number.
	if role := strings.TrimPrefix(strings.ToLower(string(m.Role)), "role_"); role == "agent" || role == "2" {
		check.Fail("message.role", "must be the user's")
	}
	if len(m.Parts) == 0 {
		check.Fail("message.parts", "must have at least one part")
	}
	for i := range m.Parts {
		p := &m.Parts[i]
		contents := count(p.Text != nil, p.Data != nil, p.Raw != nil, p.URL != "")
		if old := p.File; old != nil {
			contents += count(old.Bytes != nil, old.URI != "")
			p.Raw, p.URL = cmp.Or(old.Bytes, p.Raw), cmp.Or(old.URI, p.URL)
			p.Filename, p.MediaType = cmp.Or(old.Name, p.Filename), cmp.Or(old.MimeType, p.MediaType)
		}
		if contents != 1 {
			check.Fail(partField(i), "must have exactly one of text, data, a file's bytes and a file's URL")
		}
	}
	return check.Err()
}

func count(conditions ...bool) (met int) {
	for _, condition := range conditions {
		if condition {
			met++
		}
	}
	return met
}

func partField(i int) string { return fmt.Sprint("message.parts.", i) }

var urlSafe = strings.NewReplacer("-", "+", "_", "/")

// bytes reads base64 in either alphabet, padded or not, as ProtoJSON does.
func (p part) bytes() ([]byte, error) {
	return base64.RawStdEncoding.DecodeString(urlSafe.Replace(strings.TrimRight(*p.Raw, "=\r\n")))
}

// fileName makes one up for a part that has none. Its ending is then all that tells a provider what it holds.
func (p part) fileName(i int) string {
	if p.Filename != "" {
		return p.Filename
	}
	name := fmt.Sprint("part-", i+1)
	mediaType, _, _ := mime.ParseMediaType(p.MediaType)
	_, subtype, _ := strings.Cut(mediaType, "/")
	switch known, _, _ := strings.Cut(mime.TypeByExtension("."+subtype), ";"); {
	case mediaType == "text/plain":
		return name + ".txt"
	case known != "" && known == mediaType:
		return name + "." + subtype
	}
	return name
}
