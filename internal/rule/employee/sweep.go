package employee

import (
	"cmp"
	"fmt"
	"iter"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

// Limits say how much one read may do before a person must look at it.
type Limits struct {
	Removals int // RemovalLimit
	Percent  int // BulkPercent; 100 means no limit at all
	Linked   int // how many of the people that the read may speak of have an account

	// Source is the named source that those people are of, if any.
	Source string
}

// share writes "6 of 40", or "6 of sub's 40".
func (l Limits) share(n int) string {
	return fmt.Sprintf("%d of %s%d", n, when(l.Source != "", "%s's ", l.Source), l.Linked)
}

const (
	// ManyLeavers is the fewest that Limits.Percent and the scope's rule apply to.
	ManyLeavers = 5
	manyMovers  = 20
)

// sweep is a sort of change that is ordinary for a few people, and for many more likely a fault in the read.
//
// A change that an operator has rejected counts for as long as the source repeats it. Someone
// else's part of that review may have yet to reach the ledger, and alone they would pass.
type sweep struct {
	// takes says whether a person has such a change, which then waits with the others.
	takes func(risk) bool

	// counts, if set, says which of those count. Otherwise all do.
	counts func(risk) bool

	// harms, if set, must hold for one of them, or the changes pass however many they are.
	harms func(risk) bool

	// tooMany says why n of them need a review, and is empty if they do not.
	tooMany func(n int, l Limits) string
}

var (
	scopeSweep = &sweep{
		takes: func(r risk) bool { return r.leavesScope() && !r.singular() && !r.returns },
		// Where none passes without a review anyway, those that are asked about one by one do not add up.
		counts: func(r risk) bool { return !r.reviewsScope || !r.declines(r.leave) && !r.awaitsAlone() },
		harms:  func(r risk) bool { return r.endsGrant && !r.declines(r.leave) },
		tooMany: func(n int, _ Limits) string {
			return when(n >= ManyLeavers, "One read takes %d people out of the scope, as a renamed department would.", n)
		},
	}
	removalSweep = &sweep{
		takes:  func(r risk) bool { return r.leave != nil && r.removes && !r.singular() && !r.asks() },
		counts: func(r risk) bool { return r.hasAccounts },
		tooMany: func(n int, l Limits) string {
			if n > l.Removals {
				return fmt.Sprintf("One read would delete %s linked accounts, and RemovalLimit is %d.", l.share(n), l.Removals)
			}
			return when(n >= ManyLeavers && 100*n > l.Percent*l.Linked, "One read would delete %s linked accounts, which is over %d%%.", l.share(n), l.Percent)
		},
	}
	detailsSweep = &sweep{
		takes: func(r risk) bool { return r.details != nil },
		tooMany: func(n int, l Limits) string {
			return when(n >= manyMovers && 100*n > 2*l.Percent*l.Linked,
				"One read would change the name or address of %s linked people, as shifted or swapped columns would.", l.share(n))
		},
	}
	returnSweep = &sweep{
		takes: func(r risk) bool { return r.returns },
		harms: func(r risk) bool { return r.regains && !r.rejected(lifecycle.OldFile) },
		tooMany: func(n int, _ Limits) string {
			return when(n >= manyReturners, "One read brings back %d past leavers with no newer hire date, as an old file would.", n)
		},
	}

	sweeps = []*sweep{scopeSweep, removalSweep, detailsSweep, returnSweep}
)

func when(yes bool, format string, args ...any) string {
	if !yes {
		return ""
	}
	return fmt.Sprintf(format, args...)
}

// tally is what the decisions of a whole read add up to.
type tally struct {
	sorts map[*sweep]*sortTally

	// Of the ids that the ledger has a name for, strangers seem to be other people's.
	named, strangers int

	// Of what earlier reads withheld, this one gives so much again, and so much no longer.
	repeated, dropped int
}

// sortTally is that of one sort of change.
type sortTally struct {
	n    int
	harm bool
	open string // the doubt of the first open bulk review whose part the read repeats
}

func tallyOf(decisions iter.Seq[Decision]) *tally {
	t := &tally{sorts: map[*sweep]*sortTally{}}
	for _, w := range sweeps {
		t.sorts[w] = &sortTally{harm: w.harms == nil}
	}
	for d := range decisions {
		t.add(d.risk)
	}
	return t
}

func (t *tally) add(r risk) {
	if r.named {
		if t.named++; r.stranger {
			t.strangers++
		}
	}
	switch {
	case r.earlier == nil, r.earlier.IsNotice(), r.earlier.Suspects(lifecycle.OtherPeople):
	case r.awaits(r.leave), r.awaits(r.details), r.earlier.IsWhole() && r.returns:
		t.repeated++
	case r.informative, r.earlier.IsWhole():
		t.dropped++
	}
	for _, w := range sweeps {
		if !w.takes(r) {
			continue
		}
		sort := t.sorts[w]
		if sort.harm = sort.harm || w.harms(r); w.counts == nil || w.counts(r) {
			sort.n++
		}
	}
	if w := r.waitsIn(); w != nil {
		t.sorts[w].open = cmp.Or(t.sorts[w].open, r.earlier.Doubt)
	}
}

// judge finds the sorts that a whole read has too many of.
func (s *screening) judge(decisions iter.Seq[Decision], limits Limits) {
	if s.afresh = limits.Percent >= 100; s.afresh {
		return
	}
	t := tallyOf(decisions)
	s.afresh = t.dropped > t.repeated // the read is mended
	if s.otherPeople = t.otherPeople(); s.otherPeople != "" {
		return
	}
	for w, sort := range t.sorts {
		if sort.harm {
			s.doubts[w] = w.tooMany(sort.n, limits)
		}
		// An open review takes in every change of its sort, however few are left. One that
		// looks new may be a part of it that a worker has yet to store.
		if !s.afresh {
			s.doubts[w] = cmp.Or(s.doubts[w], sort.open)
		}
	}
}

// waitsIn returns the sort of the open bulk review whose part the read repeats, or nil.
func (r risk) waitsIn() *sweep {
	switch {
	case r.earlier == nil || r.earlier.Kind != lifecycle.Bulk:
	case r.returns && r.earlier.Suspects(lifecycle.OldFile):
		return returnSweep
	case r.awaits(r.leave) && scopeSweep.takes(r):
		return scopeSweep
	case r.awaits(r.leave) && removalSweep.takes(r):
		return removalSweep
	case r.awaits(r.details) && !r.awaits(r.leave):
		return detailsSweep
	}
	return nil
}
