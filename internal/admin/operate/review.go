package operate

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/helix"
)

// Review is something that waits for an operator. Its JSON form is the output
// of "review list --json".
type Review struct {
	ID       string               `json:"id"`
	Kind     lifecycle.ReviewKind `json:"kind"`
	OpenedAt time.Time            `json:"opened_at"`
	Doubt    string               `json:"doubt"`

	// BulkID is what the people of a bulk review have in common, which for most is its ID.
	BulkID string `json:"-"`

	// Case is the review's one person. A bulk review has People instead.
	*Case
	People []Case `json:"people,omitempty"`

	Approve string `json:"approve"` // what approving does
	Reject  string `json:"reject"`
}

// Case is one person's part in a review.
type Case struct {
	PersonID string               `json:"person_id"`
	HR       Details              `json:"hr"`
	Account  *helix.User          `json:"account"` // as it was last seen
	Other    *lifecycle.Holder    `json:"other,omitempty"`
	From     string               `json:"from,omitempty"`    // the id under which they may be known already
	Further  []helix.User         `json:"further,omitempty"` // their other accounts, which are deleted too
	Link     bool                 `json:"link"`
	Delete   bool                 `json:"delete"`
	Create   bool                 `json:"create"`
	Changes  []history.Difference `json:"changes"`
	Proposed string               `json:"proposed"`
	Event    lifecycle.Cause      `json:"event"`
	Left     time.Time            `json:"left,omitzero"` // when the employment ended

	Name     string             `json:"-"`
	Source   string             `json:"-"` // whose word the field HR has, to head it with
	Position lifecycle.Position `json:"-"`
	Grave    bool               `json:"-"` // whether approving deletes an account or may give it to someone, now or later

	handles    []string // the addresses and logins of all whom it is about
	proposalID string
	again      bool // whether Create follows a deletion
	kind       lifecycle.ReviewKind
	ahead      *lifecycle.Record // set instead of proposalID for a removal that is yet to come
}

// Details are a person as HR gives them.
type Details struct {
	FirstName string `json:"first_name,omitempty"`
	LastName  string `json:"last_name,omitempty"`
	FullName  string `json:"full_name,omitempty"`
	Email     string `json:"email,omitempty"`
}

// Cases returns the people in v.
func (v Review) Cases() []Case {
	if v.Case != nil {
		return []Case{*v.Case}
	}
	return v.People
}

// Part returns one person's part of a bulk review, to be decided by itself. Any other review is returned as it is.
func (v Review) Part(c Case) Review {
	if v.Case == nil {
		v.ID, v.Case, v.People, v.Approve = c.proposalID, &c, nil, c.Proposed
		v.Reject = "leave things as they are for this person, for as long as the source says the same"
	}
	return v
}

// ReviewsOf returns the open reviews in some records, the oldest first, with
// the people of each bulk review together.
func ReviewsOf(now time.Time, records ...lifecycle.Record) []Review {
	reviews, bulks := []Review{}, map[string]int{}
	for _, r := range records {
		r = r.Tidy(now)
		for _, v := range r.Reviews() {
			c := caseOf(r, v, now)
			if v.BulkID == "" {
				reviews = append(reviews, single(r, v, c, now))
				continue
			}
			key := v.BulkID
			if key == lifecycle.RespeltIDs { // each source's damaged file is decided by itself
				key += r.Origin()
			}
			i, known := bulks[key]
			if !known {
				i, bulks[key] = len(reviews), len(reviews)
				reviews = append(reviews, Review{ID: v.BulkID, BulkID: v.BulkID, Kind: v.Kind, OpenedAt: v.At.UTC()})
			}
			reviews[i].add(v, c)
		}
	}
	for _, i := range bulks {
		reviews[i].sumUp()
	}
	slices.SortFunc(reviews, func(a, b Review) int { return cmp.Or(a.OpenedAt.Compare(b.OpenedAt), strings.Compare(a.ID, b.ID)) })
	return reviews
}

func caseOf(r lifecycle.Record, v lifecycle.Review, now time.Time) Case {
	p := r.Proposal(v, now)
	c := Case{
		PersonID: r.ID, HR: Details{p.Person.FirstName, p.Person.LastName, p.Person.FullName, p.Person.Email}, Other: v.Other, From: p.From,
		Further: p.Further, Link: p.Link, Delete: p.Delete, Changes: history.Differences(p.Account, p.After), Proposed: history.Describe(p), Event: p.Cause, Left: p.Left,
		Create: p.Create, again: p.Again, proposalID: p.ID, kind: v.Kind,
	}
	if p.Account.ID != "" {
		c.Account = &p.Account
	}
	c.Name, c.Position = cmp.Or(r.Called(now), p.Person.FullName, p.Person.Email, r.UserName), p.Position
	c.Source = sourceOf(r)
	c.Grave = !p.Notice && (v.Kind == lifecycle.IdentityChange || p.Delete || p.Link || p.Leave || p.From != "" || p.LastDay != "" || !p.Until.IsZero())
	c.handles = append(r.Handles(), p.Person.Email)
	for _, u := range append([]helix.User{p.Account, cmp.Or(v.Other, &lifecycle.Holder{}).User}, p.Further...) {
		c.handles = append(c.handles, u.PrincipalID, u.Email)
	}
	return c
}

func sourceOf(r lifecycle.Record) string {
	switch {
	case !lifecycle.IsEmployee(r.ID):
		return "On record"
	case r.UserName != "":
		return "Identity provider"
	}
	return "HR"
}

