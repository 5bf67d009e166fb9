package employee

import (
	"cmp"
	"slices"
	"strings"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/event"
)

// tell gives d the message that brings the ledger in line with its review, which may be nil.
func (s screening) tell(d *Decision, v *lifecycle.Review) {
	if d.Result == Failed { // several rows may have the id, and that of a footer or a shifted row is nobody's
		if s.told[d.PersonID] || d.Line > 0 && !d.risk.linked {
			d.notice = ""
		} else {
			s.told[strings.Clone(d.PersonID)] = true
		}
	}
	if v != nil {
		d.Review = cmp.Or(v.BulkID, string(v.Kind))
		d.remark(d.Review + ": " + v.Doubt)
	}
	d.Withholding = s.message(*d, v)
}

// message returns nil if the ledger has it all already.
func (s screening) message(d Decision, v *lifecycle.Review) *lifecycle.Withholding {
	r := d.risk
	w := lifecycle.Withholding{ReadAt: s.Now.UTC(), Review: v}
	if s.otherPeople == "" && (r.informative || v != nil) {
		w.Retracted, w.Corrected = r.retracted(), r.corrected
	}
	var news bool
	switch {
	case v != nil: // the events that go on would outrank those of an earlier review
		news = !sameReview(r.earlier, v) || len(w.Retracted) > 0 || len(d.Events) > 0
	case d.notice != "":
		w.Review, news = doubtful(d.notice), s.isNews(d)
		w.Review.Subject = d.subject()
	case r.informative:
		news = r.earlier != nil || r.acknowledged != "" || len(w.Retracted) > 0
	}
	// What was withheld whole says nothing of the person, so any whole read may end it.
	if !news && !w.Corrected && (v != nil || !s.Whole || !r.earlier.IsWhole()) {
		return nil
	}
	return &w
}

func (d Decision) subject() lifecycle.Subject {
	return lifecycle.SubjectOf(event.Person{FirstName: d.firstName, LastName: d.lastName, Email: d.Email})
}

func sameReview(earlier, v *lifecycle.Review) bool {
	return earlier != nil && earlier.Kind == v.Kind && earlier.BulkID == v.BulkID && earlier.Suspicion == v.Suspicion &&
		slices.EqualFunc(earlier.Events, v.Events, lifecycle.SameEvent)
}

// isNews reports whether d's notice is yet to be given. A webhook can come while
// HR is still typing, and a record that cannot be read ends no other review.
func (s screening) isNews(d Decision) bool {
	r, key := d.risk, lifecycle.NoticeKey(d.notice)
	switch {
	case !s.Whole && !s.Awaited:
		return false
	case r.earlier.IsNotice():
		return lifecycle.NoticeKey(r.earlier.Doubt) != key || r.earlier.Subject != d.subject()
	case r.earlier != nil:
		return r.informative
	}
	return r.acknowledged != key
}
