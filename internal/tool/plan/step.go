package plan

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/handler/provision"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/match"
	"github.com/helixprov/helixprov/internal/rule/names"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/pkg/helix"
)

// unborn begins the id of an account that the plan creates.
const unborn = "planned "

// turn is what a worker's job is: the steps for one person at one time.
type turn struct {
	*Forecast
	r  *lifecycle.Record
	at time.Time

	// link is the position of the line that linked the account in this turn, or -1.
	// The step that follows a link is shown with it.
	link int
}

const maxSteps = 50

func (f *Forecast) settle(r *lifecycle.Record, at time.Time) {
	t := turn{Forecast: f, r: r, at: at, link: -1}
	for range maxSteps {
		*r = r.Tidy(at)
		step := r.Plan(at)
		if step.Action == lifecycle.None {
			return
		}
		if step.Action.Guarded() && r.Waits.Step != nil {
			r.Waits.Step = nil // the step asks again, if need be
		}
		if refused := t.take(step.Action); refused != nil {
			if step.Action == lifecycle.Create {
				*r = r.Noticing(lifecycle.Stopped{})
			}
			if text := refusalText(refused); f.refused[r.ID] != text {
				f.add(f.line(*r, Refuse, helix.User{}, at, text))
				f.refused[r.ID] = text
			}
			return
		}
	}
}

func refusalText(refused *refusal.Error) string {
	return string(refused.Reason) + ": " + refused.Detail
}

func (t *turn) take(action lifecycle.Action) *refusal.Error {
	switch action {
	case lifecycle.Recover:
		t.recoverIntent()
	case lifecycle.Verify:
		if user := t.users[t.r.Account.User.ID]; user == nil {
			*t.r = t.r.Vanished(t.at)
		} else {
			*t.r = t.r.Verified(provision.WithFullName(*user, t.r.Account.User), t.at)
		}
	case lifecycle.Find, lifecycle.Create:
		return t.find(action == lifecycle.Create)
	case lifecycle.Update:
		return t.update()
	case lifecycle.Delete:
		return t.remove()
	default:
		return provision.UnmatchedRefusal(t.r.ID)
	}
	return nil
}

// recoverIntent takes the tenant to show what became of a write that is under way.
func (t *turn) recoverIntent() {
	intent := t.r.Intent
	t.r.Intent = nil
	if intent.Action != lifecycle.Create {
		if user := t.users[intent.User.ID]; user != nil {
			*t.r = t.r.Seen(provision.WithFullName(*user, t.r.Account.User))
		}
	} else if user := t.users[t.index.ByLogin(intent.User.PrincipalID)]; user != nil && t.owners[user.ID] == "" && strings.EqualFold(user.Email, intent.User.Email) {
		*t.r, t.owners[user.ID] = t.r.Created(*user, t.at), t.r.ID
	}
}

func (t *turn) holders(userIDs []string) []lifecycle.Holder {
	holders := make([]lifecycle.Holder, len(userIDs))
	for i, id := range userIDs {
		holders[i] = lifecycle.Holder{User: *t.users[id], PersonID: t.owners[id]}
	}
	return holders
}

// removed lets a leaver's open removal happen, as a worker would wait for it, and
// reports whether that has freed the account.
func (t *turn) removed(h lifecycle.Holder) bool {
	if other := t.records[h.PersonID]; other != nil && other.BeingRemoved(t.at) && t.guard(h.User) == nil {
		t.settle(other, t.at)
	}
	return t.users[h.User.ID] == nil
}

func (t *turn) guard(user helix.User) *refusal.Error {
	if why := t.rules.Protected.Why(user, t.self); why != "" {
		return provision.ProtectedRefusal(t.r.ID, user, why)
	}
	return nil
}

func (t *turn) ask(v lifecycle.Review) {
	if t.r.Account == nil && t.r.Want(t.at) == lifecycle.Present {
		*t.r = t.r.Noticing(lifecycle.Stopped{})
	}
	*t.r = t.r.Asking(v, nil, t.at)
	t.addReview(*t.r, *t.r.Waits.Step, t.at)
	t.plan.Lines[len(t.plan.Lines)-1].asked = true
}

func (t *turn) find(orCreate bool) *refusal.Error {
	candidates := t.holders(match.Candidates(*t.r, t.at, t.index))
	choice := match.Choose(*t.r, t.at, t.rules.MatchOn, candidates)
	switch choice.Verdict {
	case match.NoAccount:
		if orCreate {
			return t.create()
		}
		*t.r = t.r.Noticing(t.r.Fingerprint(t.at))
		if i := slices.IndexFunc(candidates, func(h lifecycle.Holder) bool { return h.PersonID == "" }); i >= 0 && t.r.Want(t.at) == lifecycle.Absent {
			t.add(t.line(*t.r, None, helix.User{}, t.at, "has left; the account "+candidates[i].User.PrincipalID+" stays, since it is newer than that or otherwise not taken for theirs"))
		}
		return nil
	case match.Link:
		return t.adopt(t.r.Adopted(choice.Accounts[0].User, t.at))
	case match.Review:
		if linked, approved := t.r.LinkApproved(choice.Review, t.at); approved {
			return t.adopt(linked)
		}
		t.ask(choice.Review)
		return nil
	default:
	}
	if choice.Verdict == match.Taken && t.removed(choice.Accounts[0]) {
		return nil
	}
	return provision.ChoiceRefusal(t.r.ID, choice)
}

