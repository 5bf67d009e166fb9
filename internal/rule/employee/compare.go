package employee

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

// Verdict is whether a person is in the scope.
type Verdict int

// The verdicts. Undecided neither grants an account nor takes one away.
const (
	Undecided Verdict = iota
	In
	Out
	Almost // out, but for a value's letter case, spacing or punctuation
)

// Reading is one read of a source.
type Reading struct {
	Source string    // such as "roster"
	Now    time.Time // of the read, which the events occur at
	Zone   *time.Location

	// Scope judges a record, and may say why it is Undecided.
	Scope func(Record) (Verdict, string)

	OnLeavingScope OnLeavingScope

	// Whole says that it is a read of everyone, or a file.
	Whole bool

	// Awaited says that it is a read of one person, for which a scheduled step waits.
	Awaited bool

	// Holders may be nil, if only one person was read.
	Holders Holders
}

// Result names what follows from a record.
type Result string

// The results. They appear in reports and in the output of "roster plan".
const (
	Joiner    Result = "joiner"
	Mover     Result = "mover"
	Leaver    Result = "leaver"
	LeftScope Result = "left_scope"
	Staying   Result = "staying" // a leave is withdrawn
	Review    Result = "review"  // some events wait for an operator
	Unchanged Result = "unchanged"
	Skipped   Result = "skipped"
	Failed    Result = "error"
)

// Decision is what follows from a record.
type Decision struct {
	Line     int           `json:"line,omitempty"`
	PersonID string        `json:"person_id"`
	Email    string        `json:"email,omitempty"`
	Result   Result        `json:"result"`
	Detail   string        `json:"detail,omitempty"`
	Events   []event.Event `json:"events,omitempty"`

	// Position is set if the record has one that is news to the ledger.
	Position *Placing `json:"position,omitempty"`

	// Unlinked says that the events may make the person adopt an account.
	Unlinked bool `json:"-"`

	// Review is a bulk review's id, or the kind of another, if events are withheld.
	Review string `json:"review,omitempty"`

	// Withholding is set if the ledger must be told what is withheld, or no longer is.
	Withholding *lifecycle.Withholding `json:"-"`

	risk   risk
	notice string // what an operator must hear of, though there is nothing to decide

	// unnamed is the part of a bulk review that waits for the review's id, during the screening.
	unnamed *lifecycle.Review

	firstName, lastName string // as the record has them, for the notice
}

// comparison is the work on one record.
type comparison struct {
	Reading
	Decision
	standing
	record  Record
	verdict Verdict
	noted   time.Time        // when the ledger was told that they are outside the scope, if they keep their account
	known   lifecycle.Record // with the events so far merged in

	// overruled is the rejected leave that the record would propose again.
	overruled *event.Event

	// repeats says that the record gives the leave that an operator has undone.
	repeats bool
}

// Compare returns what would bring known, a person's record in the ledger, in
// line with r. Pass the decisions of a read through [Reading.Screen].
func (c Reading) Compare(r Record, known lifecycle.Record) Decision {
	known = known.Unturned(c.Now)
	p := c.compare(r, known)
	p.weigh(known)
	p.place(known)
	p.risk.corrected = p.correctsUndone(known)
	if p.overruled != nil { // that rejection still stands, and must not be seen as retracted
		p.risk.declined = slices.DeleteFunc(slices.Clone(p.risk.declined), func(e event.Event) bool { return lifecycle.SameEvent(e, *p.overruled) })
	}
	return p.Decision
}

func (c Reading) compare(r Record, known lifecycle.Record) *comparison {
	r = c.current(r)
	known, noted := withoutNote(known, c.Now)
	p := c.begin(r, known)
	p.standing, p.noted = c.standing(r, known), noted
	switch {
	case r.Problem != "":
		p.Result, p.Detail, p.notice = Failed, r.Problem, failure(r.Problem)
	case known.MovedTo() != "":
		p.skip("goes by the id %s now", known.MovedTo())
	case p.isBetween():
		p.between()
	case p.doubt != "":
		p.doubted()
	case p.left:
		p.former()
		p.handOver(known)
	default:
		p.stay(known)
	}
	return p
}

// stay handles someone who has not left.
func (p *comparison) stay(before lifecycle.Record) {
	p.current()
	p.seekLeftover()
	p.handOver(before)
	p.noteEarlierEnd(before)
}

func (c Reading) begin(r Record, known lifecycle.Record) *comparison {
	p := &comparison{Reading: c, record: r, known: known}
	p.Decision = Decision{Line: r.Line, PersonID: r.ID, Email: r.Email, Result: Unchanged, firstName: r.FirstName, lastName: r.LastName}
	p.Unlinked = known.Account == nil && len(known.Also) == 0 && known.Intent == nil && (known.Start == nil || known.Leaving() && p.ended())
	return p
}

