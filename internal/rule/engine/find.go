package engine

import (
	"fmt"
	"slices"
	"time"

	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/match"
)

// find adopts the person's account, or records that they have none.
func (t *Turn) find() error {
	found, err := t.adopt()
	if err == nil && !found {
		t.record = t.record.Noticing(t.record.Fingerprint(t.at))
		t.outcome.Result = NoAccount
	}
	return err
}

// adopt links the existing account that is the person's, or asks about one that
// may be. It reports whether there was either.
func (t *Turn) adopt() (found bool, err error) {
	if err := t.listAccounts(); err != nil {
		return false, err
	}
	candidates, err := t.holders(match.Candidates(t.record, t.at, &t.facts)...)
	if err != nil {
		return false, err
	}
	others, err := t.predecessors(candidates)
	if err != nil {
		return false, err
	}
	if review := match.Handover(t.record, t.at, others); review != nil {
		t.review(*review)
		return true, nil
	}
	candidates = slices.DeleteFunc(slices.Clone(candidates), func(h lifecycle.Holder) bool { return match.GoneOn(t.record, t.at, h.PersonID, others) })
	choice := match.Choose(t.record, t.at, t.cfg.MatchOn, candidates)
	for _, id := range choice.Reused {
		t.remark(fmt.Sprintf("user %s was left alone: it was made after the person gave up the address or login", id))
	}
	switch choice.Verdict {
	case match.NoAccount:
		if i := slices.IndexFunc(candidates, func(h lifecycle.Holder) bool { return h.PersonID == "" }); i >= 0 {
			t.outcome.LeftAlone = candidates[i].User.PrincipalID
		}
		return false, nil
	case match.Link:
		return true, t.link(t.record.Adopted(choice.Accounts[0].User, t.at))
	case match.Review:
		if linked, approved := t.record.LinkApproved(choice.Review, t.at); approved {
			return true, t.link(linked)
		}
		t.review(choice.Review)
		return true, nil
	case match.Taken:
		return false, t.taken(choice.Accounts[0])
	default:
		return false, t.unclear(choice)
	}
}

// listAccounts makes the index recent enough for the statement. Only a complete
// listing shows that a leaver has no account.
func (t *Turn) listAccounts() error {
	return t.list(time.Time{}, t.record.Want(t.at) == lifecycle.Absent)
}

// link saves linked, the turn's record with an account that was found.
func (t *Turn) link(linked lifecycle.Record) error {
	user := linked.Account.User
	if linked.Plan(t.at).Action != lifecycle.None {
		// A refused event should leave no link behind.
		if err := t.guard(user); err != nil {
			return err
		}
	}
	t.outcome.User = user
	// A leaver's link would outlast a correction or a cancel, so it waits for the deletion.
	if t.record.Want(t.at) == lifecycle.Absent {
		if err := t.delay(); err != nil {
			return err
		}
	}
	err := t.save(linked, false, t.entry(history.Entry{Action: history.Adopted, After: &user}))
	if err == nil {
		t.outcome.Result = Adopted
	}
	return err
}

// AwaitsRemoval is the passing failure of a step that needs a leaver's account to go first.
type AwaitsRemoval struct{ PersonID string }

func (AwaitsRemoval) Error() string {
	return "the account with this address or login belongs to a leaver and is about to be deleted"
}

// awaitRemoval fails with [AwaitsRemoval] if an account is one whose
// removal is under way. A clash with it is then only a matter of waiting.
func (t *Turn) awaitRemoval(h lifecycle.Holder) error {
	a, err := t.ask(Others{lifecycle.Leads{IDs: []string{h.PersonID}}})
	if err != nil {
		return err
	}
	holder := a.Records[0]
	goes := holder.BeingRemoved(t.clock) || holder.Revocation(h.User.ID) != nil
	if !holder.Has(h.User.ID) || goes && t.cfg.Protected.Why(h.User, "") == "" {
		return AwaitsRemoval{h.PersonID}
	}
	return nil
}

// taken is the conflict over an account that is linked to someone else.
func (t *Turn) taken(h lifecycle.Holder) error {
	if err := t.awaitRemoval(h); err != nil {
		return err
	}
	return t.linkedToAnother(h)
}
