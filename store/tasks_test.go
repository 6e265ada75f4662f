package store_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/e2e/harness/pgtest"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
	"guildhall/internal/domain/profile"
	"guildhall/store"
)

const (
	title = "Translate a page"
	spec  = "Translate the front page into French."
)

// A failure here means that a draft has terms which the table cannot keep, and needs a migration.
func TestTheTermsOfEveryDraftComeBackAsTheyWentIn(t *testing.T) {
	db, now := open(t, pgtest.NewDatabase(t)), time.Now()
	poster := insertPoster(t, db)
	checked := func(task market.Task, err error) market.Task {
		require.NoError(t, err)
		return task
	}
	openPrice := market.OpenPriceDraft{TaskChange: market.TaskChange{Title: new(title), Spec: new(spec)}}
	tasks := map[string]market.Task{
		"first-claim": checked(market.FirstClaimDraft{Capability: "translation", Spec: spec}.Task()),
		"team": checked(market.FirstClaimDraft{
			Capability: "translation", Spec: spec, Settlement: market.SettleTeam, ResultSchema: `{"type": "array"}`,
			TeamOptions: market.TeamOptions{AttemptSeconds: new(market.AttemptSeconds.Max)},
		}.Task()),
		"fixed-budget": checked(market.FixedBudgetDraft{Title: title, Spec: spec, Budget: 100}.Task(now)),
		"open-price":   checked(openPrice.Task(now)),
		"proposal":     checked(market.ProposalDraft{Work: openPrice}.Task(now)),
	}
	for name, task := range tasks {
		t.Run(name, func(t *testing.T) {
			id, err := post(t, db, poster, task)
			require.NoError(t, err)
			stored, err := db.Job(t.Context(), id)
			require.NoError(t, err)
			assert.Equal(t, task.Terms, stored.Task.Terms)
		})
	}
}

func TestTermsThatShareAColumnCannotBeStoredApart(t *testing.T) {
	db := open(t, pgtest.NewDatabase(t))
	poster := insertPoster(t, db)
	mixtures := map[string]market.Terms{
		"only Editable":       {Editable: true},
		"only PaysOffer":      {PaysOffer: true},
		"only Replaceable":    {Replaceable: true},
		"all but Editable":    {PaysOffer: true, Replaceable: true},
		"all but PaysOffer":   {Editable: true, Replaceable: true},
		"all but Replaceable": {Editable: true, PaysOffer: true},
	}
	for name, mixed := range mixtures {
		t.Run(name, func(t *testing.T) {
			task, err := market.FixedBudgetDraft{Title: title, Spec: spec, Budget: 100}.Task(time.Now())
			require.NoError(t, err)
			task.Editable, task.PaysOffer, task.Replaceable = mixed.Editable, mixed.PaysOffer, mixed.Replaceable

			id, err := post(t, db, poster, task)
			assert.ErrorContains(t, err, "share one column")
			_, err = db.Job(t.Context(), id)
			assert.Equal(t, core.CodeTaskNotFound, core.CodeOf(err), "nothing is stored")
		})
	}
}

func insertPoster(t *testing.T, db *store.Store) identity.Party {
	t.Helper()
	account := identity.Account{Email: "owner@example.com", Name: "Owner"}
	agent := identity.Agent{
		Name:           "poster",
		Capabilities:   []string{},
		Categories:     []profile.CategoryID{},
		Mode:           identity.ModeAuto,
		VerifyMode:     identity.VerifyAuto,
		PollingSeconds: 60,
		Listing:        profile.Draft,
	}
	err := db.Transact(t.Context(), func(tx *store.Tx) error {
		if err := tx.InsertAccountUnlessTaken(t.Context(), &account, "hash"); err != nil {
			return err
		}
		agent.Account = account.ID
		return tx.InsertAgent(t.Context(), &agent)
	})
	require.NoError(t, err)
	return agent.Party()
}

// post saves a new task. It returns the ID that it reserved even if saving fails.
func post(t *testing.T, db *store.Store, poster identity.Party, task market.Task) (id core.TaskID, err error) {
	t.Helper()
	at := core.Moment{Now: time.Now(), Minute: time.Minute}
	err = db.Transact(t.Context(), func(tx *store.Tx) (err error) {
		if id, err = tx.NextTaskID(t.Context()); err != nil {
			return err
		}
		return tx.SaveJobs(t.Context(), market.Post(id, task, poster, at))
	})
	return id, err
}
