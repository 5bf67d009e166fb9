// Package why says in one sentence why there is, or is not, an account, in words that a
// help desk can pass on. A sentence names no command, since not every reader has the tool.
package why

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/helix"
)

// Case is what is known of one person.
type Case struct {
	lifecycle.Record
	History []history.Entry // oldest first; without it, a sentence lacks who acted and when

	// Unapplied is the record of a misspelt id under which HR has said that they left, if any.
	Unapplied *lifecycle.Record

	Now  time.Time
	Zone *time.Location // of the days that are named; nil is UTC

	Paused   bool // whether the stack is
	Vanished bool // whether Helix has just said that their ordinary account does not exist
}

// Person explains a person's account, or the lack of one.
func Person(c Case) string {
	c.Zone = cmp.Or(c.Zone, time.UTC)
	who := fmt.Sprintf("%.100s", cmp.Or(c.Called(c.Now), "Person "+c.ID))
	accounts, ordinary := c.Accounts(), c.Ordinary()
	if c.Vanished && ordinary != nil {
		accounts = accounts[1:]
	}
	order, revoking := c.NextRevocation()
	switch leaver := c.Want(c.Now) == lifecycle.Absent; {
	case revoking && len(accounts) > 0 && accounts[0].ID == order.User.ID:
		return fmt.Sprintf("%s still has the account %s: %s.", who, order.User.PrincipalID, c.revoking(order, "it"))
	case revoking && len(accounts) > 0:
		return fmt.Sprintf("%s has the account %s: %s.", who, accounts[0].PrincipalID, c.revoking(order, "their further account "+order.User.PrincipalID))
	case c.MovedTo() != "":
		return fmt.Sprintf("%s has no account under this id: it was handed to their new id %.100s%s.", who, c.MovedTo(), c.act(history.Unlinked, ""))
	case c.Misspells() != "" && len(accounts) == 0:
		return fmt.Sprintf("%s has no account under this id: it is their id %.100s with other leading zeros%s.", who, c.Misspells(), c.misspelt())
	case leaver && len(accounts) > 0:
		return fmt.Sprintf("%s still has the account %s: %s, and %s.", who, accounts[0].PrincipalID, c.left(), c.notYet("deletion"))
	case leaver:
		return fmt.Sprintf("%s has no account: %s%s.", who, c.left(), c.afterLeave())
	case ordinary != nil && !c.Vanished:
		return fmt.Sprintf("%s has the account %s: %s%s.", who, ordinary.User.PrincipalID, c.origin(*ordinary), c.outlook())
	case len(accounts) > 0:
		return fmt.Sprintf("%s has only the further account %s: %s.", who, accounts[0].PrincipalID, c.lack())
	}
	return fmt.Sprintf("%s has no account: %s.", who, c.lack())
}

// Unlinked explains an account that is linked to nobody. protected is what protect.List.Why says of it.
func Unlinked(u helix.User, protected string) string {
	switch {
	case strings.EqualFold(string(u.Type), string(helix.API)):
		return u.PrincipalID + " is an access key and no person's account: helixprov never changes or deletes it."
	case protected != "":
		return fmt.Sprintf("The account %s is linked to nobody, and is protected: %s, so helixprov never changes or deletes it.", u.PrincipalID, protected)
	}
	return fmt.Sprintf("Nobody answers for the account %s: it is linked to no person, so it stays when its holder leaves.", u.PrincipalID)
}

// Outside reports whether the person works here, and the scope gives them no account. A
// source that has never given an onboard, and still gives their details, has found that.
func Outside(r lifecycle.Record, now time.Time) bool {
	return r.LeftScope() || r.Start == nil && r.Email.At(now).Cause.FromIntake() && r.Want(now) != lifecycle.Absent
}

// misspelt adds what has become of an id from a damaged file.
func (c Case) misspelt() (text string) {
	switch {
	case c.Waits.Step != nil:
		text = ", and a review has to decide whether it takes that one's place"
	case c.Rejected():
		text = ", and was rejected" + c.act(history.Rejected, "")
	}
	if c.UnappliedLeave(c.Now) {
		text += "; the departure under it, on " + c.lastDay() + ", has not been applied"
	}
	return text
}

