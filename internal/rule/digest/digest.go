// Package digest decides when a mail about open reviews is due, and which it names.
//
// Nothing is remembered of single reviews. Each has the time of its marker, and a mail
// tells of those between the last mail's look at the markers and its own.
package digest

import (
	"cmp"
	"iter"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

const (
	// Gap is the least time between two mails.
	Gap = time.Hour

	// Settling is how long a review waits to be told. A marker has its time before it is
	// stored, so without this a slow write could land behind a look that has passed it.
	// It is over twice a worker's life.
	Settling = 5 * time.Minute

	// MorningHour is when the reminder is due.
	MorningHour = 8

	// MostNamed is how many reviews a mail names. It counts the rest.
	MostNamed = 20
)

// Last is the last mail that was sent. It is zero before the first.
type Last struct {
	Looked time.Time `json:"looked,omitzero"` // just before its markers were read
	Sent   time.Time `json:"sent,omitzero"`
}

// Rests reports whether it is too early for another mail.
func (l Last) Rests(now time.Time) bool { return now.Before(l.Sent.Add(Gap)) }

// Mark is one person's part in an open review.
type Mark struct {
	PersonID string
	Kind     lifecycle.ReviewKind
	BulkID   string
	At       time.Time // when its marker was written; zero if that does not say
	Deletes  bool      // whether approving deletes an account
}

// Review is one person's review or, with a BulkID, that of many.
type Review struct {
	PersonID string
	Kind     lifecycle.ReviewKind
	BulkID   string

	People, Deletions int
	New               bool

	first, last time.Time // of its markers
}

// Digest is what a mail says.
type Digest struct {
	Named    []Review // deletions first, then the new, the largest and the oldest
	New, Old int      // how many there are, named or not
}

// IsEmpty reports whether there is nothing to send.
func (d Digest) IsEmpty() bool { return d.New+d.Old == 0 }

// Decide returns the mail that is due at now, which is in the stack's zone and from before
// the marks are read. The first mail after each morning is also that day's reminder.
func Decide(last Last, now time.Time, marks iter.Seq[Mark]) (d Digest) {
	if last.Rests(now) {
		return d
	}
	morning := lastMorning(now)
	for v := range reviews(marks) {
		// A bulk review waits for its last marker, so that it is told once and with its whole count.
		settled := !v.last.After(now.Add(-Settling))
		switch v.New = settled && (last.Looked.IsZero() || v.last.After(last.Looked.Add(-Settling))); {
		case v.New:
			d.New++
		case last.Looked.Before(morning) && !v.first.After(morning.Add(-24*time.Hour)):
			d.Old++
		default:
			continue
		}
		if i, _ := slices.BinarySearchFunc(d.Named, v, byUrgency); i < MostNamed {
			d.Named = slices.Insert(d.Named[:min(len(d.Named), MostNamed-1)], i, v)
		}
	}
	return d
}

// reviews joins the marks of each bulk review, and holds no others in memory.
func reviews(marks iter.Seq[Mark]) iter.Seq[Review] {
	return func(yield func(Review) bool) {
		bulks := map[string]Review{}
		for m := range marks {
			if m.BulkID != "" {
				bulks[m.BulkID] = cmp.Or(bulks[m.BulkID], Review{Kind: m.Kind, BulkID: m.BulkID}).with(m)
			} else if !yield(Review{PersonID: m.PersonID, Kind: m.Kind}.with(m)) {
				return
			}
		}
		for _, v := range bulks {
			if !yield(v) {
				return
			}
		}
	}
}

func (v Review) with(m Mark) Review {
	if v.People++; m.Deletes {
		v.Deletions++
	}
	if v.People == 1 || m.At.Before(v.first) {
		v.first = m.At
	}
	if m.At.After(v.last) {
		v.last = m.At
	}
	return v
}

func byUrgency(a, b Review) int {
	rank := func(first bool) int {
		if first {
			return 0
		}
		return 1
	}
	return cmp.Or(
		rank(a.Deletions > 0)-rank(b.Deletions > 0), rank(a.New)-rank(b.New), b.People-a.People, a.first.Compare(b.first),
		strings.Compare(a.BulkID, b.BulkID), strings.Compare(a.PersonID, b.PersonID),
	)
}

func lastMorning(now time.Time) time.Time {
	year, month, day := now.Date()
	if now.Hour() < MorningHour {
		day--
	}
	return time.Date(year, month, day, MorningHour, 0, 0, 0, now.Location())
}
