package ledger

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"iter"
	"slices"
	"time"

	"github.com/helixprov/helixprov/internal/rule/digest"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

// What a marker has for the mail, which could not read every record. Earlier versions wrote neither.
const (
	attrMarkedAt = "marked_at"
	attrDeletes  = "deletes"
)

var mailedKey = key{"mail", "reviews"}

// ErrMailTaken means that another run has begun to send the mail.
var ErrMailTaken = errors.New("another run is sending the mail")

// stamped begins the item of one of r's markers.
func (l *Ledger) stamped(m Marker, r lifecycle.Record) item {
	now, marker := l.now(), m.key().stored()
	marker[attrMarkedAt] = number(now.UnixMilli())
	if slices.ContainsFunc(r.Reviews(), func(v lifecycle.Review) bool { return v.Kind == m.Kind && r.Proposal(v, now).Delete }) {
		marker[attrDeletes] = number(1)
	}
	return marker
}

// reopened reports whether a review has taken the place of another of its kind, which is news under the same marker.
func reopened(m Marker, before, after lifecycle.Record) bool {
	return slices.ContainsFunc(after.Reviews(), func(v lifecycle.Review) bool {
		return v.Kind == m.Kind && !slices.ContainsFunc(before.Reviews(), func(old lifecycle.Review) bool { return old.Kind == v.Kind && old.At.Equal(v.At) })
	})
}

// Marks reads the markers of all open reviews as they are asked for, a page at a time. Check failure afterwards.
func (l *Ledger) Marks(ctx context.Context) (marks iter.Seq[digest.Mark], failure func() error) {
	var err error
	enough := errors.New("enough")
	marks = func(yield func(digest.Mark) bool) {
		visit := func(i item) error {
			if err := i.checkFormat(); err != nil || yield(markOf(i)) {
				return err
			}
			return enough
		}
		if err = l.query(ctx, prefixQuery(gateKey.pk, heldPrefix), visit); err == nil {
			err = l.query(ctx, prefixQuery(gateKey.pk, reviewPrefix), visit)
		}
	}
	return marks, func() error {
		if err == nil || errors.Is(err, enough) {
			return nil
		}
		return fmt.Errorf("list the open reviews: %w", err)
	}
}

func markOf(i item) digest.Mark {
	m := digest.Mark{PersonID: i.text(attrPerson), Kind: cmp.Or(lifecycle.ReviewKind(i.text(attrReviewKind)), lifecycle.RemovalLimit), BulkID: i.text(attrBulk)}
	if millis := i.number(attrMarkedAt); millis != 0 {
		m.At = time.UnixMilli(millis)
	}
	m.Deletes = m.Kind == lifecycle.RemovalLimit || i.number(attrDeletes) != 0
	return m
}

// Mailed is how far the mails about reviews have come.
type Mailed struct {
	digest.Last

	// SendingUntil is when a run that has begun to send is sure to have ended.
	SendingUntil time.Time `json:"sending_until,omitzero"`

	revision string
}

// Mailed returns what was noted, which is zero at first.
func (l *Ledger) Mailed(ctx context.Context) (Mailed, error) {
	found, err := l.get(ctx, mailedKey)
	if err != nil {
		return Mailed{}, fmt.Errorf("see when reviews were last mailed: %w", err)
	}
	m, err := decode[Mailed](found)
	m.revision = found.text(attrRevision)
	return m, err
}

// NoteMailed stores m, which [Ledger.Mailed] gave. It fails with [ErrMailTaken] if another run has stored its own since.
func (l *Ledger) NoteMailed(ctx context.Context, m *Mailed) error {
	stored, err := encode(mailedKey, m)
	if err != nil {
		return err
	}
	next := rand.Text()
	stored[attrRevision] = text(next)
	// The last alternative is for the SDK's second try after a lost reply.
	const unchanged = "attribute_not_exists(pk) OR revision = :seen OR revision = :next"
	if err := l.commit(ctx, []write{l.put(stored, unchanged, item{":seen": text(m.revision), ":next": text(next)}, ErrMailTaken)}); err != nil {
		return fmt.Errorf("note a mail about reviews: %w", err)
	}
	m.revision = next
	return nil
}
