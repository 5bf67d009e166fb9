package lifecycle

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"strconv"
	"time"

	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

// ReviewKind is what a review doubts. The names are public.
type ReviewKind string

// The kinds of review.
const (
	WeakMatch         ReviewKind = "weak_match"         // one sign points to an account, and the other does not
	PossibleDuplicate ReviewKind = "possible_duplicate" // no address matches, but an account looks like theirs
	IdentityChange    ReviewKind = "identity_change"    // HR seems to mean someone else than the linked account
	Bulk              ReviewKind = "bulk"               // one read would remove or change many people
	DoubtfulRecord    ReviewKind = "doubtful_record"    // HR's record has two readings, is incomplete, or has gone
	RemovalLimit      ReviewKind = "removal_limit"      // too many deletions in an hour
	Handover          ReviewKind = "handover"           // a newcomer may be known under another id
	Unsponsored       ReviewKind = "sponsorship"        // a sponsor has left, or a taken account's sponsorship has ended
	BackedUp          ReviewKind = "from_backup"        // a leave was pending in the backup that the ledger was restored from
)

// ReviewKinds lists the kinds.
func ReviewKinds() []ReviewKind {
	return []ReviewKind{WeakMatch, PossibleDuplicate, IdentityChange, Bulk, DoubtfulRecord, RemovalLimit, Handover, Unsponsored, BackedUp}
}

// ReviewState is where the decision on a review stands.
type ReviewState string

// The states of a review.
const (
	Undecided ReviewState = "undecided"
	Approved  ReviewState = "approved"
	Rejected  ReviewState = "rejected"
)

// Review is something that waits for an operator: a worker's step, or
// intake's events. See [Waits].
type Review struct {
	Kind  ReviewKind  `json:"kind,omitempty"`
	State ReviewState `json:"state"`
	At    time.Time   `json:"at"`             // when it was opened, or decided
	Leave time.Time   `json:"leave,omitzero"` // when the offboard occurred, if the step is a leaver's

	// Ahead is set if a removal was approved before its time, which it names.
	Ahead time.Time `json:"ahead,omitzero"`

	Doubt string `json:"doubt,omitempty"` // one sentence, which may hold personal data
	Cause Cause  `json:"cause,omitzero"`

	// Account is the account that approving would link.
	Account *helix.User `json:"account,omitempty"`

	// Other is a further account that the doubt is about.
	Other *Holder `json:"other,omitempty"`

	// From is, for a handover, the other id. Account is nil if that has none any more.
	From *Predecessor `json:"from,omitempty"`

	// Basis is a hash of the facts that the step follows from.
	Basis string `json:"basis,omitempty"`

	// Recheck is when a worker looks again, since the doubt may lie in Helix or in
	// another person's record, of whose changes this record is not told.
	Recheck time.Time `json:"recheck,omitzero"`

	// Events are what approving would merge, and BulkID names all that one read withheld.
	Events []event.Event `json:"events,omitempty"`
	BulkID string        `json:"bulk_id,omitempty"`

	// Suspicion is set if Events are all that the read said of the person.
	Suspicion Suspicion `json:"suspicion,omitempty"`

	// Subject is set in a notice, which has no event to say whom it is about.
	Subject Subject `json:"subject,omitzero"`
}

// Holder is an account, and the person that it is linked to, if any.
type Holder struct {
	User     helix.User `json:"user"`
	PersonID string     `json:"person_id,omitempty"`
}

type storedReview Review

// MarshalJSON leaves out the kind [RemovalLimit], which in format 1 is the only one.
func (v Review) MarshalJSON() ([]byte, error) {
	if v.Kind == RemovalLimit {
		v.Kind = ""
	}
	return json.Marshal(storedReview(v))
}

// UnmarshalJSON undoes what MarshalJSON does.
func (v *Review) UnmarshalJSON(data []byte) error {
	err := json.Unmarshal(data, (*storedReview)(v))
	v.Kind = cmp.Or(v.Kind, RemovalLimit)
	return err
}

// Is reports whether there is a review, and it is in the given state.
func (v *Review) Is(state ReviewState) bool { return v != nil && v.State == state }

// Reviews returns the record's open reviews.
func (r Record) Reviews() []Review {
	var open []Review
	for _, v := range []*Review{r.Waits.Step, r.Waits.Statement, r.Waits.Leave} {
		if v != nil {
			open = append(open, *v)
		}
	}
	return open
}

// Held reports whether the removal limit holds the person's removal.
func (r Record) Held() bool { return r.Waits.Step != nil && r.Waits.Step.Kind == RemovalLimit }

// Proposal is what approving a review would do.
type Proposal struct {
	Person  helix.User   // the details that HR gives
	Account helix.User   // as it is; zero if there is none
	After   helix.User   // as it would be
	Further []helix.User // what is deleted beside Account
	Link    bool
	From    string // the other id of a handover
	Barred  bool   // whether a certification removed the account of that id
	Delete  bool
	Leave   bool      // whether they are then taken to have left
	Notice  bool      // whether there is nothing to do but to take note
	Left    time.Time // when the employment ended, if Delete is set
	Cause   Cause

	Create  bool   // whether they then get an account, now or on their first day
	Again   bool   // whether that follows one which was deleted
	Outside bool   // whether they are then taken to be outside the scope
	LastDay string // of a leave that is then scheduled, if any

	Position Position // as it then is

	// Until is when a leave on record would end the account, if approving vouches for that leave too.
	Until time.Time

	// ID changes whenever any of this does.
	ID string
}

