package engine

import (
	"errors"
	"fmt"

	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/match"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/pkg/helix"
)

// remake makes the next of the person's deleted accounts again. Only the ordinary one is insisted on. Any
// other that is refused is given up, or it would stand in the way of every later change to that.
func (t *Turn) remake() error {
	m, _ := t.record.NextRemake(t.at)
	err := t.makeAgain(m)
	refused, ok := errors.AsType[*refusal.Error](err)
	if !ok || !m.Further && !lifecycle.IsUnlinked(t.record.ID) {
		return err
	}
	t.note(history.Entry{Action: history.Refused, Before: &m.User, Reason: string(refused.Reason), Detail: refused.Detail})
	t.record = t.record.WithoutRemake(m)
	return nil
}

// makeAgain never tries another login, since single sign-on and the person's work go by the old one.
func (t *Turn) makeAgain(m lifecycle.Remake) error {
	if err := t.listAccounts(); err != nil {
		return err
	}
	holders, err := t.holders(match.InPlaceOf(m, &t.facts)...)
	if err != nil {
		return err
	}
	switch standIn, obstacle := match.StandIn(t.record, m, t.record.Remakes(), holders); {
	case standIn != nil:
		return t.acceptStandIn(m, standIn.User)
	case obstacle != nil:
		return t.notRemade(refusal.Conflict, m, match.InTheWay(m, *obstacle))
	}
	err = t.post(m.Wanted(t.cfg.AuthType), &m)
	if errors.Is(err, helix.ErrExists) {
		if err = t.meetHolder(m.User.PrincipalID); isRefusal(err) {
			return t.notRemade(refusal.Conflict, m, "Helix says that its login exists, but lists no such user, so it may be left over in single sign-on")
		}
	}
	return err
}

func (t *Turn) acceptStandIn(m lifecycle.Remake, user helix.User) error {
	user.Raw = nil
	remade := t.record.Remade(m, user, false, t.at)
	if !remade.Has(user.ID) {
		t.record = remade
		return nil
	}
	err := t.save(remade.Turning(user.ID), false, t.entry(history.Entry{Action: history.Adopted, After: &user}.Restoring(&m)))
	if err == nil {
		t.outcome.Result, t.outcome.User = Adopted, user
	}
	return err
}

// whyNotRemade turns the failure of the write that makes m again into a refusal, if it will not pass.
func (t *Turn) whyNotRemade(m lifecycle.Remake, failure error) error {
	if errors.Is(failure, helix.ErrRejected) {
		return t.notRemade(refusal.Rejected, m, fmt.Sprintf("Helix refuses its details (%v)", failure))
	}
	if !errors.Is(failure, ErrClaimed) {
		return failure
	}
	switch a, err := t.ask(Claimant{m.User.Email}); {
	case err != nil:
		return err
	case len(a.Accounts) > 0:
		return t.notRemade(refusal.Conflict, m, match.InTheWay(m, a.Accounts[0]))
	}
	return failure
}

func (t *Turn) notRemade(reason refusal.Reason, m lifecycle.Remake, why string) error {
	return refusal.New(reason, "The account %q of person %q cannot be made again: %s. Clear that in Helix, and run 'helixprov restore' again. Or make them an account by hand, and link it.",
		m.User.PrincipalID, t.record.ID, why)
}
