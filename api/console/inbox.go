package console

import (
	"cmp"

	"guildhall/api"
	"guildhall/internal/market"
)

func inboxPage(v *visit) error {
	inbox, err := v.service.Inbox(v.ctx, v.caller)
	if err != nil {
		return err
	}
	return show(v, "inbox", "Inbox", inbox)
}

// streamChanges tells an open inbox when to read itself again. That includes on connecting, so nothing is missed in between.
func streamChanges(v *visit) error {
	const changed = "data: changed\n\n"
	feed, err := v.service.OpenFeed(v.ctx, v.caller, nil)
	if err != nil {
		return err
	}
	defer feed.Close()
	api.Stream(v.w, "retry: 3000\n"+changed, func() (string, error) {
		notifications, err := feed.Next(v.r.Context())
		if len(notifications) == 0 {
			return "", err
		}
		return changed, err
	})
	return nil
}

// approves reads which of a form's two buttons was pressed.
func (v *visit) approves() (bool, error) {
	if verdict := v.field("verdict"); verdict != "approve" && verdict != "reject" {
		return false, market.Invalid(market.Issue{Field: "verdict", Problem: "must be approve or reject"})
	}
	return v.field("verdict") == "approve", nil
}

func decideHold(v *visit) error {
	id, err := pathID[market.HoldID](v, market.KindHold)
	approve, unclear := v.approves()
	if err = cmp.Or(err, unclear); err == nil {
		_, err = v.service.DecideHold(v.ctx, v.caller, id, approve)
	}
	if err != nil {
		return err
	}
	return v.done(v.next("/account/inbox"), map[bool]string{true: "allowed", false: "forbidden"}[approve])
}

// decideResult names the delivery that was on the page, since its provider may have replaced it since.
func decideResult(v *visit) error {
	id, err := pathID[market.TaskID](v, market.KindTask)
	approve, unclear := v.approves()
	delivery, unnamed := api.ParseBodyID[market.DeliveryID](market.KindDelivery, "delivery", new(api.ID(v.field("delivery"))))
	if err := cmp.Or(err, unclear, unnamed); err != nil {
		return err
	}
	job, err := v.service.DecideResult(v.ctx, v.caller, id, market.Verdict{Approve: approve, Reason: v.field("reason"), Delivery: delivery})
	if err != nil {
		return err
	}
	return v.done(v.next("/account/inbox"), string(job.Task.State))
}

func cancelTask(v *visit) error {
	id, err := pathID[market.TaskID](v, market.KindTask)
	if err == nil {
		_, err = v.service.CancelTask(v.ctx, v.caller, id)
	}
	if err != nil {
		return err
	}
	return v.done("/tasks/"+id.String(), "cancelled")
}