// Proposal says what approving v, one of the record's reviews, would do at now.
func (r Record) Proposal(v Review, now time.Time) Proposal {
	if v.IsNotice() {
		p := Proposal{Person: v.Subject.over(r.Profile(helix.User{}, now)), Position: r.Position(now), Notice: true, Cause: v.Cause, ID: "review-" + digest(r.ID, NoticeKey(v.Doubt))[:10]}
		if account := r.Ordinary(); account != nil {
			p.Account, p.After = account.User, account.User
		}
		return p
	}
	r = r.Unturned(now)
	before, merged := r, recorded(v.Events, now)
	now = v.shownAt(now)
	r = r.withEvents(v.Events, now)
	if v.From != nil {
		if r = r.withLeaveOf(v.From, now); v.Account != nil {
			r = r.given(*v.Account, false, v.From, now)
		}
		now = r.afterAll(now)
	} else if v.Account != nil {
		r = r.Adopted(*v.Account, now)
	}
	if r.Account == nil { // a leave costs further accounts too
		r = r.arranged(now)
	}
	p := Proposal{Person: r.Profile(helix.User{}, now), Link: v.Account != nil, Leave: r.Want(now) == Absent, Cause: v.Cause, Position: r.Position(now)}
	p.Create, p.Outside = r.GetsAccount(merged) && (!before.GetsAccount(merged) || v.Kind == IdentityChange), r.LeftScope() && !before.LeftScope()
	p.Again = p.Create && r.Removed != nil && v.Kind != IdentityChange
	for _, e := range v.Events {
		if isOffboard(e) && (effectiveOf(e).After(now) || p.Create) && v.Kind != BackedUp {
			p.LastDay = e.EffectiveAt
		}
	}
	if (v.Kind == IdentityChange || v.Kind == Handover) && r.Leaving() && !r.LeftScope() && !p.Leave {
		p.Until = r.End.TakesEffect()
	}
	if v.Kind == RemovalLimit {
		p.Cause = r.End.Cause
	}
	if r.Account != nil {
		p.Account, p.After, p.Delete = r.Account.User, r.Account.User, r.Want(now) == Absent
		if p.Delete {
			p.Left = r.End.Effective
			for _, a := range r.Also {
				p.Further = append(p.Further, a.User)
			}
		} else if !v.onlyOffboards() {
			p.After = r.Profile(p.Account, now)
		}
	}
	shown := []string{r.ID, string(v.Kind), fmt.Sprint(p.Delete, p.Further), details(p.Person), details(p.Account), details(p.After)}
	if v.IsWhole() {
		shown = append(shown, fmt.Sprint(p.Create, p.Leave, p.Outside), p.LastDay)
	}
	if v.From != nil {
		p.Barred = v.From.Barred != nil
		p.From, shown = v.From.PersonID, append(shown, v.From.PersonID, p.Until.UTC().String(), fmt.Sprint(len(v.From.Further)))
	}
	p.ID = "review-" + digest(shown...)[:10]
	return p
}

// Decided returns r after an operator's decision on v, one of its open reviews.
// A handover of an account is approved by [Record.TakenOver].
func (r Record) Decided(v Review, state ReviewState, now time.Time) Record {
	switch {
	case v.IsNotice():
		seen := noted{key: NoticeKey(v.Doubt)}
		if len(r.Names()) == 0 {
			seen.subject = v.Subject
		}
		r.Waits.Statement, r.Rulings = nil, add(dropAll[noted](r.Rulings), Ruling(seen))
		return r
	case v.Kind == BackedUp:
		return r.decidedLeave(state, now)
	case len(v.Events) > 0:
		return r.decidedEvents(v, state, now)
	case v.Kind == Handover:
		return r.decidedHandover(v, state, now)
	case v.Account != nil && state == Rejected:
		return r.withHold(nil).PassOver(v.Account.ID)
	}
	v.State, v.At, v.Recheck = state, now, time.Time{}
	return r.holding(v, now)
}

// digest is a hash of texts, in hex.
func digest(texts ...string) string {
	sum := sha256.Sum256(appendQuoted(make([]byte, 0, 512), texts...))
	return hex.EncodeToString(sum[:12])
}

// details is what an operator is shown of an account. Helix can leave out the
// full name, and gives no status when it creates one.
func details(u helix.User) string {
	return string(appendQuoted(make([]byte, 0, 256), u.ID, u.PrincipalID, u.Email, u.FirstName, u.LastName, cmp.Or(u.Status, "ENABLE")))
}

// appendQuoted adds what fmt makes of texts with %q, on which stored digests rest, at a fraction of the cost.
func appendQuoted(b []byte, texts ...string) []byte {
	b = append(b, '[')
	for i, text := range texts {
		if i > 0 {
			b = append(b, ' ')
		}
		start := len(b)
		b = append(b, '"')
		plain := true
		for j := 0; j < len(text) && plain; j++ {
			if text[j] == '"' {
				b = append(b, '\\')
			}
			b, plain = append(b, text[j]), text[j] >= ' ' && text[j] <= '~' && text[j] != '\\'
		}
		if b = append(b, '"'); !plain {
			b = strconv.AppendQuote(b[:start], text)
		}
	}
	return append(b, ']')
}
