package provision

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/helix"
)

// maxCandidates spares reading every account that shares a team's mailbox.
const maxCandidates = 20

// candidate is an account that a clue points to.
type candidate struct {
	user  helix.User
	match lifecycle.Match
	owner string // the other person it is linked to, if any
}

// find adopts the person's account, or records that they have none.
func (j *job) find(ctx context.Context) error {
	found, err := j.adopt(ctx)
	if err == nil && !found {
		j.record.Searched = j.record.Fingerprint(j.at)
		j.outcome.Result = NoAccount
	}
	return err
}

// adopt links the one existing account that is the person's, if there is one.
func (j *job) adopt(ctx context.Context) (found bool, err error) {
	want := j.record.Want(j.at)
	if err := j.worker.accounts.Refresh(j.budget.work, queue.AsOf(j.task.msg, j.budget.began), want == lifecycle.Absent); err != nil {
		return false, err
	}
	candidates, err := j.candidates(ctx, want)
	if err != nil || len(candidates) == 0 {
		return false, err
	}
	c, err := j.choose(ctx, candidates)
	if err != nil {
		return false, err
	}

	linked := j.record.Adopted(c.user, j.at)
	next := linked.Plan(j.at).Action
	if next != lifecycle.None {
		// A refused event should leave no link behind.
		if err := j.guard(c.user); err != nil {
			return false, err
		}
	}
	if next == lifecycle.Delete && linked.Doubts(c.user) {
		return false, j.doubt(c.user)
	}
	j.outcome.User = c.user
	if j.worker.dryRun {
		j.record, j.outcome.Result = linked, WouldAdopt
		return true, nil
	}
	err = j.commit(ctx, j.lease.Save, linked, j.entry(ledger.Entry{Action: ledger.Adopted, After: &linked.Account.User}))
	if err == nil {
		j.outcome.Result = Adopted
	}
	return err == nil, err
}

// candidates reads the accounts that the person's clues point to.
func (j *job) candidates(ctx context.Context, want lifecycle.Want) ([]candidate, error) {
	clues := j.record.Clues(j.at)
	ids := append([]string{j.worker.accounts.ByLogin(clues.Login.Value)}, j.worker.accounts.ByAddress(clues.Address.Value)...)
	for _, former := range clues.Former {
		ids = append(ids, j.worker.accounts.ByAddress(former.Value)...)
	}

	var found []candidate
	for i, id := range ids {
		if id == "" || slices.Contains(ids[:i], id) || j.record.Disowned != nil && id == j.record.Disowned.UserID {
			continue
		}
		user, err := j.read(id)
		if err != nil {
			return nil, err
		}
		if user == nil {
			continue
		}
		c := candidate{user: *user, match: clues.Match(*user)}
		if !c.match.Any() {
			if c.match.Reused {
				j.remark(fmt.Sprintf("user %s was left alone: it was made after the person gave up the address or login", id))
			}
			continue
		}
		if c.owner, err = j.worker.ledger.Owner(ctx, id); err != nil {
			return nil, err
		}
		if c.owner == j.task.personID {
			c.owner = "" // a link that this job is about to remove
		}
		passedOn := !c.match.Address && !c.match.Login || want == lifecycle.Absent && j.record.Removed != nil
		switch {
		case c.owner != "" && passedOn:
		case c.match.Login && c.match.Address:
			return []candidate{c}, nil
		case len(found) == maxCandidates:
			return found, nil
		default:
			found = append(found, c)
		}
	}
	return found, nil
}

// choose returns the only candidate, if nothing speaks against it.
func (j *job) choose(ctx context.Context, candidates []candidate) (candidate, error) {
	c := candidates[0]
	switch {
	case len(candidates) > 1:
		names := make([]string, len(candidates))
		for i, c := range candidates {
			names[i] = fmt.Sprintf("%q (user %s)", c.user.PrincipalID, c.user.ID)
		}
		return c, queue.Refuse(queue.Ambiguous, "More than one account could be that of person %q: %s. Link the right one, or correct the others in Helix, then replay.",
			j.task.personID, strings.Join(names, ", "))
	case c.match.Undated:
		return c, j.doubt(c.user)
	case c.owner != "":
		return c, j.taken(ctx, c.user, c.owner)
	}
	return c, nil
}

var errBeingRemoved = errors.New("the account with this address or login belongs to a leaver and is about to be deleted")

// taken is the conflict over an account that is linked to owner. If that is a
// leaver whose removal is under way, it is only a matter of waiting.
func (j *job) taken(ctx context.Context, user helix.User, owner string) error {
	other, err := j.worker.ledger.Get(ctx, owner)
	if err != nil {
		return err
	}
	if other.Account == nil || other.Want(j.at) == lifecycle.Absent && other.Plan(j.at).Action != lifecycle.None && j.worker.protected.Why(user, "") == "" {
		return errBeingRemoved
	}
	return queue.Refuse(queue.Conflict, "The account %q (user %s) matches person %q, but is linked to person %q. "+
		"If they are the same person, link it to the new id. If not, correct the address or login, or wait until the other has left. Then replay.",
		user.PrincipalID, user.ID, j.task.personID, owner)
}

func (j *job) doubt(user helix.User) *queue.Refusal {
	return queue.Refuse(queue.Conflict, "The account %q (user %s, created %q) matches person %q, but may have been made for someone else after they left. "+
		"If it is theirs, link it to them.", user.PrincipalID, user.ID, user.CreatedDateTime, j.task.personID)
}
