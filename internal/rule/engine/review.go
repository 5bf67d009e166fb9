package engine

import (
	"cmp"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/match"
	"github.com/helixprov/helixprov/internal/rule/proof"
)

// review holds the turn's step for an operator.
func (t *Turn) review(v lifecycle.Review) {
	t.noteStopped()
	t.record = t.record.Asking(v, t.asked, t.at)
	t.outcome.Review(t.record, *t.record.Waits.Step, t.at)
}

func (t *Turn) noteStopped() {
	if t.step.Action == lifecycle.Create && t.record.Account == nil {
		t.record = t.record.Noticing(lifecycle.Stopped{})
	}
}

// trusted reports whether the linked account may be changed or deleted on
// HR's word. If not, the record has changed, and calls for another step or none.
func (t *Turn) trusted() (bool, error) {
	var holders []lifecycle.Holder
	if others := match.Mentioned(t.record, t.at); others != (match.Mentions{}) {
		err := t.listAccounts()
		if err == nil {
			holders, err = t.holders(others.In(&t.facts)...)
		}
		if err != nil {
			return false, err
		}
	}
	review := match.SamePerson(t.record, t.at, t.cfg.MatchOn, holders)
	if t.step.Action == lifecycle.Delete {
		successor, err := t.successor()
		if err != nil {
			return false, err
		}
		review = t.unproved(review, successor)
	}
	if review == nil {
		return true, nil
	}
	t.record = match.Remember(t.record, t.at, *review)
	if retracted, ok := t.record.Retracted(); ok {
		t.record = retracted
		return false, nil
	}
	if other := review.Other; other != nil && other.PersonID != "" && t.step.Action == lifecycle.Update {
		if err := t.awaitRemoval(*other); err != nil {
			return false, err
		}
	}
	t.review(*review)
	return false, nil
}

// unproved returns the review that a deletion needs, or nil. identity is its doubt
// about the person, if any. That the employment ends was proved before the leave was sent.
func (t *Turn) unproved(identity *lifecycle.Review, successor string) *lifecycle.Review {
	review := *cmp.Or(identity, &lifecycle.Review{Kind: lifecycle.DoubtfulRecord})
	c := proof.Case{Stated: true, OtherPerson: review.Doubt}
	if identity == nil && !t.record.Approved() {
		c.Successor, c.Unreadable, c.Overruled = cmp.Or(successor, t.record.Comeback()), t.record.Unreadable(), t.record.Overruled()
	}
	verdict := proof.Judge(c)
	switch review.Doubt = verdict.Missing; {
	case !verdict.Left:
	case t.cfg.GuardsScope && t.step.Cause.Source == lifecycle.ScopeSource && !t.record.WasDismissed() && !t.record.Approved(): // intake saw no account at stake
		review.Doubt = "They left the scope just as their account was made, and OnLeavingScope lets no account go for that without a review."
	default:
		return nil
	}
	return &review
}
