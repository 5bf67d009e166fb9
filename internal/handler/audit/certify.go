package audit

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/certify"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/pkg/event"
)

// A certification is frozen by one full audit, and read again by another. Each step can be repeated,
// so whatever fails, or must wait for the workers, is simply left to the queue's next delivery.

const (
	// certificationSource is that of those two audits' requests.
	certificationSource = "certification"

	bySchedule         = "CertifySchedule"
	defaultCertifyDays = 21
)

// advance takes a certification as far as its state asks, and logs how that went.
func (a *auditor) advance(ctx context.Context, message queue.Certify) error {
	var c certify.Certification
	err := a.exclusively(ctx, func(work context.Context) (err error) {
		if c, err = a.certification(work, message); err != nil {
			return err
		}
		if err = function.Safely(func() error { return a.step(work, &c) }); err != nil {
			a.noteProblem(ctx, c, err)
		}
		return err
	})
	attrs := []slog.Attr{slog.String("certification", c.Name), slog.String("state", string(c.State))}
	switch _, waiting := errors.AsType[waits](err); {
	case errors.Is(err, ledger.ErrNoCertification):
		return refusal.New(refusal.InvalidEvent, "There is no certification %.80q. Drop this.", message.Name)
	case err == nil, waiting:
		a.log.LogAttrs(ctx, slog.LevelInfo, "certification", attrs...)
	default:
		a.log.LogAttrs(ctx, slog.LevelError, "certification", append(attrs, slog.String("error", function.Loggable(err)))...)
	}
	return err
}

func (a *auditor) step(ctx context.Context, c *certify.Certification) (err error) {
	switch c.State {
	case certify.Starting:
		err = a.open(ctx, c)
	case certify.Closing:
		err = a.close(ctx, c)
	default:
	}
	if errors.Is(err, ledger.ErrMovedOn) && c.State == certify.Starting { // it was cancelled meanwhile, which has its own message
		return nil
	}
	if err != nil || !c.Ended() {
		return err
	}
	return a.ledger.ClearCertification(ctx, c.Name)
}

// certification returns the one that a message is about. The schedule's is added if this is its first firing.
func (a *auditor) certification(ctx context.Context, message queue.Certify) (certify.Certification, error) {
	if message.Scheduled.IsZero() {
		return a.ledger.Certification(ctx, message.Name)
	}
	now := a.now().In(a.zone)
	c, err := certify.New(message.Scheduled.In(a.zone).Format(time.DateOnly), now.AddDate(0, 0, a.certifyDays).Format(time.DateOnly), bySchedule, now)
	if err == nil {
		err = a.ledger.AddCertification(ctx, c)
	}
	if errors.Is(err, ledger.ErrNameUsed) {
		return a.ledger.Certification(ctx, c.Name)
	}
	return c, err
}

// noteProblem lets the tool and the console say why it has not got further.
func (a *auditor) noteProblem(ctx context.Context, c certify.Certification, problem error) {
	if !c.Ended() {
		c.Problem = fmt.Sprintf("%.500s", function.Loggable(problem))
		_, c.Waiting = errors.AsType[waits](problem)
		_ = a.ledger.SaveCertification(ctx, c, c.State) // the log has it too
	}
}

// audit runs a full one for c, and gives then what it has found, once that is published.
func (a *auditor) audit(ctx context.Context, c certify.Certification, then func(survey) error) error {
	_, err := a.run(ctx, event.Event{Type: event.AuditSearch, Source: certificationSource, ID: c.Name}, then)
	return err
}

// open freezes the tenant's accounts, and has their deciders told.
func (a *auditor) open(ctx context.Context, c *certify.Certification) error {
	return a.audit(ctx, *c, func(s survey) error {
		err := a.ledger.Freeze(ctx, *c, func(add func(certify.Item) error) error {
			return s.roll.each(func(account certify.Account) error { return add(certify.Item{Account: account}) })
		})
		opened := *c
		opened.State, opened.Export, opened.ExportSHA256, opened.Accounts, opened.Problem = certify.Open, s.Name, s.SHA256, s.Counts.Users, ""
		if err == nil {
			err = a.ledger.SaveCertification(ctx, opened, c.State)
		}
		if err == nil {
			*c = opened
		}
		return err
	})
}

// reassign gives the operators what is still unanswered of those deciders who have left since a certification began.
func (a *auditor) reassign(ctx context.Context, people certify.Directory) error {
	all, err := a.ledger.Certifications(ctx)
	for _, c := range all {
		if c.State != certify.Open || err != nil {
			continue
		}
		var changes []certify.Change
		err = a.ledger.EachItem(ctx, c.Name, func(i certify.Item) error {
			if i.Decision.Word != "" || i.Decider.PersonID == "" {
				return nil
			}
			if p, known := people.Find(i.Decider.PersonID); known && p.Left {
				after := i
				after.Decider = certify.Decider{Why: certify.DeciderLeft}
				changes = append(changes, certify.Change{Before: i, After: after})
			}
			return nil
		})
		if err == nil {
			_, err = a.ledger.ChangeItems(ctx, c, changes...)
		}
	}
	return err
}
