package engine

import (
	"cmp"
	"errors"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/match"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/pkg/helix"
)

// ListingLag is how long a new user is assumed to take, at most, to be listed.
const ListingLag = 15 * time.Minute

// loginRounds is more than the namesakes that can race for a login.
const loginRounds = 20

var errNotListedYet = errors.New("the login is taken by an account that Helix does not list yet")

// create gives the person an account: an existing one if it is theirs, else a
// new one. Namesakes can race for a login, and each loss means another round.
func (t *Turn) create() error {
	for range loginRounds {
		if found, err := t.adopt(); found || err != nil {
			return err
		}
		if review := match.SameAsBefore(t.record, t.at, t.cfg.MatchOn, &t.facts); review != nil {
			t.review(*review)
			return nil
		}
		name, err := t.freeLogin()
		if err != nil {
			return err
		}
		user := t.record.NewAccount(name, t.cfg.AuthType, t.at)
		if err := t.post(user, nil); !errors.Is(err, helix.ErrExists) {
			return err
		}
		if err := t.meetHolder(name); err != nil {
			return err
		}
	}
	return errors.New("others kept taking the logins that were tried")
}

// post creates user in Helix and links it. m is set if it takes the place of a deleted account.
func (t *Turn) post(user helix.User, m *lifecycle.Remake) error {
	id, err := t.write(Call{Intent: lifecycle.Intent{Action: lifecycle.Create, User: user, Remake: m}}, false)
	if err != nil && m != nil {
		return t.whyNotRemade(*m, err)
	}
	if errors.Is(err, ErrClaimed) {
		return cmp.Or(t.claimed(user.Email), err)
	}
	if err != nil {
		return rejected(err)
	}
	user.ID = id
	t.record = t.record.Created(user, t.at)
	t.wrote(history.Entry{Action: history.Created, After: &user}.Restoring(m))
	return nil
}

// claimed is the conflict over an address that another person's account was
// created with. It is nil while that creation is under way.
func (t *Turn) claimed(address string) error {
	a, err := t.ask(Claimant{address})
	if err != nil || len(a.Accounts) == 0 {
		return err
	}
	// Helix may not list the account yet that another source has just made for the same person.
	others, err := t.predecessors(a.Accounts)
	if err != nil {
		return err
	}
	if review := match.Handover(t.record, t.at, others); review != nil {
		t.review(*review)
		return errDone
	}
	return t.taken(a.Accounts[0])
}

// freeLogin returns the login to try for a new account.
func (t *Turn) freeLogin() (string, error) {
	name, err := match.Login(t.record, t.at, t.cfg.Pattern, &t.facts)
	if err != nil {
		return "", t.noLogin(err)
	}
	holders, err := t.holders(t.facts.ByLogin(name))
	switch {
	case err != nil || len(holders) == 0:
		return name, err
	case t.record.GivenLogin() == "" && t.cfg.Pattern.Numbered(): // a namesake has just taken it
		return t.freeLogin()
	case holders[0].PersonID != "":
		return "", t.taken(holders[0])
	}
	return "", t.loginTaken(name, holders[0].User)
}

// meetHolder makes the index know the account that has a login which Helix
// called taken. It may be the person's own, so no other login is tried before
// it has been seen.
func (t *Turn) meetHolder(name string) error {
	if t.facts.ByLogin(name) == "" {
		if err := t.list(t.clock, false); err != nil {
			return err
		}
	}
	switch clash := t.record.Clash(); {
	case t.facts.ByLogin(name) != "":
		t.record = t.record.WithoutClash()
		return nil
	case clash == nil || !strings.EqualFold(clash.Login, name):
		t.record = t.record.Noticing(lifecycle.Clash{Login: name, Since: t.at})
	case t.at.Sub(clash.Since) <= ListingLag:
	case !clash.Lasting && strings.EqualFold(name, t.record.LastAccount().PrincipalID):
		t.record = t.record.Noticing(lifecycle.Clash{Login: name, Since: clash.Since, Lasting: true})
		return nil
	default:
		t.record = t.record.WithoutClash()
		return refusal.New(refusal.Conflict, "Helix says that the login %q of person %q exists, but lists no such user. It may be left over in single sign-on. "+
			"Have it removed there and replay, or send a newer onboard with another person.principal_id.", name, t.record.ID)
	}
	return errNotListedYet
}
