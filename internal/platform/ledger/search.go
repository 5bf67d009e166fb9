package ledger

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb"
	"golang.org/x/sync/errgroup"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/names"
)

const (
	// MaxMatches is the most people that a search by name returns.
	MaxMatches = 20

	// A search reads at most so many entries for a pair of words, for one word, and in all.
	maxPairEntries   = 100
	maxWordEntries   = 2000
	maxSearchEntries = 6000

	// maxSearchRecords bounds the records that it reads, of which few fail to fit their entry.
	maxSearchRecords = 100
)

// Matches are the people whom a name fits: those first whose words were typed whole, and then by name.
type Matches struct {
	Records []lifecycle.Record

	// More says that others may fit too, and that more of the name is needed.
	More bool
}

// Find returns, in the order of their ids, all those who have or had a text as their login, address or user id.
func (l *Ledger) Find(ctx context.Context, handle string) ([]lifecycle.Record, error) {
	s := &search{ledger: l, seen: map[key]bool{}, entriesLeft: math.MaxInt32, recordsLeft: math.MaxInt, wanted: math.MaxInt}
	s.fits = func(r lifecycle.Record) bool { return r.AnswersTo(handle) }
	err := s.run(ctx, func() error {
		owner, err := l.Owner(ctx, handle)
		if err == nil && owner != "" {
			err = s.read(ctx, []key{recordKey(owner)})
		}
		if err == nil {
			_, err = s.follow(ctx, handlePartition(handle), "#", math.MaxInt32, nil)
		}
		return err
	})
	slices.SortFunc(s.found, func(a, b lifecycle.Record) int { return strings.Compare(a.ID, b.ID) })
	return s.found, err
}

// Search returns the people whom a name fits, be it a present or a former one. See [names.Query].
func (l *Ledger) Search(ctx context.Context, name string) (Matches, error) {
	q := names.NewQuery(name)
	if len(q.Routes()) == 0 {
		return Matches{}, nil
	}
	s := &search{ledger: l, seen: map[key]bool{}, entriesLeft: maxSearchEntries, recordsLeft: maxSearchRecords, wanted: MaxMatches + 1}
	s.fits = func(r lifecycle.Record) bool { return q.FitsName(r.SoughtAs()...) != names.NoFit }
	err := s.run(ctx, func() error {
		for _, route := range q.Routes() {
			if err := s.take(ctx, route, func(t names.Term) bool { return q.Fits(t) != names.NoFit }); err != nil {
				return err
			}
		}
		return nil
	})
	return Matches{best(s.found, q, l.now()), s.cutShort || len(s.found) > MaxMatches}, err
}

func best(records []lifecycle.Record, q names.Query, now time.Time) []lifecycle.Record {
	type ranked struct {
		fit    names.Fit
		name   string
		record *lifecycle.Record
	}
	all := make([]ranked, len(records))
	for i, r := range records {
		all[i] = ranked{q.FitsName(r.SoughtAs()...), r.Called(now), &records[i]}
	}
	slices.SortFunc(all, func(a, b ranked) int {
		return cmp.Or(cmp.Compare(b.fit, a.fit), strings.Compare(a.name, b.name), strings.Compare(a.record.ID, b.record.ID))
	})
	var kept []lifecycle.Record
	for _, r := range all[:min(len(all), MaxMatches)] {
		kept = append(kept, *r.record)
	}
	return kept
}

// search follows entries to records, and believes only the records.
type search struct {
	ledger *Ledger
	fits   func(lifecycle.Record) bool
	wanted int

	entriesLeft, recordsLeft int

	seen     map[key]bool
	found    []lifecycle.Record
	cutShort bool
}

// run scans, unless the index is complete.
func (s *search) run(ctx context.Context, byIndex func() error) error {
	indexed, err := s.ledger.Indexed(ctx)
	if err != nil {
		return err
	}
	if !indexed {
		return s.ledger.Scan(ctx, Visitor{Record: func(r lifecycle.Record, _ time.Time) error {
			if s.fits(r) {
				s.found = append(s.found, r)
			}
			return nil
		}})
	}
	if err = byIndex(); err == nil {
		var ended bool
		ended, err = s.follow(ctx, crowdedPartition, "#", math.MaxInt32, nil)
		s.cutShort = s.cutShort || !ended
	}
	if err != nil {
		return fmt.Errorf("search the ledger: %w", err)
	}
	return nil
}

// take tries a route's pairs, and then its words until it has read all that one of them begins.
func (s *search) take(ctx context.Context, route names.Route, fits func(names.Term) bool) error {
	for _, pair := range route.Pairs {
		if _, err := s.follow(ctx, namePartition(pair), pair, maxPairEntries, fits); err != nil {
			return err
		}
	}
	for _, word := range route.Words {
		if ended, err := s.follow(ctx, namePartition(word), word, maxWordEntries, fits); ended || err != nil {
			return err
		}
	}
	s.cutShort = true
	return nil
}

func (s *search) done() bool { return len(s.found) >= s.wanted || s.recordsLeft == 0 }

// follow reads up to limit entries that begin with prefix, and the records of those that
// fit, which is all if fits is nil. It reports whether it came to their end.
func (s *search) follow(ctx context.Context, partition, prefix string, limit int, fits func(names.Term) bool) (ended bool, err error) {
	in := prefixQuery(partition, prefix)
	in.TableName = s.ledger.table
	// A short first page is enough for most.
	for size := maxPairEntries; !s.done() && min(limit, s.entriesLeft) > 0; size = maxWordEntries {
		in.Limit = aws.Int32(int32(min(size, limit, s.entriesLeft))) //nolint:gosec // size is small
		var page *dynamodb.QueryOutput
		if page, err = s.ledger.db.Query(ctx, in); err != nil {
			return false, err
		}
		limit, s.entriesLeft = limit-len(page.Items), s.entriesLeft-len(page.Items)
		var owners []key
		for _, entry := range page.Items {
			if term, owner := readEntry(entry); fits == nil || fits(term) {
				owners = append(owners, owner)
			}
		}
		if err := s.read(ctx, owners); err != nil || len(page.LastEvaluatedKey) == 0 {
			return s.recordsLeft > 0, err
		}
		in.ExclusiveStartKey = page.LastEvaluatedKey
	}
	return false, nil
}

// read gets those records that it has not yet, several at a time, until it has enough.
func (s *search) read(ctx context.Context, owners []key) error {
	for len(owners) > 0 && !s.done() {
		var next []key
		for ; len(owners) > 0 && len(next) < min(s.wanted-len(s.found), s.recordsLeft); owners = owners[1:] {
			if !s.seen[owners[0]] {
				s.seen[owners[0]], next = true, append(next, owners[0])
			}
		}
		s.recordsLeft -= len(next)
		stored := make([]lifecycle.Stored, len(next))
		var group errgroup.Group
		group.SetLimit(parallelCalls)
		for i, k := range next {
			group.Go(func() error {
				found, err := s.ledger.get(ctx, k)
				if err == nil {
					stored[i], err = decode[lifecycle.Stored](found)
				}
				return err
			})
		}
		if err := group.Wait(); err != nil {
			return err
		}
		for _, record := range stored {
			if r := record.Record(); s.fits(r) {
				s.found = append(s.found, r)
			}
		}
	}
	return nil
}