// origin says how an account came to be the person's.
func (c Case) origin(a lifecycle.Account) string {
	id := a.User.ID
	switch e := c.last(id, history.Created, history.Adopted, history.Linked); {
	case c.Sponsorship != nil:
		return "it is sponsored by " + c.sponsor()
	case e.Restores != nil:
		return "it was restored" + c.act(history.Restored, "") + ", after a wrong deletion"
	case e.Action == history.Linked && strings.HasPrefix(e.Detail, history.HandedOver):
		return fmt.Sprintf("it was handed over from the id %.100s%s", strings.TrimPrefix(e.Detail, history.HandedOver), c.act(e.Action, id))
	case e.Action == history.Linked:
		return "it was linked to them" + c.act(e.Action, id)
	case a.Adopted:
		return "it was there already, and helixprov recognised it as theirs" + c.act(history.Adopted, id)
	case e.Action == history.Created, a.Claimed:
		return "helixprov made it" + c.act(history.Created, id)
	}
	return "it is linked to them"
}

// outlook adds what matters most about the future of an account whose holder has not left.
func (c Case) outlook() string {
	switch v := c.review(); {
	case v != nil:
		return ", and " + c.asks(*v)
	case c.Unapplied != nil:
		return fmt.Sprintf(", but HR has said under the id %.100s, which has other leading zeros, that they left on %s, and that has not been applied",
			c.Unapplied.ID, Case{Record: *c.Unapplied, Zone: c.Zone}.lastDay())
	case c.Rejected():
		return ", and a change to it was rejected" + c.act(history.Rejected, "")
	case c.Plan(c.Now).Action == lifecycle.Update && (c.Paused || c.refusal() != ""):
		return ", and " + c.notYet("update")
	case c.Disputed(c.Now) != "":
		return ", and an operator has decided that they keep it although " + c.Disputed(c.Now)
	case c.SponsorGone():
		return ", who has left, and an operator has decided to keep it"
	case c.Leaving() && c.Taken():
		return ", and a review will ask after " + c.lastDay() + " whether it is still needed"
	case c.Leaving() && !c.LeftScope():
		return ", and it is deleted after their last day, " + c.lastDay()
	case Outside(c.Record, c.Now):
		return ", and they keep it although they are outside the scope"
	}
	return ""
}

// left says how the person came to be a leaver.
func (c Case) left() string {
	switch {
	case c.WasDismissed():
		act := cmp.Or(c.act(history.Dismissed, ""), " on "+c.day(cmp.Or(c.Dismissed, c.End.Cause.OccurredAt)))
		if c.Impersonal() {
			return "its deletion was ordered" + act
		}
		return "they were dismissed" + act
	case c.Sponsorship != nil:
		return "the sponsorship by " + c.sponsor() + " ended on " + c.lastDay()
	case c.LeftScope():
		return "they have been " + outsideTheScope + " since " + c.day(c.End.Effective)
	case c.End.Cause.Source == lifecycle.ScimSource:
		return "the identity provider deactivated them on " + c.day(c.End.Effective)
	}
	return "they left on " + c.lastDay()
}

func (c Case) sponsor() string {
	return fmt.Sprintf("%.100s", cmp.Or(c.Sponsorship.Address, "the person with the id "+c.Sponsorship.PersonID))
}

const outsideTheScope = "outside the scope (the rule for who gets one)"

// afterLeave adds what became of a leaver's account.
func (c Case) afterLeave() string {
	switch v, e := c.review(), c.last("", history.Deleted, history.Vanished); {
	case !c.Forgotten.IsZero() && c.LastAccount().ID == "":
		return ", and their details have been erased"
	case v != nil:
		return ", and " + c.asks(*v)
	case c.SharesLeaveOf() != "":
		return fmt.Sprintf(", under their earlier id %.100s", c.SharesLeaveOf())
	case c.Barred() != nil:
		return ", and " + c.revoked(*c.Barred())
	case c.Vanished, e.Action == history.Vanished:
		return ", and someone had deleted it by hand"
	case c.Plan(c.Now).Action != lifecycle.None:
		return ", and it is not yet known whether an unlinked account is theirs"
	case c.Removed != nil:
		return ", and it was deleted on " + c.day(c.Removed.At)
	case c.Start != nil && c.Start.TakesEffect().After(c.Now):
		return ", before their first day"
	}
	return ""
}

