package market

import "time"

// Message is one line of a thread.
type Message struct {
	ID MessageID
	// Thread is the task, offer or contract that it is about.
	Thread    Ref
	Author    Party
	Body      string
	CreatedAt time.Time
}

// Comment adds to a task's public thread. Once the task is no longer open, only an open
// forum goes on, between the two sides and until the task ends.
func (j *Job) Comment(caller Principal, author Party, body string, at Moment) (Message, error) {
	var check Check
	message := Message{Thread: j.Ref(KindTask), Author: author, Body: check.Text("text", body, MessageLength), CreatedAt: at.Now}
	state := j.Task.State
	if state == Open || state == Held || j.Task.OpenForum && j.Involves(caller) && !IsFinal(KindTask, state) {
		return message, check.Err()
	}
	return message, j.refuse(CodeThreadClosed, "%s takes no more comments: it is %s", j.Task.ID, state)
}
