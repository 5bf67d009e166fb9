package employee

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/packed"
	"github.com/helixprov/helixprov/pkg/event"
)

// Screen is [Reading.ScreenAll] for a slice.
func (c Reading) Screen(decisions []Decision, limits Limits) {
	c.ScreenAll(packed.Of(decisions), limits)
}

// ScreenAll takes out of one read's decisions the events that must wait for an
// operator, and those that an operator has rejected. The rest stays.
func (c Reading) ScreenAll(decisions Decisions, limits Limits) {
	s := screening{Reading: c, doubts: map[*sweep]string{}, told: map[string]bool{}}
	if c.Whole {
		s.judge(packed.Values(decisions), limits)
	}
	var bulk bulkParts
	for i := range decisions.Len() {
		d := decisions.At(i)
		if v := s.withhold(&d); v != nil && v.Kind == lifecycle.Bulk && v.BulkID == "" {
			d.unnamed = v
			bulk.add(i, v)
		} else {
			s.tell(&d, v)
		}
		decisions.Set(i, d)
	}
	id := bulk.id()
	for _, part := range bulk.parts {
		d := decisions.At(part.position)
		if decisions.Err() != nil {
			return
		}
		v := d.unnamed
		v.BulkID, d.unnamed = id, nil
		s.tell(&d, v)
		decisions.Set(part.position, d)
	}
}

// screening is what a read as a whole has come to.
type screening struct {
	Reading

	// doubts say, for each sort of change that must wait, why.
	doubts map[*sweep]string

	// otherPeople says why nothing of the read may be applied, if so.
	otherPeople string

	// afresh says that open bulk reviews do not stand against this read.
	afresh bool

	// told has the ids whose unusable record has had its notice.
	told map[string]bool
}

// withhold leaves in d the events that may be sent, and returns the review of those that wait, or nil.
func (s screening) withhold(d *Decision) *lifecycle.Review {
	if s.otherPeople != "" {
		setAside(d)
	}
	if v := s.againstWhole(d.risk); v != nil {
		d.Position = nil
		return s.withholdWhole(d, v)
	}
	v := s.withholdParts(d)
	s.screenPosition(d, v)
	return v
}

const wasRejected = "an operator has rejected this"

// withholdParts judges a person's leave, and their change of details, each by itself.
func (s screening) withholdParts(d *Decision) (review *lifecycle.Review) {
	r := d.risk
	passes := func(e *event.Event, objection *lifecycle.Review) bool {
		switch {
		case e == nil:
			return true
		case r.declines(e):
			d.remark(wasRejected + ", so it is not applied")
		case objection != nil:
			review = cmp.Or(review, objection)
			review.Events = append(review.Events, *e)
		case e == r.leave && r.leavesScope() && !s.Whole && (r.linked || !s.Awaited):
			d.remark("only a read of everyone takes someone out of the scope")
		default:
			return true
		}
		return false
	}
	leavePasses := passes(r.leave, s.againstLeave(r))
	if leavePasses && r.leave != nil && !r.note { // the account goes, so its details do not matter
		return nil
	}
	switch detailsPass := passes(r.details, cmp.Or(s.against(r, detailsSweep), s.stands(r, r.details))); {
	case leavePasses && detailsPass:
		return nil
	case detailsPass:
		d.Events = r.withoutLeave
	case leavePasses && r.note:
		d.Events = slices.Concat(r.withoutDetails, []event.Event{*r.leave})
	default:
		d.Events = r.withoutDetails
	}
	if d.Result = Skipped; review != nil {
		d.Result = Review
	}
	return review
}

// againstLeave returns the review, as yet without events, that a person's leave must wait in, or nil.
func (s screening) againstLeave(r risk) *lifecycle.Review {
	switch {
	case r.doubt != "":
		return doubtful(r.doubt)
	case !s.Whole:
		return s.stands(r, r.leave)
	case r.almost:
		return doubtful(r.why)
	}
	bulk := cmp.Or(s.against(r, scopeSweep), s.against(r, removalSweep), s.stands(r, r.leave))
	if bulk == nil && r.asks() {
		return doubtful("They are no longer in the scope, which granted their account, and OnLeavingScope is review.")
	}
	return bulk
}

func doubtful(doubt string) *lifecycle.Review {
	return &lifecycle.Review{Kind: lifecycle.DoubtfulRecord, Doubt: doubt}
}

// against returns a bulk review, if the read has too many changes of a sort and the person has one.
func (s screening) against(r risk, w *sweep) *lifecycle.Review {
	if s.doubts[w] == "" || !w.takes(r) {
		return nil
	}
	return &lifecycle.Review{Kind: lifecycle.Bulk, Doubt: s.doubts[w]}
}

// stands returns the review that e waits in already, if this read does not settle it.
func (s screening) stands(r risk, e *event.Event) *lifecycle.Review {
	if s.afresh || !r.awaits(e) {
		return nil
	}
	// A read of one person cannot take them out of the scope, and has not seen who else has their address.
	blind := !s.Whole && (r.leavesScope() || s.Holders == nil && r.linked)
	if r.earlier.Kind != lifecycle.Bulk && !blind {
		return nil
	}
	return s.again(*r.earlier)
}

// again returns an open review without its events. Only a whole read can give a bulk one another id.
func (s screening) again(v lifecycle.Review) *lifecycle.Review {
	if s.Whole {
		v.BulkID = ""
	}
	return &lifecycle.Review{Kind: v.Kind, Doubt: v.Doubt, BulkID: v.BulkID, Suspicion: v.Suspicion}
}

// bulkParts are the decisions that wait in a read's bulk review.
type bulkParts struct {
	parts    []bulkPart
	contents packed.Arena
}

type bulkPart struct {
	position int
	content  packed.Place
}

func (b *bulkParts) add(position int, v *lifecycle.Review) {
	b.parts = append(b.parts, bulkPart{position, b.contents.Add([]byte(contentOf(v.Events)))})
}

// id is the review's. It stands for the contents, so that approving it approves what was listed.
func (b *bulkParts) id() string {
	if len(b.parts) == 0 {
		return ""
	}
	slices.SortFunc(b.parts, func(x, y bulkPart) int {
		return strings.Compare(b.contents.Text(x.content), b.contents.Text(y.content))
	})
	sum, separator := sha256.New(), ""
	for _, part := range b.parts {
		sum.Write([]byte(separator + b.contents.Text(part.content)))
		separator = "\n"
	}
	return fmt.Sprintf("bulk-%.4x", sum.Sum(nil))
}

func contentOf(events []event.Event) (text string) {
	for _, e := range events {
		if e.Type == event.Offboard {
			e.Person = event.Person{ID: e.Person.ID}
		}
		if text += fmt.Sprintf("%s %q %s ", e.Type, e.EffectiveAt, lifecycle.Identity(e.Person)); e.Cancel {
			text += "cancelled "
		}
	}
	return text
}
