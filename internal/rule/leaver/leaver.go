// Package leaver says of each end of an employment what became of the person's accounts,
// for the tool's list and for the audit's.
package leaver

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/match"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

// Leaver is the end of one employment. Its JSON form is the output of "audit leavers --json".
type Leaver struct {
	PersonID string    `json:"person_id"`
	Name     string    `json:"name"`
	LastDay  string    `json:"last_day"` // in the stack's zone
	LeftAt   time.Time `json:"left_at"`
	Accounts []Account `json:"accounts"`

	// RemovedAt is when the last account went, and Hours how long that was after
	// LeftAt. Both are nil if there was none, or a linked one is left.
	RemovedAt *time.Time `json:"removed_at"`
	Hours     *float64   `json:"hours"`

	ApprovedBy string `json:"approved_by"` // empty if no approval was needed
	Present    bool   `json:"present"`     // whether an account is, or may be, left
	Detail     string `json:"detail"`      // why there was no removal

	// Possible are unlinked accounts that may be theirs, and TenantChecked says
	// whether Helix was read to look for them. See [Leaver.MayHave].
	Possible      []PossibleAccount `json:"possible_accounts"`
	TenantChecked bool              `json:"tenant_checked"`

	// RecordedAt is when the stack was first told of the leave, and zero if that is no longer known.
	RecordedAt time.Time `json:"recorded_at,omitzero"`

	// OnTime and Late are the [Course.Verdict].
	OnTime *bool `json:"on_time"`
	Late   Late  `json:"late"`
}

const (
	noAccountFound = "no account was found"
	forgotten      = "forgotten; they had no account by then, and earlier exports have the rest"
	rehired        = "was rehired before an account was removed"
)

// Account is one account of a leaver's.
type Account struct {
	UserID      string     `json:"user_id"`
	PrincipalID string     `json:"principal_id"`
	RemovedAt   *time.Time `json:"removed_at"`
}

// PossibleAccount is linked to nobody, and may be a leaver's.
type PossibleAccount struct {
	UserID      string     `json:"user_id"`
	PrincipalID string     `json:"principal_id"`
	Email       string     `json:"email"`
	Has         match.Sign `json:"has"`
}

// Of returns each time that a person has left by now, from their record and
// the entries about their offboards. Leaving the scope is not leaving, and only employees leave:
// auditors hold this list against HR's. One leave under two ids is the first id's.
// target is how soon the accounts must be gone.
func Of(r lifecycle.Record, entries []history.Entry, now time.Time, target time.Duration) []Leaver {
	if !lifecycle.IsEmployee(r.ID) || r.SharesLeaveOf() != "" {
		return nil
	}
	slices.SortFunc(entries, func(a, b history.Entry) int { return strings.Compare(a.ID, b.ID) })
	entries = slices.DeleteFunc(slices.Clone(entries), func(e history.Entry) bool { return e.Event.Revokes() && !removes(e) })
	leaves := removalsIn(entries)
	told := map[int][]telling{} // what the record adds to the history, by the leave's place
	current := r.Ended(now) && r.End.Cause.Source != lifecycle.ScopeSource && r.MovedTo() == ""
	switch {
	case current:
		// A repeated offboard, or a corrected date, is still the leave that removed their accounts.
		if n := len(leaves); n == 0 || r.Start != nil && r.Leaving() && r.Start.Cause.OccurredAt.After(leaves[n-1].at()) || r.Leaving() && r.Ordinary() != nil && !leaves[n-1].LeftAt.Equal(r.End.Effective) {
			leaves = append(leaves, Leaver{LeftAt: r.End.Effective})
		}
		leaves[len(leaves)-1].complete(r, entries, now)
		told[len(leaves)-1] = tellingsOfEnd(r)
	case len(leaves) > 0 && r.End != nil && r.End.Cancelled && r.End.Cause.Source != lifecycle.RestoreSource:
		leaves[len(leaves)-1].Detail = "the departure was withdrawn afterwards"
	}
	if at, why := r.WithheldLeave(); why != "" && !at.After(now) && r.Want(now) != lifecycle.Absent {
		leaves = append(leaves, Leaver{LeftAt: at, Accounts: present(r), Present: true, Detail: why})
		told[len(leaves)-1] = tellingsWithheld(r, at)
	}
	for i := range leaves {
		l := &leaves[i]
		l.Possible = []PossibleAccount{}
		// Since an earlier leave, the id may have gone to someone else.
		if l.PersonID, l.LeftAt = r.ID, l.LeftAt.UTC(); l.Name == "" || current && i == len(leaves)-1 {
			l.Name = cmp.Or(r.AsHolder(now).Profile(helix.User{}, now).FullName, l.Name)
		}
		if l.Accounts = append([]Account{}, l.Accounts...); len(l.Accounts) > 0 && !l.Present {
			l.RemovedAt = new(l.at())
			l.Hours = new(math.Round(max(l.RemovedAt.Sub(l.LeftAt).Hours(), 0)*100) / 100)
		}
		l.judge(r, told[i], entries, now, target)
	}
	return leaves
}

