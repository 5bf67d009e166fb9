package employee

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/match"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

// Some faults put in doubt all that a read says of a person, and not one event: the
// file is an old one, or another company's. Their events are then withheld whole.

const (
	manyReturners = 3
	manyStrangers = 5
)

// wholeRisk is the part of a [risk] that such faults show in.
type wholeRisk struct {
	// events are all of the decision's, but for those that were rejected one by one.
	events []event.Event

	// returns says that a past leaver is back with no newer hire date, and regains that they would get an account.
	returns, regains bool

	// named says that the ledger has a name for the id, and stranger that the record seems to be someone else's.
	named, stranger bool

	// missing says that the decision is on someone whom the read does not have.
	missing bool
}

func (p *comparison) weighWhole(known lifecycle.Record) {
	r := &p.risk
	if r.events = p.Events; len(r.declined) > 0 {
		r.events = slices.DeleteFunc(slices.Clone(p.Events), func(e event.Event) bool { return r.declines(&e) })
	}
	r.returns = len(r.events) > 0 && p.bringsBack(known)
	r.regains = r.returns && p.known.GetsAccount(p.Now)

	var account helix.User
	if ordinary := known.Ordinary(); ordinary != nil {
		account = ordinary.User
	}
	last := known.Profile(account, p.Now)
	if r.named = p.record.Problem == "" && !r.missing && last.FirstName != "" && last.LastName != ""; r.named {
		// A record that agrees with the account corrects HR's last word.
		r.stranger = p.record.isOtherThan(last) && (account.ID == "" || p.record.isOtherThan(account))
	}
}

// over returns u's details as the record has them. What it leaves blank is unchanged.
func (r Record) over(u helix.User) helix.User {
	return helix.User{Email: cmp.Or(r.Email, u.Email), FirstName: cmp.Or(r.FirstName, u.FirstName), LastName: cmp.Or(r.LastName, u.LastName)}
}

func (r Record) isOtherThan(u helix.User) bool { return match.Unrelated(u, r.over(u)) }

// bringsBack reports whether the comparison undoes a leave that has had its effect, with no newer hire date.
func (p *comparison) bringsBack(known lifecycle.Record) bool {
	before := comparison{Reading: p.Reading, standing: p.standing, known: known}
	newerHire := before.rehired() || known.Start != nil && p.start.After(known.Start.Effective)
	return before.hasLeft() && !p.risk.hasAccounts && !p.hasLeft() && !newerHire
}

// otherPeople says why a whole read seems to be another company's, if it does.
func (t *tally) otherPeople() string {
	if t.strangers < manyStrangers || 2*t.strangers <= t.named {
		return ""
	}
	return fmt.Sprintf("In one read, %d of %d known ids seem to be other people's, as in another company's file. Nothing of it is applied.", t.strangers, t.named)
}

// againstWhole returns the review that all of a person's events must wait in, or nil. If
// an operator has rejected them, it is the review that they did wait in.
func (s screening) againstWhole(r risk) *lifecycle.Review {
	suspecting := func(suspicion lifecycle.Suspicion, doubt string) *lifecycle.Review {
		return &lifecycle.Review{Kind: lifecycle.Bulk, Suspicion: suspicion, Doubt: doubt}
	}
	switch {
	case len(r.events) == 0:
	case s.otherPeople != "", !s.Whole && r.rejected(lifecycle.OtherPeople):
		return suspecting(lifecycle.OtherPeople, s.otherPeople)
	case r.returns && (s.doubts[returnSweep] != "" || r.rejected(lifecycle.OldFile)):
		return suspecting(lifecycle.OldFile, s.doubts[returnSweep])
	case !s.Whole && r.awaitsWhole():
		return s.again(*r.earlier)
	}
	return nil
}

// withholdWhole takes all events out of d. It returns v with them, or nil if they have been rejected.
func (s screening) withholdWhole(d *Decision, v *lifecycle.Review) *lifecycle.Review {
	r := &d.risk
	d.Events, d.notice = nil, ""
	if r.repeated = new(v.Suspicion.Rejection(r.events)); r.declines(r.repeated) {
		d.Result = Skipped
		d.remark(wasRejected)
		return nil
	}
	d.Result = Review
	for _, e := range r.events { // they are merged together or not at all, so they keep their times
		v.Events = append(v.Events, s.zoned(e))
	}
	return v
}

// setAside keeps a read of other people from doing more than to open its one review. Whoever
// has another review open keeps that, and is left to the next read.
func setAside(d *Decision) {
	r := &d.risk
	d.notice, r.informative = "", false
	if len(d.Events) > 0 && (len(r.events) == 0 || r.missing || r.earlier != nil && !r.earlier.IsWhole()) {
		*d = Decision{Line: d.Line, PersonID: d.PersonID, Email: d.Email, Result: Skipped, Detail: "the read seems to be of other people", risk: risk{earlier: r.earlier}}
	}
}

// rejected reports whether an operator has rejected the person's events under that suspicion.
func (r risk) rejected(s lifecycle.Suspicion) bool {
	return len(r.declined) > 0 && r.declines(new(s.Rejection(r.events)))
}

// awaitsWhole reports whether the person's events are those of their open review.
func (r risk) awaitsWhole() bool {
	return r.earlier.IsWhole() && slices.EqualFunc(r.earlier.Events, r.events, lifecycle.SameEvent)
}

// Unlisted is the decision on someone whom a whole read of their source does not have, and whose events an
// earlier one withheld whole. No correct file lists a stranger's id, or need list a past
// leaver's, so their part of that review ends without one. It reports false for anyone else.
func (c Reading) Unlisted(known lifecycle.Record) (Decision, bool) {
	earlier := known.Waits.Statement
	if !earlier.IsWhole() {
		return Decision{}, false
	}
	return Decision{PersonID: known.ID, Result: Unchanged, Detail: "is not listed, which ends their part of " + earlier.BulkID, risk: risk{earlier: earlier}}, true
}

// Strangers counts the decisions whose record seems to be of someone else than its id has meant so far.
func Strangers(decisions Decisions) (n int) {
	for i := range decisions.Len() {
		if decisions.At(i).risk.stranger {
			n++
		}
	}
	return n
}
