package employee

import (
	"fmt"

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

// doubt says why the changes of this sort in a read must wait, if they must.
func (w *sweep) doubt(decisions []Decision, limits Limits) string {
	n, harm := 0, w.harms == nil
	for i := range decisions {
		if r := decisions[i].risk; w.takes(r) {
			if w.counts == nil || w.counts(r) {
				n++
			}
			harm = harm || w.harms(r)
		}
	}
	if !harm {
		return ""
	}
	return w.tooMany(n, limits)
}

// judge finds the sorts that a whole read has too many of.
func (s *screening) judge(decisions []Decision, limits Limits) {
	if s.afresh = limits.Percent >= 100 || mended(decisions); limits.Percent >= 100 {
		return
	}
	if s.otherPeople = otherPeople(decisions); s.otherPeople != "" {
		return
	}
	for _, w := range sweeps {
		s.doubts[w] = w.doubt(decisions, limits)
	}
	if s.afresh {
		return
	}
	// An open review takes in every change of its sort, however few are left. One that
	// looks new may be a part of it that a worker has yet to store.
	for i := range decisions {
		if w := decisions[i].risk.waitsIn(); w != nil && s.doubts[w] == "" {
			s.doubts[w] = decisions[i].risk.earlier.Doubt
		}
	}
}

// mended reports whether a read no longer gives most of what earlier ones withheld.
func mended(decisions []Decision) bool {
	var repeated, dropped int
	for i := range decisions {
		switch r := decisions[i].risk; {
		case r.earlier == nil, r.earlier.IsNotice(), r.earlier.Suspects(lifecycle.OtherPeople):
		case r.awaits(r.leave), r.awaits(r.details), r.earlier.IsWhole() && r.returns:
			repeated++
		case r.informative, r.earlier.IsWhole():
			dropped++
		}
	}
	return dropped > repeated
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
