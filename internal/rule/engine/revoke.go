package engine

import (
	"errors"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/pkg/helix"
)

// revoke deletes the next account that a certification has ordered removed. A person decided
// that and another confirmed it, so neither a review, the delay nor the removal limit holds it.
func (t *Turn) revoke() error {
	order, _ := t.record.NextRevocation()
	t.record = t.record.Turning(order.User.ID)
	err := t.carryOut(order)
	if t.record.Intent == nil {
		t.record = t.record.InOrder(t.at)
	}
	// The certification reports it, so it needs no dead letter.
	if refused, ok := errors.AsType[*refusal.Error](err); ok {
		t.giveUp(order, refused)
		return nil
	}
	return err
}

func (t *Turn) carryOut(order lifecycle.Revocation) error {
	user, err := t.read()
	if err != nil {
		return err
	}
	if user == nil {
		t.revokedByHand()
		return nil
	}
	if err := t.guard(*user); err != nil {
		return err
	}
	if lifecycle.ChangedHands(order.User, withFullName(*user, order.User)) {
		return refusal.New(refusal.Conflict, "The account %q (user %s) was not deleted, because it has other details than when it was certified, and may have changed hands.", user.PrincipalID, user.ID)
	}
	_, err = t.write(Call{Intent: lifecycle.Intent{Action: lifecycle.Delete, User: *user, Whole: user.Raw, Left: t.left()}}, false)
	switch {
	case errors.Is(err, helix.ErrNotFound):
		t.revokedByHand()
	case err != nil:
		return rejected(err)
	default:
		t.deleted(t.clock, "")
	}
	return nil
}

// left is when the person's employment ended, and zero if they stay.
func (t *Turn) left() time.Time {
	if !t.record.HasLeft(t.at) {
		return time.Time{}
	}
	return t.record.End.Effective
}

// revokedByHand records that someone else was quicker. The decision stands all the same.
func (t *Turn) revokedByHand() {
	user := t.record.Account.User
	t.note(history.Entry{Action: history.Vanished, Before: &user, Left: t.left()})
	t.record = t.record.Revoked(t.step.Cause.ID, t.clock)
	t.alreadyGone(user)
}

// refusedOrder returns the revocation that the turn's last step was about, if it is still pending.
func (t *Turn) refusedOrder() *lifecycle.Revocation {
	switch next, pending := t.record.NextRevocation(); {
	case !pending || !t.step.Cause.Revokes():
		return nil
	case t.record.Intent != nil:
		return t.record.Revocation(t.record.Intent.User.ID)
	default:
		return &next
	}
}

// giveUp ends a revocation that has failed for good. If it stayed, it would stand in the way
// of the person's other steps, and could delete the account after the evidence has said that it is there.
func (t *Turn) giveUp(order lifecycle.Revocation, refused *refusal.Error) {
	const final = " A certification's removal is not tried again, even by a replay: delete the account by hand."
	refused.Detail = strings.TrimSuffix(refused.Detail, final) + final // the dead letter says it too
	t.note(history.Entry{Action: history.Refused, Event: order.Cause, Before: &order.User, Reason: string(refused.Reason), Detail: refused.Detail})
	t.record = t.record.WithoutRevocation(order.User.ID)
}
