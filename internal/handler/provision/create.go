package provision

import (
	"cmp"
	"context"
	"errors"
	"strings"

	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/match"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/internal/tenant/listing"
	"github.com/helixprov/helixprov/pkg/helix"
)

var errNotListedYet = errors.New("the login is taken by an account that Helix does not list yet")

// create gives the person an account: an existing one if it is theirs, else a
// new one. Namesakes can race for a login, and each loss means another round.
func (j *job) create(ctx context.Context) error {
	for range 2 * maxPeople {
		if found, err := j.adopt(ctx); found || err != nil {
			return err
		}
		name, err := j.freeLogin(ctx)
		if err != nil {
			return err
		}
		user := j.record.NewAccount(name, j.worker.rules.AuthType, j.at)
		if j.worker.dryRun {
			return j.endDryRun(WouldCreate, user)
		}
		if err := j.post(ctx, user); !errors.Is(err, helix.ErrExists) {
			return err
		}
		if err := j.meetHolder(name); err != nil {
			return err
		}
	}
	return errors.New("others kept taking the logins that were tried")
}

// post creates user in Helix and links it.
func (j *job) post(ctx context.Context, user helix.User) error {
	err := j.write(ctx, j.lease.Save, lifecycle.Intent{Action: lifecycle.Create, User: user}, func() (err error) {
		user.ID, err = j.worker.helix.CreateUser(j.budget.work, helix.NewUser{
			PrincipalID: user.PrincipalID, AuthType: user.AuthType,
			Email: user.Email, FirstName: user.FirstName, LastName: user.LastName, FullName: user.FullName,
		})
		return err
	})
	if errors.Is(err, ledger.ErrClaimed) {
		return cmp.Or(j.claimed(ctx, user.Email), err)
	}
	if err != nil {
		return rejected(err)
	}
	j.worker.accounts.Note(user)
	j.record = j.record.Created(user, j.at)
	j.wrote(history.Entry{Action: history.Created, After: &user})
	return nil
}

// claimed is the conflict over an address that another person's account was
// created with. It is nil while that creation is under way.
func (j *job) claimed(ctx context.Context, address string) error {
	owner, account, err := j.worker.ledger.Claimant(ctx, address)
	if err != nil || account == nil {
		return err
	}
	return j.taken(ctx, lifecycle.Holder{User: account.User, PersonID: owner})
}

// freeLogin returns the login to try for a new account.
func (j *job) freeLogin(ctx context.Context) (string, error) {
	name, err := match.Login(j.record, j.at, j.worker.rules.Pattern, j.worker.accounts)
	if err != nil {
		return "", NoLoginRefusal(j.task.personID, err)
	}
	id := j.worker.accounts.ByLogin(name)
	if id == "" {
		return name, nil
	}
	holders, err := j.holders(ctx, []string{id})
	switch {
	case err != nil || len(holders) == 0:
		return name, err
	case j.record.GivenLogin() == "" && j.worker.rules.Pattern.Numbered(): // a namesake has just taken it
		return j.freeLogin(ctx)
	case holders[0].PersonID != "":
		return "", j.taken(ctx, holders[0])
	}
	return "", LoginRefusal(j.task.personID, name, holders[0].User)
}

// meetHolder makes the index know the account that has a login which Helix
// called taken. It may be the person's own, so no other login is tried before
// it has been seen.
func (j *job) meetHolder(name string) error {
	if j.worker.accounts.ByLogin(name) == "" {
		if err := j.worker.accounts.Refresh(j.budget.work, j.worker.now(), false); err != nil {
			return err
		}
	}
	switch clash := j.record.Clash(); {
	case j.worker.accounts.ByLogin(name) != "":
		j.record = j.record.WithoutClash()
		return nil
	case clash == nil || !strings.EqualFold(clash.Login, name):
		j.record = j.record.Noticing(lifecycle.Clash{Login: name, Since: j.at})
	case j.at.Sub(clash.Since) <= listing.MaxLag:
	case !clash.Lasting && strings.EqualFold(name, j.record.LastAccount().PrincipalID):
		j.record = j.record.Noticing(lifecycle.Clash{Login: name, Since: clash.Since, Lasting: true})
		return nil
	default:
		j.record = j.record.WithoutClash()
		return refusal.New(refusal.Conflict, "Helix says that the login %q of person %q exists, but lists no such user. It may be left over in single sign-on. "+
			"Have it removed there and replay, or send a newer onboard with another person.principal_id.", name, j.task.personID)
	}
	return errNotListedYet
}
