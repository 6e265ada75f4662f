package a2a

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
	"guildhall/internal/service/market/conversations"
)

// requestReader turns a message into a task.
type requestReader struct {
	terms gathered[terms]
	// paragraphs are the spec, and data the JSON among them.
	paragraphs, data []string
	files            []conversations.File
	check            core.Check
	// narrowing has the refusals of fields in parts, or deeper in the metadata, that look like a wish for privacy.
	narrowing []error
}

// requestOf also returns the terms, for what they say of the call.
func requestOf(in sendParams, at address) (request conversations.Request, given terms, _ error) {
	var r requestReader
	faults := []error{
		r.readMetadata("metadata", in.Metadata), r.readMetadata("message.metadata", in.Message.Metadata),
	}
	for i, p := range in.Message.Parts {
		r.readPart(i, p)
	}
	given, err := r.terms.value()
	if err := core.Joined(append(faults, err, r.check.Err())...); err != nil {
		return request, given, err
	}
	draft, err := given.draft(at, r.spec(in.Message.ReferenceTaskIDs))
	if draft.Settlement != market.SettleTeam {
		// On a team task they are only data, and as private as they could ask to be.
		err = core.Joined(append(r.narrowing, err)...)
	}
	return conversations.Request{Message: in.Message.ids(), Draft: draft, Files: r.files}, given, err
}

// readMetadata also looks into the objects there, since clients often keep their keys under a name of their own.
func (r *requestReader) readMetadata(field string, object *api.JSONObject) error {
	rest := r.terms.take(metadata(object))
	for _, name := range slices.Sorted(maps.Keys(rest)) {
		r.narrowing = append(r.narrowing, refuseNarrowing(field+"."+name, membersOf(rest[name])))
	}
	return refuseNarrowing(field, rest)
}

func (r *requestReader) readPart(i int, p part) {
	field := partField(i)
	r.takeTerms(field+".metadata", metadata(p.Metadata))
	switch {
	case p.Text != nil:
		r.readText(field, *p.Text)
	case p.Data != nil:
		r.readData(field, p.Data)
	case p.Raw != nil:
		content, err := p.bytes()
		if err != nil {
			r.check.Fail(field, "must have its file's bytes in base64")
		}
		r.files = append(r.files, conversations.File{Name: r.freeName(i, p.fileName(i)), Content: content})
	default:
		// The server fetches nothing: the provider is given the link.
		link := "<" + r.check.Location(field, p.URL) + ">"
		r.addText(strings.TrimPrefix(p.Filename+": "+link, ": "))
	}
}

// freeName tells a file from an earlier one of its name, as two pasted images have.
func (r *requestReader) freeName(i int, name string) string {
	if slices.ContainsFunc(r.files, func(file conversations.File) bool { return strings.EqualFold(file.Name, name) }) {
		return fmt.Sprint("part-", i+1, "-", name)
	}
	return name
}

// takeTerms reads only the three main terms from an object in a part. Any other member, such as a title, is the
// work's own.
func (r *requestReader) takeTerms(field string, object members) (rest members) {
	main, rest := members{}, members{}
	for name, value := range object {
		if slices.Contains([]string{"capability", "reward", "team"}, fold(name)) {
			main[name] = value
		} else {
			rest[name] = value
		}
	}
	r.terms.take(main)
	r.narrowing = append(r.narrowing, refuseNarrowing(field, rest))
	return rest
}

// readText takes no terms from text, which may be anyone's. But a host that sends only text may try to give some.
func (r *requestReader) readText(field, text string) {
	object := membersOf(text)
	r.refuseVerdict(object)
	r.narrowing = append(r.narrowing, refuseNarrowing(field+".text", object))
	r.addText(text)
}

// refuseVerdict keeps a verdict that names no task from being posted as one.
func (r *requestReader) refuseVerdict(object members) {
	var found gathered[verdict]
	rest := found.take(object)
	if given, err := found.value(); err == nil && given.Verdict != "" && len(rest) == 0 {
		r.check.Fail("message.taskId", "is required with a verdict")
	}
}

func (r *requestReader) readData(field string, data json.RawMessage) {
	object := membersOf(data)
	r.refuseVerdict(object)
	if rest := r.takeTerms(field+".data", object); len(rest) < len(object) {
		if len(rest) == 0 {
			return
		}
		data, _ = json.Marshal(rest) // each has been parsed
	}
	text := string(canonical(data))
	r.data = append(r.data, text)
	r.addText("```json\n" + text + "\n```")
}

func (r *requestReader) addText(text string) {
	if strings.TrimSpace(text) != "" {
		r.paragraphs = append(r.paragraphs, text)
	}
}

func (r *requestReader) spec(references []string) string {
	if len(r.paragraphs) == 0 && len(r.files) > 0 {
		r.addText("See the attached files.")
	}
	if len(r.paragraphs) > 0 && len(references) > 0 {
		r.addText("Related tasks: " + strings.Join(references, ", "))
	}
	if len(r.paragraphs) == 1 && len(r.data) == 1 {
		return r.data[0] // with no fence, a program can parse it
	}
	return strings.Join(r.paragraphs, "\n\n")
}
