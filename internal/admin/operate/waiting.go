package operate

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

// peopleCounted is how many of those who wait are read for a list.
const peopleCounted = 100

// Waiting is a part of the open reviews of one kind.
type Waiting struct {
	Kind    lifecycle.ReviewKind
	Reviews []Review // a bulk one has only its first person

	People int  // from the beginning of this part on
	More   bool // whether there are more than People

	Next string // what the next part comes after, if there is one
}

// AllWaiting returns the first part of each kind, with up to n reviews.
func AllWaiting(ctx context.Context, book *ledger.Ledger, now time.Time, n int) ([]Waiting, error) {
	kinds := lifecycle.ReviewKinds()
	all := make([]Waiting, len(kinds))
	var group errgroup.Group
	for i, kind := range kinds {
		group.Go(func() (err error) { all[i], err = WaitingOfKind(ctx, book, now, kind, "", n); return err })
	}
	return all, group.Wait()
}

// WaitingOfKind returns the part with up to n reviews that follows an earlier one's Next.
func WaitingOfKind(ctx context.Context, book *ledger.Ledger, now time.Time, kind lifecycle.ReviewKind, after string, n int) (Waiting, error) {
	markers, more, err := book.MarkersOf(ctx, ledger.MarkerQuery{Kind: kind, After: after, Limit: peopleCounted})
	w := Waiting{Kind: kind, People: len(markers), More: more}
	if err != nil || n == 0 {
		return w, err
	}
	var ids, bulks []string
	taken := 0
	for _, m := range markers {
		if m.BulkID == "" || !slices.Contains(bulks, m.BulkID) {
			if len(ids) == n {
				break
			}
			ids, bulks = append(ids, m.PersonID), append(bulks, m.BulkID)
		}
		taken++
	}
	if taken < len(markers) || more {
		w.Next = markers[taken-1].PersonID
	}
	reviews, err := reviewsOfPeople(ctx, book, now, ids)
	w.Reviews = slices.DeleteFunc(reviews, func(v Review) bool { return v.Kind != kind })
	return w, err
}

func reviewsOfPeople(ctx context.Context, book *ledger.Ledger, now time.Time, ids []string) ([]Review, error) {
	var records []lifecycle.Record
	err := book.Each(ctx, ids, func(r lifecycle.Record) { records = append(records, r) })
	slices.SortFunc(records, func(a, b lifecycle.Record) int { return strings.Compare(a.ID, b.ID) })
	return ReviewsOf(now, records...), err
}

// reviewsSearched is how many of each kind are read for a review whose person is not known.
const reviewsSearched = 2000

// FindReview returns one person's open review or part of one, or fails with [ledger.ErrNoReview]. It is slow if personID is empty.
func FindReview(ctx context.Context, book *ledger.Ledger, now time.Time, id, personID string) (Review, error) {
	ids := []string{personID}
	if personID == "" {
		ids = nil
		for _, kind := range lifecycle.ReviewKinds() {
			markers, _, err := book.MarkersOf(ctx, ledger.MarkerQuery{Kind: kind, Limit: reviewsSearched})
			if err != nil {
				return Review{}, err
			}
			for _, m := range markers {
				if m.BulkID == "" {
					ids = append(ids, m.PersonID)
				}
			}
		}
	}
	reviews, err := reviewsOfPeople(ctx, book, now, ids)
	for _, v := range reviews {
		for _, c := range v.Cases() {
			if c.proposalID == id {
				return v.Part(c), nil
			}
		}
	}
	return Review{}, cmp.Or(err, ledger.ErrNoReview)
}

// BulkPart returns a bulk review with up to n of its people, from after the given one, and what the
// next part comes after, if there is one. It fails with [ledger.ErrNoReview] if that leaves nobody.
func BulkPart(ctx context.Context, book *ledger.Ledger, now time.Time, bulkID, after string, n int) (v Review, next string, err error) {
	q := ledger.MarkerQuery{Kind: lifecycle.Bulk, BulkID: bulkID, After: after, Limit: n}
	if bulkID == lifecycle.RespeltIDs {
		q.Kind = lifecycle.Handover
	}
	markers, more, err := book.MarkersOf(ctx, q)
	if err != nil {
		return v, "", err
	}
	ids := make([]string, len(markers))
	for i, m := range markers {
		ids[i] = m.PersonID
	}
	if more {
		next = ids[len(ids)-1]
	}
	reviews, err := reviewsOfPeople(ctx, book, now, ids)
	if i := slices.IndexFunc(reviews, func(v Review) bool { return v.BulkID == bulkID }); i >= 0 && err == nil {
		return reviews[i], next, nil
	}
	return v, "", cmp.Or(err, ledger.ErrNoReview)
}