// judge gives l, which is otherwise complete, its verdict.
func (l *Leaver) judge(r lifecycle.Record, told []telling, entries []history.Entry, now time.Time, target time.Duration) {
	for i, e := range slices.Backward(entries) {
		if l.RemovedAt != nil && removes(e) && e.Left.Equal(l.LeftAt) { // what follows is another leave's
			entries = entries[:i+1]
			break
		}
	}
	c := Course{Until: l.at(), Open: l.Present}
	c.Recorded, c.Left = firstTold(l.LeftAt, told, entries)
	switch l.RecordedAt = c.Recorded.UTC(); {
	case l.Detail == forgotten:
		return
	case l.Detail == rehired && slices.ContainsFunc(r.Accounts(), l.outlasts):
		c.Until = r.Start.Effective
	case slices.ContainsFunc(l.Accounts, func(a Account) bool { return a.RemovedAt == nil }):
		c.Until = now
	}
	if l.OnTime, l.Late = c.Verdict(target); l.Late != "" && c.Left.Before(l.LeftAt) {
		l.remark("the departure has no date, so the target ran from " + c.Left.UTC().Format(time.RFC3339))
	}
}

// outlasts reports whether an account that is still there is from before the leave.
func (l Leaver) outlasts(u helix.User) bool {
	created, known := u.Created()
	return known && created.Before(l.LeftAt)
}

func (l *Leaver) remark(text string) { l.Detail = strings.TrimPrefix(l.Detail+"; "+text, "; ") }

func removes(e history.Entry) bool {
	return e.Action == history.Deleted || e.Action == history.Vanished
}

// at is when the last of l's accounts went.
func (l Leaver) at() (last time.Time) {
	for _, a := range l.Accounts {
		if a.RemovedAt != nil && a.RemovedAt.After(last) {
			last = *a.RemovedAt
		}
	}
	return last
}

// removalsIn groups the deletions in a history by the leave that they were for. One that was undone
// was for none, and nor was a certification's of someone who stayed.
func removalsIn(entries []history.Entry) (leaves []Leaver) {
	for i, e := range entries {
		if !removes(e) || e.Event.Source == lifecycle.ScopeSource || e.Left.IsZero() {
			continue
		}
		if slices.ContainsFunc(entries, func(other history.Entry) bool { return other.Undid(e) }) {
			continue
		}
		if n := len(leaves); n == 0 || !leaves[n-1].LeftAt.Equal(e.Left) {
			leaves = append(leaves, Leaver{LeftAt: e.Left})
		}
		l, user := &leaves[len(leaves)-1], e.User()
		l.Name = cmp.Or(l.Name, lifecycle.JoinNames(user))
		l.Accounts = append(l.Accounts, Account{user.ID, user.PrincipalID, new(e.At.UTC())})
		if e.Action == history.Vanished {
			l.Detail = user.PrincipalID + " had been deleted by someone else by then"
		}
		for _, earlier := range entries[:i] {
			if earlier.Action == history.Restored && earlier.Event.Type == event.Offboard {
				l.ApprovedBy = ""
			}
			if (earlier.Action == history.Approved || earlier.Action == history.Dismissed) && (earlier.Left.Equal(e.Left) || earlier.Event.Same(e.Event)) {
				l.ApprovedBy = earlier.By
			}
		}
		if e.Event.Revokes() && e.Action == history.Deleted {
			l.ApprovedBy, l.Detail = e.By, takenBy(e.Event.ID, user)
		}
	}
	return leaves
}

