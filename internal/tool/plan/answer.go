package plan

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/helixprov/helixprov/internal/rule/engine"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/names"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/pkg/helix"
)

// unborn begins the id of an account that the plan creates.
const unborn = "planned "

// turn answers the engine from memory, and adds a line for each write.
type turn struct {
	*Forecast
	r  lifecycle.Record // as last saved
	at time.Time

	// link is the position of the line that linked the account in this turn, or -1.
	// The step that follows a link is shown with it.
	link int
}

// settle lets a person's record hear a statement, and takes the steps that follow.
func (f *Forecast) settle(personID string, s lifecycle.Statement, at time.Time) {
	r := f.book.get(personID)
	asked, t := r.Waits.Step, engine.Begin(&f.engine, r, engine.Input{Statement: s}, at)
	err := t.Run((&turn{Forecast: f, r: r, at: at, link: -1}).answer)
	change, outcome := t.End(err)
	r = change.Record
	if f.book.put(r); len(outcome.Moves) > 0 {
		line := f.line(r, Move, r.Ordinary().User, at, "")
		line.Changes = outcome.Moves
		f.add(line)
	}
	for _, e := range change.History {
		if e.Action == history.Refused && e.Event.Revokes() { // which is no error of the turn's
			f.add(f.line(r, Refuse, e.User(), at, e.Summary()))
		}
	}
	// A worker would try again when the leaver's own worker is done.
	if leaver, waits := errors.AsType[engine.AwaitsRemoval](err); waits && !f.awaited[leaver.PersonID] {
		f.awaited[leaver.PersonID] = true
		f.settle(leaver.PersonID, lifecycle.Statement{}, at)
		f.settle(personID, lifecycle.Statement{}, at)
		delete(f.awaited, leaver.PersonID)
		return
	}
	switch {
	case err != nil && f.refused[r.ID] != refusalText(err):
		f.refused[r.ID] = refusalText(err)
		f.add(f.line(r, Refuse, helix.User{}, at, refusalText(err)))
	case r.Waits.Step != nil && r.Waits.Step != asked:
		f.asked = append(f.asked, question{personID: personID})
	case err == nil && outcome.LeftAlone != "" && r.Want(at) == lifecycle.Absent:
		f.add(f.line(r, None, helix.User{}, at, "has left; the account "+outcome.LeftAlone+" stays, since it is newer than that or otherwise not taken for theirs"))
	}
}

func refusalText(err error) string {
	if refused, ok := errors.AsType[*refusal.Error](err); ok {
		return string(refused.Reason) + ": " + refused.Detail
	}
	return string(refusal.RetriesExhausted) + ": " + err.Error()
}

// look answers the request of a turn on own for a fact, and passes over a write.
func (f *Forecast) look(request engine.Request, own *lifecycle.Record) (a engine.Answer) {
	switch r := request.(type) {
	case engine.List:
		a.Index = f.tenant.index
	case engine.Read:
		for _, id := range r.UserIDs {
			if user, exists := f.tenant.get(id); exists {
				a.Accounts = append(a.Accounts, lifecycle.Holder{User: user, PersonID: f.book.owners[id]})
			}
		}
	case engine.Self:
		a.ID = f.tenant.self
	case engine.Others:
		a.Records = f.book.others(r.Leads, own)
	}
	return a
}

func (t *turn) answer(request engine.Request) (a engine.Answer) {
	switch r := request.(type) {
	case engine.Save:
		t.save(r)
	case engine.Call:
		a.ID, a.Err = t.call(r)
	default:
		a = t.look(request, &t.r)
	}
	return a
}

func (t *turn) save(s engine.Save) {
	if t.r = s.Record; s.Limited {
		t.limited = append(t.limited, t.at)
	}
	if t.r.Intent == nil {
		t.book.owners[t.r.Account.User.ID], t.link = t.r.ID, len(t.plan.Lines)
		t.add(t.line(t.r, Link, t.r.Account.User, t.at, ""))
	}
}

func (t *turn) call(c engine.Call) (userID string, err error) {
	user := c.User
	live, exists := t.tenant.get(user.ID)
	var line Line
	switch {
	case c.Action == lifecycle.Create:
		t.created++
		user.ID, user.CreatedDateTime = fmt.Sprint(unborn, t.created), t.at.UTC().Format(time.RFC3339Nano)
		t.tenant.put(user)
		t.book.owners[user.ID], line = t.r.ID, t.line(t.r, Create, user, t.at, "")
		line.Changes = history.Differences(helix.User{}, helix.User{Email: user.Email, FirstName: user.FirstName, LastName: user.LastName})
	case !exists:
		return "", helix.ErrNotFound
	case c.Action == lifecycle.Update:
		user = live
		user.Email, user.FullName = cmp.Or(c.Changes.Email, live.Email), cmp.Or(c.Changes.FullName, live.FullName)
		user.FirstName, user.LastName = cmp.Or(c.Changes.FirstName, live.FirstName), cmp.Or(c.Changes.LastName, live.LastName)
		t.tenant.put(user)
		if line = t.line(t.r, Update, user, t.at, ""); t.link >= 0 {
			line = t.plan.Lines[t.link]
		}
		line.Changes = history.Differences(live, user)
	default:
		t.tenant.remove(user.ID)
		line = t.line(t.r, Delete, user, t.at, whyDeleted(t.r, t.at))
		if name := (names.Name{First: user.FirstName, Last: user.LastName}); !names.Agree(name, names.Name{Full: line.Name}) {
			line.Detail += "; the account's name is " + name.String()
		}
	}
	if t.link < 0 {
		t.add(line)
	} else {
		t.plan.Lines[t.link], t.link = line, -1
	}
	return user.ID, nil
}