// RemovalOf returns the removal that the limit holds for a person or, with
// ahead, that is scheduled and can be approved.
func RemovalOf(r lifecycle.Record, now time.Time, ahead bool) (Case, bool) {
	if r.Held() {
		return caseOf(r.Tidy(now), *r.Waits.Step, now), true
	}
	if !ahead || !ledger.CanApproveAhead(r, now) {
		return Case{}, false
	}
	accounts := r.Accounts()
	return Case{
		PersonID: r.ID, Account: &accounts[0], Further: accounts[1:], Delete: true, Left: r.End.Effective, Event: r.End.Cause,
		kind: lifecycle.RemovalLimit, ahead: &r,
	}, true
}

func single(r lifecycle.Record, v lifecycle.Review, c Case, now time.Time) Review {
	review := Review{
		ID: c.proposalID, Kind: v.Kind, OpenedAt: v.At.UTC(), Case: &c,
		Doubt: cmp.Or(v.Doubt, "The removal limit was reached."), Approve: c.Proposed,
	}
	switch {
	case c.Delete:
		review.Approve += ", which is final"
	case c.Link:
		review.Approve += "; it is then theirs, with its roles, and is deleted when they leave"
	case v.Kind == lifecycle.IdentityChange && len(c.Changes) > 0:
		review.Approve += "; whoever that is gets this account, with its login and roles"
	}
	switch {
	case v.Kind == lifecycle.Handover && !c.Link:
		review.Reject = "they are someone else, or are hired again, and get an account"
	case v.Kind == lifecycle.Handover && c.Link && r.Want(now) == lifecycle.Present && !r.OwnAccountIfRejected(v, now):
		review.Reject = "the account is not theirs, and stays as it is; they get none while they have its address or login"
	case c.Link && r.Want(now) == lifecycle.Present:
		review.Reject = "the account is not theirs, and stays as it is; they get a new one"
	case c.Link:
		review.Reject = "the account is not theirs, and stays as it is"
	case v.Kind == lifecycle.BackedUp:
		review.Reject = "withdraw the departure; they stay, until a source says otherwise"
	case v.Kind == lifecycle.Unsponsored:
		review.Reject = "keep the account; audits report that nobody answers for it, until 'helixprov sponsor extend'"
	case v.IsNotice():
		review.Reject = "the same"
	case len(v.Events) > 0:
		review.Reject = "leave things as they are, for as long as the source says the same"
	case c.Create:
		review.Reject = "they get no account, until the source gives other details"
	case c.Delete:
		review.Reject = "keep the account; the departure stands, and audits report it until it is cancelled"
	default:
		review.Reject = "leave the account as it is, until the source gives other details"
	}
	return review
}

func (v *Review) add(part lifecycle.Review, c Case) {
	v.People = append(v.People, c)
	if !strings.Contains(v.Doubt, part.Doubt) {
		v.Doubt = strings.TrimSpace(v.Doubt + " " + part.Doubt)
	}
	if part.At.Before(v.OpenedAt) {
		v.OpenedAt = part.At.UTC()
	}
}

func (v *Review) sumUp() {
	slices.SortFunc(v.People, func(a, b Case) int { return strings.Compare(a.PersonID, b.PersonID) })
	v.Approve, v.Reject = Effects(v.People), "apply none of it, for as long as the source says the same"
	if v.ID == lifecycle.RespeltIDs { // like any other, it must stand for what was listed
		v.ID, v.Reject = "bulk-"+SealOf(v.People)[:8], "the accounts stay with the ids that have them, and these get none"
		if slices.ContainsFunc(v.People, func(c Case) bool { return c.Delete }) {
			v.Reject += "; their departures stay undone, and audits report those accounts until a file has the right ids"
		}
	}
	if slices.ContainsFunc(v.People, func(c Case) bool { return c.Delete }) {
		v.Approve += "; a deletion is final"
	}
}

// Effects sums up what approving does to accounts.
func Effects(cases []Case) string {
	var deleted, linked, changed, made, remade int
	for _, c := range cases {
		switch {
		case c.Delete:
			deleted += 1 + len(c.Further)
		case c.Link:
			linked++
		case c.again:
			remade++
		case c.Create:
			made++
		case len(c.Changes) > 0:
			changed++
		}
	}
	var parts []string
	for _, effect := range []struct {
		n           int
		verb, after string
	}{{deleted, "delete", ""}, {linked, "link", ""}, {changed, "change", ""}, {made, "make", ""}, {remade, "make", " again"}} {
		if effect.n == 1 {
			parts = append(parts, effect.verb+" 1 account"+effect.after)
		} else if effect.n > 1 {
			parts = append(parts, fmt.Sprintf("%s %d accounts%s", effect.verb, effect.n, effect.after))
		}
	}
	return cmp.Or(strings.Join(parts, ", "), "change no account now")
}

// Reviews returns the open reviews of the people who have a marker that is wanted.
func Reviews(ctx context.Context, book *ledger.Ledger, now time.Time, wanted func(ledger.Marker) bool) ([]Review, error) {
	markers, err := book.Markers(ctx)
	if err != nil {
		return nil, err
	}
	var ids []string
	for _, m := range markers {
		if wanted(m) {
			ids = append(ids, m.PersonID)
		}
	}
	return reviewsOfPeople(ctx, book, now, ids)
}