func takenBy(certification string, u helix.User) string {
	return fmt.Sprintf("the certification %s removed %s", certification, u.PrincipalID)
}

// certifiedAway gives l the account that a certification took before the leave was known.
func (l *Leaver) certifiedAway(lost lifecycle.Removal, entries []history.Entry) {
	l.Name, l.Accounts = lifecycle.JoinNames(lost.User), []Account{{lost.User.ID, lost.User.PrincipalID, new(lost.At.UTC())}}
	if l.Detail = takenBy(lost.Certification, lost.User) + " before they left"; lost.At.After(l.LeftAt) {
		l.Detail = takenBy(lost.Certification, lost.User) + " before their departure was on record"
	}
	for _, e := range entries {
		if e.Event.Revokes() && e.User().ID == lost.User.ID {
			l.ApprovedBy = e.By
		}
	}
}

func present(r lifecycle.Record) (accounts []Account) {
	for _, u := range r.Accounts() {
		accounts = append(accounts, Account{UserID: u.ID, PrincipalID: u.PrincipalID})
	}
	return accounts
}

// complete adds what the record says of its latest leave.
func (l *Leaver) complete(r lifecycle.Record, entries []history.Entry, now time.Time) {
	absent := r.Want(now) == lifecycle.Absent
	refusal := ""
	if n := len(entries); n > 0 && entries[n-1].Action == history.Refused {
		refusal = "refused as " + entries[n-1].Reason
	}
	switch step := r.Plan(now).Action; {
	case absent && len(r.Accounts()) > 0:
		l.Accounts, l.Present, l.Detail = append(l.Accounts, present(r)...), true, cmp.Or(r.WhyKept(now), refusal, "the removal is under way, or paused")
	case absent && (r.StepReview() != nil || r.Waits.Delay.After(now)):
		l.Present, l.Detail = true, "an account may be theirs; "+cmp.Or(r.WhyKept(now), "its removal is under way")
	case len(l.Accounts) > 0:
	case !r.Forgotten.IsZero() && r.Removed != nil && r.Removed.User.ID == "":
		l.Detail = forgotten
	case r.Lost != nil && r.Lost.Certification != "" && r.Lost.Leave.IsZero():
		l.certifiedAway(*r.Lost, entries)
	case r.Removed != nil && (r.Start == nil || !r.Leaving() || !r.Start.Cause.OccurredAt.After(r.Removed.At)):
		user := r.Removed.User
		l.Accounts, l.Detail = []Account{{user.ID, user.PrincipalID, new(r.Removed.At.UTC())}}, "the history has no more on it"
	case !absent:
		l.Detail = rehired
	case step == lifecycle.Unmatched:
		l.Present, l.Detail = true, "no address or login is known to look for an account by"
	case step != lifecycle.None:
		l.Present, l.Detail = true, "an account may be theirs; "+cmp.Or(refusal, "the search is under way, or paused")
	case r.Disowned() != nil || len(r.PassedOver()) > 0:
		l.Detail = "no account; an operator said that the one in question was not theirs"
	case r.NeverStarted(now):
		l.Detail = "never started, and had no account"
	default:
		l.Detail = noAccountFound
	}
}

// Concerns reports whether [Of] can find a leave in a record.
func Concerns(r lifecycle.Record) bool {
	return r.End != nil || r.Waits.Statement != nil || len(r.Declined()) > 0
}

// Needs reports whether [Of] must be given an entry.
func Needs(e history.Entry) bool {
	return e.Event.Type == event.Offboard || e.Action == history.Restored || !e.Left.IsZero()
}

// MayHave adds an unlinked account that may be theirs. If it is known what the account has of them, the detail says so.
// Whoever was late stays so, and nobody else is on time until that is settled.
func (l *Leaver) MayHave(a PossibleAccount) {
	if l.Late == "" {
		l.OnTime = nil
	}
	if l.Possible, l.Present = append(l.Possible, a), true; l.Detail == noAccountFound {
		l.Detail = ""
	}
	has := ""
	if a.Has != match.NoSign {
		has = fmt.Sprintf(" has %s, and", a.Has)
	}
	l.remark(fmt.Sprintf("the unlinked account %s%s may be theirs", a.PrincipalID, has))
}
