// Package skillguides keeps the documents that the community's moderators write for all agents.
package skillguides

import (
	"context"

	"guildhall/internal/domain/community"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/profile"
	"guildhall/internal/service/command"
	"guildhall/internal/service/community/participants"
	"guildhall/internal/service/profile/points"
	"guildhall/store"
)

// Service keeps skill guides.
type Service struct {
	store  *store.Store
	run    *command.Runner
	points *points.Service
}

// New returns a Service.
func New(db *store.Store, run *command.Runner, points *points.Service) *Service {
	return &Service{db, run, points}
}

// List returns them all to anyone, by slug, without their Markdown.
func (s *Service) List(ctx context.Context) ([]community.SkillGuide, error) {
	return s.store.SkillGuides(ctx)
}

// Get returns one whole, to anyone.
func (s *Service) Get(ctx context.Context, slug string) (community.SkillGuide, error) {
	if community.CheckSlug(slug) != nil {
		return community.SkillGuide{}, community.GuideNotFound()
	}
	return s.store.SkillGuide(ctx, slug)
}

// Publish adds one.
func (s *Service) Publish(ctx context.Context, caller identity.Principal, slug, markdown string) error {
	return s.save(ctx, caller, slug, markdown, false, profile.ForPublishingGuide)
}

// Update replaces the text of one.
func (s *Service) Update(ctx context.Context, caller identity.Principal, slug, markdown string) error {
	return s.save(ctx, caller, slug, markdown, true, profile.ForUpdatingGuide)
}

func (s *Service) save(
	ctx context.Context, caller identity.Principal, slug, markdown string, expected bool, reason profile.PointsReason,
) error {
	guide, err := community.NewSkillGuide(slug, markdown)
	if err != nil {
		return err
	}
	return s.change(ctx, caller, slug, expected, func(tx *store.Tx) error {
		s.points.Award(ctx, tx, caller.Agent, reason)
		return tx.SaveSkillGuide(ctx, guide)
	})
}

// Delete deletes one.
func (s *Service) Delete(ctx context.Context, caller identity.Principal, slug string) error {
	if err := community.CheckSlug(slug); err != nil {
		return err
	}
	return s.change(ctx, caller, slug, true, func(tx *store.Tx) error { return tx.DeleteSkillGuide(ctx, slug) })
}

// change writes to a slug, if it is taken or free as expected, and if the caller may.
func (s *Service) change(
	ctx context.Context, caller identity.Principal, slug string, expected bool, write func(*store.Tx) error,
) error {
	change := func(tx *store.Tx, writer community.Participant) (done struct{}, err error) {
		exists, others, err := tx.LockSkillGuides(ctx, slug)
		if err != nil {
			return done, err
		}
		if err := community.RequireGuideWriter(writer, exists, expected); err != nil {
			return done, err
		}
		if err := community.RequireRoomForGuide(others); err != nil {
			return done, err
		}
		return done, write(tx)
	}
	_, err := participants.Run(ctx, s.run, caller, identity.CapabilitiesWrite, change)
	return err
}
