package a2aworker

import (
	"encoding/base64"
	"encoding/json"
	"errors"
	"slices"
	"strings"

	"github.com/a2aproject/a2a-go/v2/a2a"
)

// exactData is the key of a part's metadata under which mend keeps its data.
const exactData = "exactData"

// mend rewrites what the SDK would get wrong in a result, in either version. What has the wrong shape
// is left for the SDK to refuse.
func mend(value json.RawMessage) (_ json.RawMessage, err error) {
	var fields map[string]json.RawMessage
	if _ = json.Unmarshal(value, &fields); fields == nil {
		return value, nil
	}
	// It refuses a whole task over a time with no zone, which Python writes by default.
	delete(fields, "timestamp")
	for name, field := range fields {
		switch name {
		case "task", "message", "status", "file":
			fields[name], err = mend(field)
		case "artifacts", "history", "parts":
			fields[name], err = mendEach(field)
		case "raw", "bytes":
			fields[name], err = mendBase64(field)
		}
		if err != nil {
			return nil, err
		}
	}
	// In 0.3 it refuses an empty file. A line break is base64 for nothing too.
	if string(fields["bytes"]) == `""` && fields["uri"] == nil {
		fields["bytes"] = json.RawMessage(`"\n"`)
	}
	// It rounds the large numbers of a data part.
	if data, isData := fields["data"]; isData && !isNull(data) {
		fields["data"] = json.RawMessage("{}")
		fields["metadata"], _ = json.Marshal(map[string]string{exactData: string(data)}) // strings always can be
	}
	return json.Marshal(fields)
}

// mendEach drops the nulls of a list, which would become nils.
func mendEach(value json.RawMessage) (_ json.RawMessage, err error) {
	var items []json.RawMessage
	if _ = json.Unmarshal(value, &items); items == nil {
		return value, nil
	}
	items = slices.DeleteFunc(items, isNull)
	for i, item := range items {
		if items[i], err = mend(item); err != nil {
			return nil, err
		}
	}
	return json.Marshal(items)
}

var standardBase64 = strings.NewReplacer("-", "+", "_", "/", "=", "")

// mendBase64 takes every spelling that ProtoJSON does. In 0.3, the SDK takes text that it cannot decode for the file.
func mendBase64(value json.RawMessage) (json.RawMessage, error) {
	var text *string
	if _ = json.Unmarshal(value, &text); text == nil {
		return value, nil
	}
	content, err := base64.RawStdEncoding.DecodeString(standardBase64.Replace(*text))
	if err != nil {
		return nil, errors.New("a file in the reply is not base64")
	}
	return json.Marshal(content)
}

func isNull(value json.RawMessage) bool { return string(value) == "null" }

// dataOf returns a data part's JSON as the agent wrote it.
func dataOf(part *a2a.Part) string {
	text, _ := part.Metadata[exactData].(string)
	return text
}
