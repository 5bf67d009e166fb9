package operate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/why"
	"github.com/helixprov/helixprov/pkg/helix"
)

// Person is all that a stack knows of someone. Its JSON form is the output of
// "show --json". An account that is linked to nobody is one without an ID.
type Person struct {
	Why string `json:"why"` // there is, or is not, an account

	ID    string `json:"id"`
	Name  string `json:"name,omitempty"`
	Email string `json:"email,omitempty"`

	UserName string `json:"user_name,omitempty"` // the identity provider's

	lifecycle.Position

	FormerNames  []string `json:"former_names,omitempty"`
	FormerEmails []string `json:"former_emails,omitempty"`

	Standing string    `json:"standing"`
	Start    time.Time `json:"start,omitzero"`
	End      time.Time `json:"end,omitzero"`

	// Account is as Helix has it now, unless AccountNote says otherwise.
	Account     *helix.User `json:"account"`
	AccountNote string      `json:"account_note,omitempty"`

	// Restorable says that an account of theirs was deleted, which "restore" can make again.
	Restorable bool `json:"restorable,omitempty"`
	Undoable   bool `json:"-"` // which a leave that has deleted nothing yet is too

	Further []helix.User `json:"further_accounts,omitempty"` // as they were when linked

	Sponsorship *Sponsorship `json:"sponsorship,omitempty"`

	Reviews []Review        `json:"reviews"`
	Pending []string        `json:"pending"`
	History []history.Entry `json:"history"`
}

// Match is a line in a list to choose from. Its JSON keys are those of a [Person].
type Match struct {
	ID       string      `json:"id"`
	Name     string      `json:"name,omitempty"`
	Email    string      `json:"email,omitempty"`
	Standing string      `json:"standing"`
	Account  *helix.User `json:"account"` // as last seen
}

// MatchOf needs neither Helix nor the history.
func MatchOf(r lifecycle.Record, now time.Time) Match {
	m := Match{ID: r.ID, Name: r.Called(now), Email: r.AsHolder(now).Email.At(now).Value, Standing: standing(r, now)}
	if account := r.Ordinary(); account != nil {
		m.Account = &account.User
	}
	return m
}

// Match shortens p.
func (p Person) Match() Match { return Match{p.ID, p.Name, p.Email, p.Standing, p.Account} }

// Describe adds a person's history and their account in Helix to their record.
func Describe(ctx context.Context, s stack.Stack, r lifecycle.Record) (Person, error) {
	now := s.Now()
	holder := r.AsHolder(now)
	profile := holder.Profile(helix.User{}, now)
	p := Person{ID: r.ID, Name: cmp.Or(profile.FullName, r.Called(now)), Email: profile.Email, UserName: r.UserName, Standing: standing(r, now)}
	p.FormerNames, p.FormerEmails, p.Reviews = formerNames(holder, now), former(holder.Email, now), ReviewsOf(now, r)
	p.Position = holder.Position(now)
	if r.Start != nil {
		p.Start = r.Start.Effective
	}
	if r.Leaving() {
		p.End = r.End.Effective
	}
	if p.Further = r.Accounts(); r.Ordinary() != nil {
		p.Account, p.AccountNote = current(ctx, s, p.Further[0])
		p.Further = p.Further[1:]
	}
	book := s.Ledger()
	entries, historyErr := book.History(ctx, r.ID)
	pause, pauseErr := book.Paused(ctx)
	zone, zoneErr := s.Zone()
	if zoneErr != nil { // doctor reports it, and it must not hide a person
		zone = time.UTC
	}
	p.Sponsorship = SponsorshipOf(r, now, zone)
	p.History, p.Pending = append([]history.Entry{}, entries...), pending(r, entries, now)
	undoing, cannot := history.PlanUndoing(r, entries, now)
	p.Undoable, p.Restorable = cannot == nil, cannot == nil && (len(undoing.Accounts) > 0 || r.SharesLeaveOf() != "")
	c := why.Case{Record: r, History: entries, Now: now, Zone: zone, Paused: pause != nil, Vanished: p.AccountNote == deletedByHand}
	misspelt, misspeltErr := misspeltID(ctx, book, r)
	if misspelt != nil && misspelt.UnappliedLeave(now) {
		c.Unapplied = misspelt
	}
	p.Why = why.Person(c)
	return p, cmp.Or(historyErr, pauseErr, misspeltErr)
}

// former returns the values that a field had before its present one.
func former(f lifecycle.Field, now time.Time) (values []string) {
	for _, v := range f.Distinct() {
		if !v.From.After(now) && !strings.EqualFold(v.Value, f.At(now).Value) {
			values = append(values, v.Value)
		}
	}
	return values
}

// formerNames puts each former part of a name beside the other part as it was then.
func formerNames(r lifecycle.Record, now time.Time) []string {
	partner := func(f lifecycle.Field, v lifecycle.Version) string {
		if i := slices.IndexFunc(f, func(other lifecycle.Version) bool { return !other.Cause.OccurredAt.Before(v.Cause.OccurredAt) }); i >= 0 {
			return f[i].Value
		}
		return f.At(now).Value
	}
	r.FirstName, r.LastName = r.FirstName.Distinct(), r.LastName.Distinct()
	names := former(r.FullName, now)
	for _, v := range r.FirstName {
		if slices.Contains(former(r.FirstName, now), v.Value) {
			names = append(names, strings.TrimSpace(v.Value+" "+partner(r.LastName, v)))
		}
	}
	for _, v := range r.LastName {
		if slices.Contains(former(r.LastName, now), v.Value) {
			names = append(names, strings.TrimSpace(partner(r.FirstName, v)+" "+v.Value))
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(names)))
}