func (t *turn) delayed() (delayed bool) {
	if t.r.Want(t.at) == lifecycle.Absent {
		*t.r, delayed = t.r.Delayed(t.rules.RemovalDelay, t.at)
	}
	return delayed
}

func (t *turn) adopt(linked lifecycle.Record) *refusal.Error {
	user := linked.Account.User
	if refused := t.guard(user); refused != nil && linked.Plan(t.at).Action != lifecycle.None {
		return refused
	}
	if !t.delayed() {
		*t.r, t.owners[user.ID], t.link = linked, t.r.ID, len(t.plan.Lines)
		t.add(t.line(*t.r, Link, user, t.at, ""))
	}
	return nil
}

func (t *turn) create() *refusal.Error {
	login, err := match.Login(*t.r, t.at, t.rules.Pattern, t.index)
	if err != nil {
		return provision.NoLoginRefusal(t.r.ID, err)
	}
	if id := t.index.ByLogin(login); id != "" {
		switch holder := t.holders([]string{id})[0]; {
		case holder.PersonID == "":
			return provision.LoginRefusal(t.r.ID, login, holder.User)
		case !t.removed(holder):
			return provision.TakenRefusal(t.r.ID, holder)
		}
	}
	user := t.r.NewAccount(login, t.rules.AuthType, t.at)
	t.created++
	user.ID, user.CreatedDateTime = fmt.Sprint(unborn, t.created), t.at.UTC().Format(time.RFC3339Nano)
	t.put(user)
	*t.r, t.owners[user.ID] = t.r.Created(user, t.at), t.r.ID

	line := t.line(*t.r, Create, user, t.at, "")
	line.Changes = history.Differences(helix.User{}, helix.User{Email: user.Email, FirstName: user.FirstName, LastName: user.LastName})
	t.add(line)
	return nil
}

// samePerson reports whether the step may go on. If not, the record has changed.
func (t *turn) samePerson() bool {
	review := match.SamePerson(*t.r, t.at, t.rules.MatchOn, t.holders(match.Mentioned(*t.r, t.at).In(t.index)))
	if review == nil {
		return true
	}
	*t.r = match.Remember(*t.r, t.at, *review)
	if retracted, ok := t.r.Retracted(); ok {
		*t.r = retracted
	} else if review.Other == nil || t.r.Want(t.at) == lifecycle.Absent || !t.removed(*review.Other) {
		t.ask(*review)
	}
	return false
}

func (t *turn) update() *refusal.Error {
	known := t.r.Account.User
	live, after := t.users[known.ID], t.r.Profile(known, t.at)
	if refused := t.guard(known); refused != nil {
		if live == nil || !t.r.UpToDate(*live, t.at) {
			return refused
		}
		*t.r = t.r.Seen(*live)
		return nil
	}
	if !t.samePerson() {
		return nil
	}
	if live == nil {
		return provision.MissingRefusal(t.r.ID, known)
	}
	// Only what differs from the account as it was last seen is written.
	c, written := lifecycle.Diff(known, after), *live
	written.Email, written.FullName = cmp.Or(c.Email, live.Email), cmp.Or(c.FullName, live.FullName)
	written.FirstName, written.LastName = cmp.Or(c.FirstName, live.FirstName), cmp.Or(c.LastName, live.LastName)
	changes := history.Differences(*live, written)
	t.put(written)
	*t.r = t.r.Seen(after)
	if t.link < 0 {
		t.link = len(t.plan.Lines)
		t.add(t.line(*t.r, Update, written, t.at, ""))
	}
	t.plan.Lines[t.link].Changes, t.link = changes, -1
	return nil
}

func (t *turn) remove() *refusal.Error {
	if t.delayed() {
		return nil
	}
	user, leave := t.users[t.r.Account.User.ID], t.r.End
	if user == nil {
		*t.r = t.r.Gone(leave.Cause.OccurredAt, t.at)
		return nil
	}
	protected := t.rules.Protected.Why(*user, t.self) != ""
	next := slices.IndexFunc(t.r.Also, func(a lifecycle.Account) bool { return t.rules.Protected.Why(a.User, t.self) == "" })
	switch {
	case protected && next < 0:
		return t.guard(*user)
	case !protected && t.r.MayBeSuccessors(*user):
		return provision.TooNewRefusal(t.r.ID, *user)
	case !t.samePerson():
		return nil
	case protected:
		*t.r = t.r.Seen(*user).Turning(t.r.Also[next].User.ID)
		return nil
	}
	if t.r.Unapproved(t.at) > 0 {
		t.limited = append(t.limited, t.at)
	}
	line := t.line(*t.r, Delete, *user, t.at, whyDeleted(*t.r, t.at))
	if name := (names.Name{First: user.FirstName, Last: user.LastName}); !names.Agree(name, names.Name{Full: line.Name}) {
		line.Detail += "; the account's name is " + name.String()
	}
	if t.link >= 0 {
		t.plan.Lines[t.link], t.link = line, -1
	} else {
		t.add(line)
	}
	delete(t.users, user.ID)
	t.index.Forget(user.ID)
	*t.r = t.r.Seen(*user).Gone(leave.Cause.OccurredAt, t.at)
	return nil
}
