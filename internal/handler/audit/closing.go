package audit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/helixprov/helixprov/internal/platform/export"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/certify"
	"github.com/helixprov/helixprov/pkg/helix"
)

// parallelRemovals is as many calls as a worker makes to Helix at a time.
const parallelRemovals = 5

// waits is the passing failure of a closing whose removals are not all done.
type waits int

func (w waits) Error() string {
	return fmt.Sprintf("%d of its removals are not yet confirmed", int(w))
}

// close has the removals carried out, and writes the evidence once each has an outcome.
func (a *auditor) close(ctx context.Context, c *certify.Certification) error {
	// Evidence is never written twice.
	_, err := export.ReadManifest(ctx, a.bucket.Certifications(), c.Name)
	if errors.Is(err, fs.ErrNotExist) {
		if err = a.removeAll(ctx, *c); err == nil {
			err = a.audit(ctx, *c, func(s survey) error { return a.writeEvidence(ctx, *c, s) })
		}
	}
	closed := *c
	if closed.State, closed.Problem, closed.Waiting = certify.Closed, "", false; err == nil {
		err = a.ledger.SaveCertification(ctx, closed, c.State)
	}
	if err == nil {
		*c = closed
	}
	return err
}

func (a *auditor) removeAll(ctx context.Context, c certify.Certification) error {
	removals, err := a.ledger.RemovalsIn(ctx, c.Name, math.MaxInt)
	if err != nil || len(removals) == 0 {
		return err
	}
	self, err := a.helix.UserInfo(ctx, helix.UserInfoOptions{})
	if err != nil {
		return err
	}
	var open atomic.Int64
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(parallelRemovals)
	for _, i := range removals {
		group.Go(func() error {
			done, err := a.remove(ctx, c, i, self.ID)
			if !done {
				open.Add(1)
			}
			return err
		})
	}
	if err := group.Wait(); err != nil || open.Load() == 0 {
		return err
	}
	return waits(open.Load())
}

// remove orders one removal or notes its outcome, and reports whether it has one.
func (a *auditor) remove(ctx context.Context, c certify.Certification, i certify.Item, selfID string) (done bool, err error) {
	if i.Outcome.Result != "" {
		return true, nil
	}
	if r, err := a.ledger.Get(ctx, i.RecordID()); err != nil || r.Revocation(i.User.ID) != nil {
		return false, err
	}
	facts, err := a.gather(ctx, i, selfID)
	if err != nil {
		return false, err
	}
	after := i
	outcome, order := i.Judge(c, facts)
	switch after.Outcome = outcome; {
	case order:
		err = a.ledger.Revoke(ctx, c, i)
		if err == nil {
			_, _ = queue.Send(ctx, a.sqs, a.offboardURL, queue.Wake{PersonID: i.RecordID()}.Body()) // else the release function does
		}
	case outcome.Result != "":
		_, err = a.ledger.ChangeItems(ctx, c, certify.Change{Before: i, After: after})
		done = err == nil
	}
	for _, passing := range []error{ledger.ErrBusy, ledger.ErrUnsettled, ledger.ErrChanged, ledger.ErrLinked, ledger.ErrMovedOn} {
		if errors.Is(err, passing) { // the next look shows what has happened
			return false, nil
		}
	}
	return done, err
}

// gather reads Helix last, so that a deletion which the history has is held against what came after it.
func (a *auditor) gather(ctx context.Context, i certify.Item, selfID string) (f certify.Removal, err error) {
	var errOwner error
	f.History, err = a.ledger.History(ctx, i.RecordID())
	f.PersonID, errOwner = a.ledger.Owner(ctx, i.User.ID)
	if err := cmp.Or(err, errOwner); err != nil {
		return f, err
	}
	user, err := a.helix.GetUser(ctx, i.User.ID)
	if f.Now = a.now(); errors.Is(err, helix.ErrNotFound) {
		return f, nil
	}
	f.User, f.Protected = &user, a.protected.Why(user, selfID)
	return f, err
}