const deletedByHand = "it was deleted in Helix by someone else"

// current must not fail, since an outage is when it is most wanted.
func current(ctx context.Context, s stack.Stack, stored helix.User) (*helix.User, string) {
	if s.HelixSecretARN == "" { // as in the console
		return &stored, "as last seen"
	}
	client, err := s.Helix()
	var user helix.User
	if err == nil {
		user, err = client.GetUser(ctx, stored.ID)
	}
	switch {
	case errors.Is(err, helix.ErrNotFound):
		return &stored, deletedByHand
	case err != nil:
		return &stored, fmt.Sprintf("as last seen, since Helix cannot be read: %v", err)
	}
	return &user, ""
}

func standing(r lifecycle.Record, now time.Time) string {
	switch want := r.Want(now); {
	case r.MovedTo() != "":
		return "goes by the id " + r.MovedTo() + " now"
	case r.Misspells() != "":
		return "a misspelling of the id " + r.Misspells()
	case !lifecycle.IsEmployee(r.ID):
		return outsiderStanding(r, now)
	case why.Outside(r, now):
		return "outside the scope"
	case r.InGrace(now):
		return "deactivated, and within the grace"
	case want == lifecycle.Absent:
		return "left"
	case want == lifecycle.Present, r.Barred() != nil && r.Start != nil && !r.Start.TakesEffect().After(now):
		return "employed"
	case r.Start != nil:
		return "yet to start"
	}
	return "no onboard received"
}

// Instant is how times are shown to operators.
func Instant(t time.Time) string { return t.UTC().Format("2006-01-02 15:04:05Z") }

// Why names the event that something came from.
func Why(c lifecycle.Cause) string {
	if c == (lifecycle.Cause{}) {
		return ""
	}
	if c.Revokes() {
		return "certification " + c.ID + ", closed " + Instant(c.OccurredAt)
	}
	text := string(c.Type)
	if c.ID != "" && !c.FromIntake() { // intake's ids mean nothing to anyone else
		text += " " + c.ID
	}
	if c.Source != "" {
		text += " from " + c.Source
	}
	return text + ", recorded " + Instant(c.OccurredAt)
}

func pending(r lifecycle.Record, entries []history.Entry, now time.Time) []string {
	lines := []string{}
	add := func(at time.Time, what string, cause lifecycle.Cause) {
		if at.After(now) {
			lines = append(lines, fmt.Sprintf("%s: %s (%s)", Instant(at), what, Why(cause)))
		}
	}
	if r.Start != nil {
		add(r.Start.TakesEffect(), "starts", r.Start.Cause)
	}
	if r.End != nil && !r.End.Cancelled && !r.Ended(now) && r.MovedTo() == "" {
		add(r.End.TakesEffect(), map[bool]string{false: "leaves", true: "leaves, and the removal is approved"}[r.Approved()], r.End.Cause)
	}
	for name, field := range map[string]lifecycle.Field{"email": r.Email, "first_name": r.FirstName, "last_name": r.LastName, "full_name": r.FullName} {
		for _, v := range field {
			add(v.From, fmt.Sprintf("%s becomes %q", name, v.Value), v.Cause)
		}
	}
	for _, p := range r.Placements {
		add(p.From, "moves to "+p.Describe(), p.Cause)
	}
	if r.Waits.Delay.After(now) {
		add(r.Waits.Delay, "the account is deleted, after "+r.Delay(now), r.End.Cause)
	}
	slices.Sort(lines)
	for _, e := range r.Declined() {
		lines = slices.Insert(lines, 0, "now: an operator rejected the "+Why(lifecycle.CauseOf(e))+"; it is not asked again while the source says the same")
	}

	if why := r.Disputed(now); why != "" {
		lines = slices.Insert(lines, 0, "now: an operator restored them, but "+why+"; only a newer departure counts")
	}

	for _, o := range r.Revocations() {
		lines = slices.Insert(lines, 0, fmt.Sprintf("now: %s is deleted (%s), unless the stack is paused; 'helixprov restore' calls that off", o.User.PrincipalID, Why(o.Cause)))
	}

	var open string
	var last history.Entry
	if len(entries) > 0 {
		last = entries[len(entries)-1]
	}
	switch step := r.Plan(now); {
	case r.Held():
		open = "the removal is held by the removal limit; see 'helixprov review list'"
	case r.Waits.Step != nil:
		open = "a step waits for the review below"
	case r.Rejected() && r.Misspells() != "":
		open = "an operator rejected this id; only a newer departure or other details under it ask again"
	case r.Rejected() && r.Want(now) == lifecycle.Absent:
		open = "an operator rejected the removal; only a newer offboard asks again"
	case r.Rejected():
		open = "an operator rejected the change to the account; only other details ask again"
	case step.Action == lifecycle.Revoke:
		return lines
	case step.Action == lifecycle.Unmatched:
		open = "there is no address or login to find an account by; send the offboard again with one"
	case step.Action != lifecycle.None && last.Action == history.Refused && last.Event.Same(step.Cause):
		open = fmt.Sprintf("the step %q was refused as %s; see 'helixprov dlq list' and the runbook", step.Action, last.Reason)
	case step.Action != lifecycle.None:
		open = fmt.Sprintf("the step %q is open (%s): it is being tried, or waits for a pause to end or in 'helixprov dlq list'", step.Action, cmp.Or(Why(step.Cause), "no event"))
	default:
		return lines
	}
	return append([]string{"now: " + open}, lines...)
}
