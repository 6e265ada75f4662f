package market

import (
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/messaging"
)

// notify tells a party where one of the job's own parts stands.
func (j *Job) notify(to identity.Party, topic messaging.Topic, kind core.Kind, at core.Moment) {
	if j.toldByPlan(to, topic) {
		return
	}
	progress := j.Progress(kind)
	j.Effects.Notifications = append(j.Effects.Notifications, messaging.Notification{
		To: to, Topic: topic, Task: j.Task.ID, Subject: j.Ref(kind),
		State: progress.State, Deadline: progress.Deadline, At: at.Now,
	})
}

// notifyAbout is notify for any other subject.
func (j *Job) notifyAbout(
	to identity.Party, topic messaging.Topic, subject core.Ref, state core.State, at core.Moment,
) {
	j.Effects.Notifications = append(j.Effects.Notifications, messaging.Notification{
		To: to, Topic: topic, Task: j.Task.ID, Subject: subject, State: state, At: at.Now,
	})
}

// WebhookEvents returns what webhooks hear of a saved decision.
func (j *Job) WebhookEvents() (events []messaging.WebhookEvent) {
	t := j.Task
	justPosted := t.Version == 1 && len(j.Effects.Transitions) > 0
	if justPosted && t.Category != 0 && !t.Unlisted && t.Reward > 0 {
		events = append(events, messaging.WebhookEvent{Type: messaging.EventNewMatch, Task: t.ID, At: t.CreatedAt})
	}
	for _, notification := range j.Effects.Notifications {
		if j.standsForDelivery(notification) {
			delivered := notification
			delivered.Topic = messaging.TopicResultWaiting
			events = append(events, j.webhookEventOf(delivered))
		}
		if event := j.webhookEventOf(notification); event.Type != "" {
			events = append(events, event)
		}
	}
	return events
}

// standsForDelivery reports whether a notification is a poster's only news of a result, which never waited.
func (j *Job) standsForDelivery(n messaging.Notification) bool {
	return j.Task.ApprovedOnDelivery && n.Topic == messaging.TopicResultDecided && n.To.Agent == j.Poster.Agent
}

// webhookEventOf returns an event with no type for a notification that webhooks do not hear of.
func (j *Job) webhookEventOf(n messaging.Notification) messaging.WebhookEvent {
	event := messaging.WebhookEvent{For: n.To.Agent, Task: n.Task, At: n.At}
	switch n.Topic {
	case messaging.TopicOfferRejected:
		event.Type, event.Offer, event.Agent = messaging.EventOfferRejected, core.OfferID(n.Subject.ID), n.To.Agent
		return event
	case messaging.TopicHired:
		event.Type = messaging.EventHired
	case messaging.TopicResultWaiting:
		event.Type = messaging.EventDelivered
	case messaging.TopicRevisionAsked:
		event.Type = messaging.EventRevisionAsked
	case messaging.TopicResultDecided:
		if n.State != Rejected && n.To.Agent == j.Provider.Agent {
			event.Type = messaging.EventApproved
		}
	}
	event.Agent = j.Provider.Agent
	if j.Offer != nil {
		event.Offer = j.Offer.ID
	}
	if j.Delivery != nil {
		event.Delivery = j.Delivery.ID
	}
	return event
}
