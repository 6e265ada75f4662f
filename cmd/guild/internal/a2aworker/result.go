package a2aworker

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/a2aproject/a2a-go/v2/a2a"

	"guildhall/client"
	"guildhall/cmd/guild/internal/overflow"
)

// mostFiles is the server's limit.
const mostFiles = 100

// delivery is a result in the making.
type delivery struct {
	agent   *Agent
	attempt *client.Attempt
	// blocks are the pieces of its text, in order.
	blocks         []block
	names, fileIDs []string
}

type block struct {
	kind blockKind
	text string
}

type blockKind int

const (
	textBlock blockKind = iota
	dataBlock
	linkBlock
)

// collect uploads the files among some artifacts, and returns their result.
func (a *Agent) collect(
	ctx context.Context, attempt *client.Attempt, artifacts []*a2a.Artifact,
) (client.Result, error) {
	d := &delivery{agent: a, attempt: attempt}
	for _, artifact := range artifacts {
		if err := d.add(ctx, artifact); err != nil {
			return client.Result{}, err
		}
	}
	text, err := d.text(ctx)
	if err == nil && strings.TrimSpace(text) == "" && len(d.fileIDs) == 0 && !attempt.Team() {
		err = errors.New("the agent completed the task with no text and no files")
	}
	return client.Result{Text: text, FileIDs: d.fileIDs}, err
}

func (d *delivery) add(ctx context.Context, artifact *a2a.Artifact) (err error) {
	// An agent that streams leaves one text in many parts, cut anywhere.
	var text strings.Builder
	endText := func() {
		if text.Len() > 0 {
			d.blocks = append(d.blocks, block{textBlock, text.String()})
			text.Reset()
		}
	}
	defer endText()
	for _, part := range artifact.Parts {
		content, isText := part.Content.(a2a.Text)
		if isText && part.Filename == "" {
			text.WriteString(string(content))
			continue
		}
		endText()
		switch _, isRaw := part.Content.(a2a.Raw); {
		case part.URL() != "":
			err = d.fetch(ctx, part, artifact.Name)
		case isRaw:
			name := fileName(cmp.Or(part.Filename, artifact.Name), part.MediaType, d.names)
			err = d.upload(ctx, name, bytes.NewReader(part.Raw()), int64(len(part.Raw())))
		case part.Filename != "":
			err = d.uploadText(ctx, fileName(part.Filename, part.MediaType, d.names), part.Text()+dataOf(part))
		default:
			d.blocks = append(d.blocks, block{dataBlock, dataOf(part)})
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// text returns the result's text. What that cannot hold goes as a file.
func (d *delivery) text(ctx context.Context) (string, error) {
	text, hasSchema := join(d.blocks), len(d.attempt.ResultSchema) > 0
	if at := answerAmong(d.blocks); hasSchema && at >= 0 && len(d.blocks) > 1 {
		text = d.blocks[at].text
		notes := join(slices.Delete(d.blocks, at, at+1))
		if err := d.uploadText(ctx, fileName("notes.md", "", d.names), notes); err != nil {
			return "", err
		}
	}
	if client.Fits(text) && client.IsText([]byte(text)) {
		return text, nil
	}
	if hasSchema {
		return "", errors.New("the answer is too large for a result, or is not text, so it cannot match the schema")
	}
	name := overflow.Name(d.names)
	return overflow.Note(name), d.uploadText(ctx, name, text)
}

// answerAmong finds the block that is to match a schema: the last data, or else the last text.
func answerAmong(blocks []block) int {
	for _, kind := range []blockKind{dataBlock, textBlock} {
		for i, block := range slices.Backward(blocks) {
			if block.kind == kind {
				return i
			}
		}
	}
	return -1
}

func join(blocks []block) string {
	texts := make([]string, len(blocks))
	for i, block := range blocks {
		texts[i] = block.text
	}
	return strings.Join(texts, "\n\n")
}

func (d *delivery) uploadText(ctx context.Context, name, text string) error {
	return d.upload(ctx, name, strings.NewReader(text), int64(len(text)))
}

func (d *delivery) upload(ctx context.Context, name string, content io.ReaderAt, size int64) error {
	if len(d.names) == mostFiles {
		return fmt.Errorf("the agent's answer has more than the %d files that a result may", mostFiles)
	}
	if size > d.attempt.LargestFile {
		return fmt.Errorf("the agent's file %s has more than the %d bytes that a file may", name, d.attempt.LargestFile)
	}
	file, err := d.attempt.Upload(ctx, name, content, size)
	if err != nil {
		return fmt.Errorf("could not upload %s: %w", name, err)
	}
	d.names, d.fileIDs = append(d.names, name), append(d.fileIDs, file.ID)
	return nil
}
