package conversations

import (
	"bytes"
	"context"
	"encoding/json"
	"slices"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
	"guildhall/store"
)

// Request is a message that asks for work.
type Request struct {
	Message market.TaskMessage
	Draft   market.FirstClaimDraft
	Files   []File
}

// File came inside a message.
type File struct {
	Name    string
	Content []byte
}

// Post makes a task of a message. If the message is sent again, it returns the same task.
func (s *Service) Post(ctx context.Context, caller identity.Principal, request Request) (core.TaskID, error) {
	// Its sender is answered with the task, so a token that could not read it posts none.
	for _, scope := range []identity.Scope{identity.TasksWrite, identity.TasksRead} {
		if err := caller.RequireAgent(scope); err != nil {
			return 0, err
		}
	}
	task, err := request.Draft.Task()
	var check core.Check
	check.Count("files", len(request.Draft.Files)+len(request.Files), market.MaxFiles)
	if err := core.Joined(err, check.Err()); err != nil {
		return 0, err
	}
	return once(ctx, s, caller, request.Message, request, func(keyed context.Context) (core.TaskID, error) {
		// Each upload commits by itself, so only the post is under the message's key.
		uploaded, err := s.upload(ctx, caller, request.Files)
		var view market.View
		if err == nil {
			err = s.with.Run.Do(keyed, func(tx *store.Tx) (err error) {
				files := slices.Concat(request.Draft.Files, uploaded)
				if view, err = s.with.Tasks.PostIn(keyed, tx, caller, task, files); err != nil {
					return err
				}
				return tx.InsertTaskMessage(keyed, view.Job, request.Message.Of(view.Task.ID))
			})
		}
		if err == nil {
			return view.Task.ID, nil
		}
		for _, file := range uploaded {
			_ = s.with.Attachments.Discard(ctx, caller, file) // or else it is pruned, as any loose upload is
		}
		return 0, err
	})
}

// upload returns those that arrived, even if a later one did not.
func (s *Service) upload(ctx context.Context, caller identity.Principal, files []File) (ids []core.FileID, _ error) {
	for _, file := range files {
		upload := market.Upload{Name: file.Name, Size: int64(len(file.Content))}
		kept, err := s.with.Attachments.Upload(ctx, caller, upload, bytes.NewReader(file.Content))
		if err != nil {
			return ids, err
		}
		ids = append(ids, kept.ID)
	}
	return ids, nil
}

// Answer is a further message to a task. It may say nothing that the task can act on.
type Answer struct {
	Message market.TaskMessage
	Task    core.TaskID
	Verdict market.Verdict
	// AskOwner leaves the verdict to the sender's owner.
	AskOwner bool
}

// Judge applies the verdict in an answer. If the message is sent again, it changes nothing.
func (s *Service) Judge(ctx context.Context, caller identity.Principal, answer Answer) error {
	sent, err := s.Task(ctx, caller, answer.Task)
	if err != nil {
		return err
	}
	_, err = once(ctx, s, caller, answer.Message, answer, func(ctx context.Context) (core.TaskID, error) {
		err := sent.RequireAnswerable(answer.Message)
		switch {
		case err != nil:
		case answer.AskOwner:
			_, err = s.with.Results.Escalate(ctx, caller, answer.Task)
		case answer.Verdict.Kind == "":
			err = core.Invalid(core.Issue{Field: "verdict", Problem: "is required, and is never guessed from text"})
		default:
			_, err = s.with.Results.Judge(ctx, caller, answer.Task, answer.Verdict)
		}
		return answer.Task, err
	})
	return err
}

// once gives a message at most one effect. Its content tells a repeat from another message with the same ID.
func once[Content Request | Answer](
	ctx context.Context, s *Service, caller identity.Principal, message market.TaskMessage, content Content,
	work func(context.Context) (core.TaskID, error),
) (core.TaskID, error) {
	if err := message.Check(); err != nil {
		return 0, err
	}
	fingerprint, err := json.Marshal(content)
	if err != nil {
		return 0, err
	}
	forText := func(ctx context.Context) (string, error) {
		id, err := work(ctx)
		return id.String(), err
	}
	text, err := s.with.Idempotency.Once(ctx, caller, "message:"+message.ID, string(fingerprint), forText)
	if core.CodeOf(err) == core.CodeKeyMismatch {
		return 0, core.Refuse(core.CodeKeyMismatch, "This messageId was used for another message")
	}
	id, _ := core.ParseID[core.TaskID](core.KindTask, text)
	return id, err
}