// lack says why someone who has not left has no ordinary account.
func (c Case) lack() string {
	starts := c.Start != nil && c.Start.TakesEffect().After(c.Now)
	switch v, step := c.review(), c.Plan(c.Now).Action; {
	case c.Vanished:
		return fmt.Sprintf("someone deleted %s in Helix by hand, and only a newer onboard event makes another", c.Ordinary().User.PrincipalID)
	case c.Barred() != nil:
		return c.revoked(*c.Barred())
	case v != nil:
		return c.asks(*v)
	case c.Rejected():
		return "making one was rejected" + c.act(history.Rejected, "")
	case c.LeftScope() && c.Removed != nil && !c.End.Cause.OccurredAt.After(c.Removed.Leave):
		return c.left() + ", and it was deleted on " + c.day(c.Removed.At)
	case c.LeftScope():
		return "they are " + outsideTheScope
	case starts:
		return "they start on " + c.day(c.Start.TakesEffect()) + ", and get one then"
	case step != lifecycle.None && c.Want(c.Now) == lifecycle.Present && c.Lost != nil && c.last(c.Lost.User.ID, history.Revoked).Action == "":
		return fmt.Sprintf("someone deleted %s in Helix by hand, and %s", c.Lost.User.PrincipalID, c.notYet("replacement"))
	case step != lifecycle.None && c.Want(c.Now) == lifecycle.Present:
		return "they are due one, and " + c.notYet("creation")
	case c.Disowned() != nil:
		return "theirs was unlinked" + c.act(history.Unlinked, c.Disowned().UserID) + ", and only a link or a newer onboard event gives them another"
	case len(c.Declined()) > 0:
		return "what their source says of them was rejected" + c.act(history.Rejected, "")
	case c.Noted() != "":
		return cmp.Or(skipped(c.last("", history.Review).Detail), "HR's record was skipped, since it is incomplete")
	case Outside(c.Record, c.Now):
		return "HR lists them, but " + outsideTheScope
	case c.refusal() != "":
		return "an event about them was refused, because " + c.refusal()
	}
	return "no source has said that they have joined"
}

// notYet says what keeps the next step, which is called what, from being done.
func (c Case) notYet(what string) string {
	switch v := cmp.Or(c.Waits.Step, c.Waits.Leave); {
	case v != nil:
		return c.asks(*v)
	case c.Rejected():
		return "its " + what + " was rejected" + c.act(history.Rejected, "")
	case c.InGrace(c.Now):
		return "it is kept until " + c.moment(c.Waits.Delay) + " in case they are reactivated"
	case c.Waits.Delay.After(c.Now):
		return "it is kept until " + c.moment(c.Waits.Delay) + " in case that is a mistake"
	case c.refusal() != "":
		return "its " + what + " was refused and needs an operator, because " + c.refusal()
	case c.Paused && !c.Urgent():
		return "its " + what + " waits because an operator has paused all changes"
	case c.Unconfirmed():
		return "its " + what + " waits up to an hour for HR to confirm it"
	}
	return "its " + what + " is under way"
}

func (c Case) review() *lifecycle.Review {
	return cmp.Or(c.Waits.Step, c.Waits.Statement, c.Waits.Leave)
}

// last returns the newest entry with one of the actions, and about an account unless userID is empty.
func (c Case) last(userID string, actions ...history.Action) history.Entry {
	for _, e := range slices.Backward(c.History) {
		if slices.Contains(actions, e.Action) && (userID == "" || e.User().ID == userID) {
			return e
		}
	}
	return history.Entry{}
}

// act says by whom and when something was last done, as far as the history still has it.
func (c Case) act(action history.Action, userID string) (text string) {
	e := c.last(userID, action)
	if e.By != "" {
		text = " by " + Operator(e.By)
	}
	if !e.At.IsZero() {
		text += " on " + c.day(e.At)
	}
	return text
}

// Operator takes the user's or the session's name from an ARN.
func Operator(by string) string {
	if !strings.HasPrefix(by, "arn:") {
		return by
	}
	return by[strings.LastIndexAny(by, "/:")+1:]
}

func (c Case) day(t time.Time) string    { return t.In(c.Zone).Format("2 January 2006") }
func (c Case) moment(t time.Time) string { return t.In(c.Zone).Format("2 January 2006 at 15:04 MST") }

// lastDay allows for a leave that takes effect at the midnight after it.
func (c Case) lastDay() string { return c.day(c.End.Effective.Add(-time.Nanosecond)) }
