package engine

import (
	"cmp"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

// Result is how a message ended.
type Result string

// The results. They appear in logs and in the output of "helixprov run".
const (
	Created      Result = "created"
	Adopted      Result = "adopted" // an existing account was linked, and brought up to date
	Updated      Result = "updated"
	Moved        Result = "moved" // only the person's position changed
	Deleted      Result = "deleted"
	Unchanged    Result = "unchanged"
	NoAccount    Result = "no_account" // the event is recorded, and there is no account to apply it to
	Waiting      Result = "waiting"    // for a date, or for another function
	Held         Result = "held"       // by the removal limit
	Review       Result = "review"     // by any other review
	Paused       Result = "paused"     // the event is recorded, and its step waits for the stack to resume
	Retrying     Result = "retrying"
	DeadLettered Result = "dead_lettered"

	WouldCreate Result = "would_create"
	WouldAdopt  Result = "would_adopt"
	WouldUpdate Result = "would_update"
	WouldMove   Result = "would_move"
	WouldDelete Result = "would_delete"
)

// Outcome is what came of a turn.
type Outcome struct {
	Result Result
	User   helix.User // the account concerned, if any
	DueAt  time.Time  // when the person's next step is due, if one is

	// Writes are the changes to Helix, and Changes what was, or in a dry run would be, changed in the account.
	Writes  []history.Action
	Changes []history.Difference

	// accounts are what came of each account that was made or deleted. See [Outcome.Besides].
	accounts []Outcome

	// Moves are the changes to the person's position.
	Moves []history.Difference

	// Notes are remarks that quote no personal data.
	Notes []string

	// LeftAlone is the login of an unlinked account that was weighed, and not taken for theirs.
	LeftAlone string

	// Kind is set for Review, and Reason for DeadLettered. Detail says more of those, and of Retrying.
	Kind   lifecycle.ReviewKind
	Reason refusal.Reason
	Detail string
}

// Did notes that an account was made or deleted, and makes that the outcome.
func (o *Outcome) Did(result Result, user helix.User) {
	o.Result, o.User, o.accounts = result, user, append(slices.Clip(o.accounts), Outcome{Result: result, User: user})
}

// Besides returns what came of the person's other accounts, since one turn can make or delete several.
func (o Outcome) Besides() []Outcome {
	return slices.DeleteFunc(slices.Clone(o.accounts), func(other Outcome) bool { return other.User.ID == o.User.ID })
}

// Review makes o the outcome of a step that waits in v, one of r's reviews.
func (o *Outcome) Review(r lifecycle.Record, v lifecycle.Review, now time.Time) {
	o.Result, o.User = Held, r.Proposal(v, now).Account
	if v.Kind != lifecycle.RemovalLimit {
		o.Result, o.Kind, o.Detail = Review, v.Kind, v.Doubt
	}
}

func (t *Turn) remark(note string) { t.outcome.Notes = append(t.outcome.Notes, note) }

// End returns what must be stored when the turn is over, and what came of it. failure is
// the turn's error, which a driver that gives up on it replaces by a [*refusal.Error].
func (t *Turn) End(failure error) (Change, Outcome) {
	refused, _ := errors.AsType[*refusal.Error](failure)
	if refused == nil && t.retried != nil { // an outage says nothing about the doubt
		t.record.Waits.Step = t.retried
	}
	t.outcome.Moves = t.noteMove(refused != nil)
	if refused != nil {
		t.noteRefusal(refused)
	}
	o, r := &t.outcome, t.record
	if o.Result != Paused {
		o.DueAt = lifecycle.Sooner(r.NextDate(t.at), t.due).At
	}
	if r.Account != nil && o.User.ID == "" {
		o.User = r.Account.User
	}
	if o.Result == "" {
		t.explainNoStep()
	} else if o.Result == Adopted && t.cfg.foresees() {
		o.Result = WouldAdopt
	}
	t.remarkOnUnapplied()
	change := t.change(r, refused != nil)
	if t.onlyPlaces() {
		change.Due = lifecycle.Sooner(t.input.Due, r.Next(t.at))
	}
	return change, *o
}

// noteRefusal leaves the record due only for a step that the refusal is not about.
func (t *Turn) noteRefusal(refused *refusal.Error) {
	order := t.refusedOrder()
	if order != nil {
		t.giveUp(*order, refused)
		t.record = t.record.Tidy(t.at)
	} else {
		t.noteDeadLetter(refused)
	}
	if next := t.record.Plan(t.at).Action; next == lifecycle.Revoke || order != nil && next != lifecycle.None && next != lifecycle.Recover {
		t.due = lifecycle.DueFor(next, t.at)
	}
}

func (t *Turn) noteDeadLetter(refused *refusal.Error) {
	entry := history.Entry{Action: history.Refused, Reason: string(refused.Reason), Detail: refused.Detail}
	if events := t.input.Events; len(events) == 1 || len(events) > 1 && t.step.Action == lifecycle.None {
		entry.Event = lifecycle.CauseOf(events[0])
	}
	if t.record.Account != nil {
		entry.Before = &t.record.Account.User
	}
	t.note(entry)
	t.noteStopped()
}

// explainNoStep gives a result to a turn whose steps gave none.
func (t *Turn) explainNoStep() {
	switch o, r := &t.outcome, t.record; {
	case r.Waits.Statement != nil && (t.input.Withholding != nil || t.input.PushIsNew):
		o.Review(r, *r.Waits.Statement, t.at)
	case r.Waits.Step != nil && !t.onlyPlaces():
		o.Review(r, *r.Waits.Step, t.at)
	case r.LeaveInDoubt() && r.Want(t.at) == lifecycle.Absent:
		o.Review(r, *r.Waits.Leave, t.at)
	case len(o.Moves) > 0 && t.cfg.foresees():
		o.Result = WouldMove
	case len(o.Moves) > 0:
		o.Result = Moved
	case r.Rejected() && r.Want(t.at) == lifecycle.Absent:
		o.Result = Unchanged
		t.remark("an operator rejected this removal; only a newer offboard asks again")
	case r.Rejected():
		o.Result = Unchanged
		t.remark("an operator rejected this change; only other details ask again")
	case r.MovedTo() != "":
		o.Result = NoAccount
		t.remark("the account was handed to the id " + r.MovedTo() + ", and only that id's events reach it")
	case r.Barred() != nil && r.Want(t.at) != lifecycle.Absent:
		o.Result = NoAccount
		t.remark("the certification " + r.Barred().Certification + " removed the account; only a restore, a link or a rehire gives them another")
	case r.Waits.Delay.After(t.at):
		o.Result = Waiting
	case slices.ContainsFunc(t.input.Events, t.isAhead) && len(r.Dates(t.at)) > 0:
		o.Result, o.DueAt = Waiting, cmp.Or(o.DueAt, r.Dates(t.at)[0])
	case r.Account == nil && r.Removed == nil:
		o.Result = NoAccount
	default:
		o.Result = Unchanged
	}
}

func (t *Turn) isAhead(e event.Event) bool {
	effective, _ := e.Effective(t.cfg.Zone) // merging has checked it
	return !e.Cancel && (effective.After(t.at) || e.OccurredAt.After(t.at))
}

func (t *Turn) remarkOnUnapplied() {
	if t.input.PushIsNew && t.record.OtherLogin() {
		t.remark("the userName is not the account's login, which Helix cannot change")
	}
	if t.record.Account == nil {
		return
	}
	for _, e := range t.input.Events {
		if given := e.Person.PrincipalID; given != "" && !strings.EqualFold(given, t.record.Account.User.PrincipalID) {
			t.remark("principal_id was not applied: Helix cannot change a login")
		}
		if given := e.Person.AuthType; given != "" && !strings.EqualFold(given, t.record.Account.User.AuthType) {
			t.remark("auth_type was not applied: Helix cannot change it")
		}
	}
}
