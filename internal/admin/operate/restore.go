package operate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

// Restoration is the undoing of one person's wrong deletion. Its JSON form is the output of "restore --json".
//
// Show what [PrepareRestoration] returns, and then call Begin, and Done until it says so.
// Only [Restoration.Foresee], which may be left out, needs Helix.
type Restoration struct {
	PersonID string     `json:"person_id"`
	Name     string     `json:"name"`
	Accounts []Restored `json:"accounts"`

	// Notes are what to know beforehand, and ToDo what a person must do afterwards.
	Notes []string `json:"notes"`
	ToDo  []string `json:"to_do"`

	// Paused says that no account is made until the stack resumes.
	Paused bool `json:"paused"`

	stack   stack.Stack
	record  lifecycle.Record
	entries []history.Entry // from before it began
	undoing history.Undoing

	// double is a newer id that shares the leave, if any. onlyDouble says that the first has been restored already.
	double     *lifecycle.Record
	onlyDouble bool
}

// Restored is one account of a restoration.
type Restored struct {
	Login        string       `json:"principal_id"`
	FormerUserID string       `json:"former_user_id,omitempty"` // if it was deleted
	UserID       string       `json:"user_id,omitempty"`
	Further      bool         `json:"further"`
	State        AccountState `json:"state"`
	Detail       string       `json:"detail,omitempty"`

	// Had is what else Helix's record of the deleted account showed.
	Had []string `json:"had,omitempty"`

	User helix.User `json:"-"` // as it was
}

// AccountState is how far an account of a restoration is.
type AccountState string

// The states.
const (
	AccountPending AccountState = "pending"
	AccountMade    AccountState = "made"
	AccountLinked  AccountState = "linked" // someone had made it again by hand
	AccountKept    AccountState = "kept"   // it had not been deleted
	AccountRefused AccountState = "refused"
)

// Errors of a restoration.
var (
	ErrDryRun   = errors.New("the stack is in a dry run, and makes no account")
	ErrNoReason = errors.New("a restoration needs a reason")
)

// PrepareRestoration finds what restoring a person would do. It fails as [history.PlanUndoing] does, or with [ErrDryRun].
// A leave that two ids share is undone for both, whichever r is.
func PrepareRestoration(ctx context.Context, s stack.Stack, r lifecycle.Record) (*Restoration, error) {
	if s.IsDryRun() {
		return nil, ErrDryRun
	}
	book, now := s.Ledger(), s.Now()
	r, double, errIDs := bothIDs(ctx, book, r)
	entries, errHistory := book.History(ctx, r.ID)
	pause, errPause := book.Paused(ctx)
	if err := cmp.Or(errIDs, errHistory, errPause); err != nil {
		return nil, err
	}
	o := &Restoration{PersonID: r.ID, Accounts: []Restored{}, Notes: []string{}, ToDo: []string{}, stack: s, record: r, entries: entries, double: double}
	var err error
	if o.undoing, err = history.PlanUndoing(r, entries, now); err == nil {
		o.Paused = pause != nil && len(o.undoing.Accounts) > 0
	} else if double != nil && errors.Is(err, history.ErrNothingLost) && r.Want(now) != lifecycle.Absent {
		o.onlyDouble, err = true, nil
	}
	for _, m := range o.undoing.Accounts {
		o.Accounts = append(o.Accounts, Restored{
			Login: m.User.PrincipalID, FormerUserID: m.User.ID, Further: m.Further, State: AccountPending, Had: had(m.User, entries), User: m.User,
		})
	}
	for i, u := range r.Accounts() {
		if !slices.ContainsFunc(o.Accounts, func(a Restored) bool { return a.FormerUserID == u.ID }) {
			o.Accounts = append(o.Accounts, Restored{Login: u.PrincipalID, UserID: u.ID, Further: i > 0 || r.Ordinary() == nil, State: AccountKept, User: u})
		}
	}
	slices.SortStableFunc(o.Accounts, func(a, b Restored) int { return cmp.Compare(rank(a), rank(b)) })
	// The account's name is its holder's, where the wrong leave may have brought a stranger's.
	if o.Name = r.Profile(helix.User{}, now).FullName; len(o.Accounts) > 0 {
		o.Name = cmp.Or(lifecycle.JoinNames(o.Accounts[0].User), o.Name, o.Accounts[0].Login)
	}
	if err == nil {
		o.Notes = o.notes()
	}
	return o, err
}