// emit adds an event. The first one names the result.
func (p *comparison) emit(result Result, e event.Event, detail string) {
	e.OccurredAt, e.Person.ID = cmp.Or(e.OccurredAt, p.Now.UTC()), p.record.ID
	if e.Type == event.Offboard && slices.ContainsFunc(p.Events, func(earlier event.Event) bool { return earlier.Cancel }) {
		e.OccurredAt = e.OccurredAt.Add(time.Nanosecond) // the cancellation would win a tie
	}
	e.Source = cmp.Or(e.Source, lifecycle.IntakePrefix+p.Source)
	if p.repeatsUndone(e) {
		return
	}
	p.known, _ = p.known.Merge(e, p.Zone, p.Now) // its date is valid
	if p.Events = append(p.Events, e); len(p.Events) == 1 {
		p.Result = result
	}
	p.remark(detail)
}

func (d *Decision) remark(text string) {
	if d.Detail != "" && text != "" {
		d.Detail += "; "
	}
	d.Detail += text
}

func (p *comparison) skip(format string, args ...any) {
	if len(p.Events) == 0 {
		p.Result = Skipped
	}
	p.remark(fmt.Sprintf(format, args...))
}

// address is what an account could be found by.
func (p *comparison) address() string {
	return cmp.Or(p.record.Email, p.known.Email.At(p.Now).Value)
}

func (p *comparison) ended() bool { return p.known.Ended(p.Now) }

// hasLeft reports whether the ledger has a leave in effect, other than from the scope.
func (p *comparison) hasLeft() bool { return p.known.Leaving() && p.ended() && !p.known.LeftScope() }

// rehired reports whether HR has an employment that follows the ledger's end.
// A start that the ledger already has is the one that was ended.
func (p *comparison) rehired() bool {
	start := p.known.Start
	return p.known.Leaving() && !p.start.IsZero() && !p.start.Before(p.known.End.Effective) && (start == nil || !start.Effective.Equal(p.start))
}

// former handles someone who has left.
func (p *comparison) former() {
	holder, taken := p.Holders.other(p.record.ID, p.address(), false)
	switch {
	case p.hasLeft() && !p.rehired() && !p.correctsLeave() && !p.confirmsLeave():
	case p.Unlinked && p.start.After(p.Now):
		p.skip("never started")
	case p.Unlinked && p.address() == "":
		p.report("has left, and has no address to find an account by")
	case p.Unlinked && taken:
		p.skip("has left, and the address is now that of person %s", holder)
	default:
		p.offboard(!taken)
	}
}

// confirmsLeave reports whether the leave that the record proves is on record only
// from a backup, or from when a rehire was to follow it.
func (p *comparison) confirmsLeave() bool {
	return (p.known.LeaveInDoubt() || p.known.IsBetween()) && p.doubt == ""
}

// correctsLeave reports whether a worker has doubted the leave on record, and HR now gives it with
// other details, or after a rejection with another date.
func (p *comparison) correctsLeave() bool {
	k := p.known
	if !p.left || !p.ownLeave() {
		return false
	}
	given := k.AsLeft(p.Now).Profile(helix.User{}, p.Now)
	return identityInDoubt(k) && !sameDetails(given, p.record.over(given)) ||
		k.Rejected() && k.Verdict().Kind == lifecycle.DoubtfulRecord && !p.end.IsZero() && !p.end.Equal(k.End.Effective)
}

func identityInDoubt(known lifecycle.Record) bool {
	v := known.StepReview()
	return v != nil && v.Kind == lifecycle.IdentityChange && !known.Approved()
}

func (p *comparison) offboard(withAddress bool) {
	e, detail := event.Event{Type: event.Offboard}, "may have left"
	switch {
	case p.lastDay.IsSet():
		e.EffectiveAt = p.lastDay.String()
		detail = "last day " + e.EffectiveAt
	case p.record.Status != "":
		detail = "the status is " + string(p.record.Status)
	}
	// The details find an account, or show that the row is still about its holder.
	// Someone who stays a while gets theirs by an update, which a stranger's that are on record would not give.
	a, had := p.known.Account, p.known.Profile(helix.User{}, p.Now)
	if a == nil && withAddress || a != nil && (p.left || p.record.isOtherThan(a.User) && sameDetails(had, p.record.over(had))) {
		e.Person = p.record.person()
	}
	p.emit(Leaver, e, detail)
}

// Revoke is [Reading.Compare] for someone whose access HR ended at the given
// time. The source is not intake's, so that no later read postpones or cancels it.
func (c Reading) Revoke(r Record, known lifecycle.Record, at time.Time) Decision {
	p := c.begin(r, known)
	holder, taken := c.Holders.other(r.ID, p.address(), false)
	switch {
	case p.hasLeft():
	case known.RestoredSince(at):
		p.skip("was restored after their access was revoked")
	case known.Start != nil && known.Start.Cause.OccurredAt.After(at) && !known.Start.Effective.Before(at.Add(-startLag)):
		p.skip("was rehired after their access was revoked")
	case p.Unlinked && p.address() == "":
		p.report("has no address to find an account by")
	case p.Unlinked && taken:
		p.skip("the address is that of person %s too", holder)
	default:
		p.emit(Leaver, event.Event{Type: event.Offboard, Source: c.Source + ":revoked", Person: r.person()}, "access is revoked")
	}
	return p.Decision
}
