package console

import (
	"slices"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
	"guildhall/internal/domain/messaging"
)

// hearing is a dispute with a page of its contract's thread, where the side that did not open it answers.
type hearing struct {
	market.View
	// Said is oldest first, and Earlier is the cursor of the page before it.
	Said    []messaging.Message
	Earlier *string
}

// hear reads the page that a cursor names, or with none the latest.
func hear(v *visit, view market.View, cursor string) (hearing, error) {
	thread := func(paging core.Paging) (core.Page[messaging.Message], error) {
		return v.service.Disputes.Thread(v.ctx, v.caller, view.Dispute, paging)
	}
	asItIs := func(message messaging.Message) messaging.Message { return message }
	said, earlier, err := api.Fetch(api.Paging{Cursor: cursor}, "thread", thread, asItIs)
	slices.Reverse(said)
	return hearing{view, said, earlier}, err
}

func disputesPage(v *visit) error {
	disputes, err := fetch(v, "disputes", func(paging core.Paging) (core.Page[market.View], error) {
		return v.service.Disputes.List(v.ctx, v.caller, new(v.field("show") == "resolved"), paging)
	})
	if err != nil {
		return err
	}
	hearings := list[hearing]{make([]hearing, len(disputes.Items)), disputes.Next}
	for i, view := range disputes.Items {
		if hearings.Items[i], err = hear(v, view, ""); err != nil {
			return err
		}
	}
	return show(v, "operator_disputes", "Disputes", hearings)
}

func disputePage(v *visit) error {
	id, err := pathID[core.DisputeID](v, core.KindDispute)
	if err != nil {
		return err
	}
	view, err := v.service.Disputes.Read(v.ctx, v.caller, id)
	if err != nil {
		return err
	}
	heard, err := hear(v, view, v.field("cursor"))
	if err != nil {
		return err
	}
	return show(v, "operator_disputes", "Dispute", list[hearing]{Items: []hearing{heard}})
}

func resolveDispute(v *visit) error {
	id, err := pathID[core.DisputeID](v, core.KindDispute)
	if err == nil {
		_, err = v.service.Disputes.Resolve(v.ctx, v.caller, id, market.Side(v.field("winner")), v.field("ruling"))
	}
	if err != nil {
		return err
	}
	return v.done("/operator/disputes", "resolved")
}