func rank(a Restored) int { return map[bool]int{true: 1}[a.Further] }

// Missing returns the accounts that are not back.
func (o *Restoration) Missing() []Restored {
	return slices.DeleteFunc(slices.Clone(o.Accounts), func(a Restored) bool { return a.State != AccountPending && a.State != AccountRefused })
}

// Begin records the restoration in the name of by, and wakes a worker, which saves up to a minute.
func (o *Restoration) Begin(ctx context.Context, by, reason string) error {
	if strings.TrimSpace(reason) == "" {
		return ErrNoReason
	}
	// In this order, the newer id finds an account being made, and makes none of its own.
	if !o.onlyDouble {
		if err := o.stack.Ledger().Undo(ctx, o.record, o.entries, by, reason); err != nil {
			return err
		}
	}
	if o.double != nil {
		if err := o.stack.Ledger().Undo(ctx, *o.double, nil, by, reason); err != nil {
			return fmt.Errorf("%s is restored, but not their id %s; run it again: %w", o.PersonID, o.double.ID, err)
		}
	}
	if len(o.undoing.Accounts) > 0 {
		_, _ = o.stack.Send(context.WithoutCancel(ctx), event.Onboard, queue.Wake{PersonID: o.PersonID}.Body()) // else the release function does
	}
	o.ToDo = o.toDo()
	return nil
}

// Done brings o up to date, and reports whether there is nothing more to wait for.
func (o *Restoration) Done(ctx context.Context) (bool, error) {
	book := o.stack.Ledger()
	r, errRecord := book.Get(ctx, o.PersonID) // before the history, which is stored with it
	entries, errHistory := book.History(ctx, o.PersonID)
	pause, errPause := book.Paused(ctx)
	if err := cmp.Or(errRecord, errHistory, errPause); err != nil {
		return false, err
	}
	entries = slices.DeleteFunc(entries, func(e history.Entry) bool {
		return slices.ContainsFunc(o.entries, func(old history.Entry) bool { return old.ID == e.ID })
	})
	stopped := false
	for i, a := range o.Accounts {
		if a.FormerUserID != "" {
			o.Accounts[i] = a.after(r, entries)
			stopped = stopped || !a.Further && o.Accounts[i].State == AccountRefused
		}
	}
	waits := slices.ContainsFunc(o.Accounts, func(a Restored) bool { return a.State == AccountPending })
	o.Paused, o.ToDo = waits && pause != nil, o.toDo()
	return !waits || stopped || o.Paused, nil
}

// after returns a as a record, and the entries since the restoration began, show it.
func (a Restored) after(r lifecycle.Record, entries []history.Entry) Restored {
	for _, e := range slices.Backward(entries) {
		switch {
		case e.Restores != nil && e.Restores.UserID == a.FormerUserID:
			a.Login, a.UserID, a.Detail = e.User().PrincipalID, e.User().ID, ""
			a.State = map[bool]AccountState{true: AccountMade, false: AccountLinked}[e.Action == history.Created]
			return a
		case e.Action == history.Refused && e.Event.Source == lifecycle.RestoreSource && (e.User().ID == a.FormerUserID || !a.Further && e.Before == nil):
			a.State, a.Detail = AccountRefused, e.Detail
			return a
		}
	}
	switch ordinary := r.Ordinary(); {
	case r.Intent != nil, slices.ContainsFunc(r.Remakes(), func(m lifecycle.Remake) bool { return m.User.ID == a.FormerUserID }):
	case r.Has(a.FormerUserID): // its deletion had only been begun
		a.State, a.UserID, a.FormerUserID = AccountKept, a.FormerUserID, ""
	case r.HasLogin(a.Login), !a.Further && ordinary != nil, lifecycle.IsUnlinked(r.ID) && r.Removed == nil && r.Lost == nil:
		a.State, a.Detail = AccountLinked, ""
	default:
		a.State, a.Detail = AccountRefused, fmt.Sprintf("A newer event has overtaken the restoration of %s.", a.Login)
	}
	return a
}
