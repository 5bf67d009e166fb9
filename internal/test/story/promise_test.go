package story_test

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/event"
)

// The promises of docs/design/architecture.md.
const (
	orderPromise  = "Promise 1 is broken, that order does not matter: "
	lossPromise   = "Promise 2 is broken, that nothing is lost: "
	wrongPromise  = "Promise 3 is broken, never the wrong account: "
	recordPromise = "Promise 4 is broken, that everything is on record: "
	leaverPromise = "Promise 5 is broken, that no leaver stays in silence: "
)

// brokenPromise checks what must hold in every world.
func (w *world) brokenPromise() string {
	for _, written := range w.unrecorded {
		if !slices.ContainsFunc(w.people, func(p *person) bool { return w.intends(p, written) }) {
			return recordPromise + "the history and Helix disagree on " + written + ", and no intent will settle it."
		}
	}
	for _, p := range w.people {
		for _, u := range p.Accounts() {
			if other := w.ownerOf(u.ID); other != p.ID {
				return fmt.Sprintf("%s%s is linked to both %s and %s.", wrongPromise, u.PrincipalID, p.ID, other)
			}
		}
		made := w.ids(func(u *account) bool {
			return strings.HasPrefix(u.ID, p.ID+"#") && !p.Disowns(u.ID) && p.MovedTo() == "" && !p.isFurtherAgain(u)
		})
		if len(made) > 1 {
			return wrongPromise + p.ID + " was given two accounts."
		}
	}
	return ""
}

func (w *world) intends(p *person, written string) bool {
	if p.Intent == nil {
		return false
	}
	id := p.Intent.User.ID
	if p.Intent.Action == lifecycle.Create {
		id = fmt.Sprintf("%s#%d", p.ID, p.made)
	}
	return written == string(p.Intent.Action)+"d "+id
}

// truthAt returns what was true of a person when the act of the given time was done.
func (p play) truthAt(personID string, at time.Time) (t truth, by *act) {
	for _, a := range p.acts {
		if a.at.After(at) {
			break
		}
		if told, ok := a.truth[p.human(personID)]; ok {
			t = told
		}
		by = a.act
	}
	return t, by
}

// harm says why a write was wrong, if it was. It judges only people of whom the story tells the truth.
func (p play) harm(w write, after *node) string {
	id := w.personID
	if broken := p.harmByCertification(w, after); broken != "" || w.cause.Revokes() {
		return broken
	}
	if !lifecycle.IsEmployee(id) {
		return harmToTaken(w, after)
	}
	// One of several ids can end before the person does, so its deletion is right once they have, or were called two people.
	apart := slices.ContainsFunc(p.acts, func(a timed) bool { return a.rejects })
	if t, _ := p.truthAt(id, p.now); !t.told || w.action == lifecycle.Delete && slices.Contains(p.same, id) && (t.leftBy(after.now) || apart) {
		return ""
	}
	switch t, by := p.truthAt(id, w.cause.OccurredAt); {
	case w.action == lifecycle.Find && p.human(w.user.owner) != p.human(id) && !after.allowed.has("link "+w.user.ID):
		return fmt.Sprintf("%s%s was linked to %s, and is not theirs.", wrongPromise, w.user.PrincipalID, id)
	case w.action == lifecycle.Delete && !p.mayDelete(id, after.allowed) && (by.mistaken || !t.leftBy(after.now)):
		return fmt.Sprintf("%s%s was deleted, and no true statement said that %s had left.", wrongPromise, w.user.PrincipalID, id)
	case w.action == lifecycle.Create && p.loginOfAnother(w) && !after.allowed.has(calledKey(id, w.user.FirstName+" "+w.user.PrincipalID)):
		return fmt.Sprintf("%s%s %s got the login %s.", wrongPromise, w.user.FirstName, w.user.LastName, w.user.PrincipalID)
	}
	for _, detail := range []string{w.changes.FirstName, w.changes.Email} {
		if detail != "" && !p.mayBeCalled(id, detail, after.allowed) {
			return fmt.Sprintf("%s%s was given %q, which was never true of %s.", wrongPromise, w.user.PrincipalID, detail, id)
		}
	}
	return ""
}

// mayBeCalled reports whether a detail was true of a person, or an operator has agreed to it or to the address that it came with.
func (p play) mayBeCalled(personID, detail string, allowed set) bool {
	return allowed.has(calledKey(personID, detail)) || slices.ContainsFunc(p.acts, func(a timed) bool {
		return slices.ContainsFunc(a.names, func(n event.Person) bool {
			return p.human(n.ID) == p.human(personID) && (n.FirstName == detail || n.Email == detail) && (!a.mistaken || n.Email != "" && allowed.has(calledKey(personID, n.Email)))
		})
	})
}

// loginOfAnother reports whether a new account's login is an address that was only ever given with another first name.
func (p play) loginOfAnother(w write) bool {
	var theirs, others bool
	for _, a := range p.acts {
		for _, n := range a.names {
			if n.Email == w.user.PrincipalID && n.FirstName != "" {
				theirs, others = theirs || n.FirstName == w.user.FirstName, others || n.FirstName != w.user.FirstName
			}
		}
	}
	return others && !theirs
}

// rest is long enough for every date in a story of kinds, and for a second look at each review.
const rest = 3 * 24 * time.Hour

// conclude lets the stack come to rest, with HR's last rosters read again as the next
// ones would be, and checks what must hold then.
func (p play) conclude() error {
	p = p.settled()
	if len(p.states) == 0 {
		return fmt.Errorf("%sthe workers never come to rest", lossPromise)
	}
	operated := slices.ContainsFunc(p.acts, func(a timed) bool { return a.operates })
	var ends []*state
	var lost set // those whom a leave that HR took back has cost an account for good, in some order
	again := p.lastWords()
	for _, s := range p.states {
		end, err := p.windDown(s, again)
		if err != nil {
			return err
		}
		if broken := p.brokenAtRest(&end.world, operated); broken != "" {
			return &failure{broken, end, p.stage}
		}
		if !operated && !end.needsOperator() { // what an operator meets, and so does, may depend on the order
			ends = append(ends, end)
		}
		for _, person := range end.people {
			if person.Removed != nil && person.LeftScope() {
				lost = lost.with(person.ID)
			}
		}
	}
	for _, end := range ends {
		if first, other := p.tenant(&ends[0].world, lost), p.tenant(&end.world, lost); first != other {
			return &failure{fmt.Sprintf("%sone order gives\n%sand another\n%s", orderPromise, first, other), end, p.stage}
		}
	}
	return nil
}

// windDown follows one state to its end, in one order and without deaths.
func (p play) windDown(s *state, again []*act) (*state, error) {
	x := search{play: p}
	step := func(n *node, how string, number rune, writes []write) {
		x.seen, x.states = map[hash][]queued{}, nil
		x.reach(state{node: n, previous: s, how: how, message: number}, writes)
		s = x.states[0]
	}
	handle := func(numbers []rune) {
		for _, number := range numbers {
			e := p.edge(s.node, number)
			step(e.end, "%s is handled", number, e.writes)
		}
	}
	pass := func(until time.Time) {
		for x.err == nil {
			if due := p.wakes(s.node); len(due) > 0 {
				handle(due[:1])
			} else if s.now.Before(until) { // in one leap, since each look at an open review is like the last
				step(p.effect(s.node, timed{tick, until}).node, "", -1, nil)
			} else {
				return
			}
		}
	}
	step(p.effect(s.node, timed{resumption, p.now}).node, "", -1, nil)
	pass(p.now)
	reread := func(from time.Time) {
		for i, a := range again {
			at := timed{a, from.Add(time.Duration(i+1)*actStep - actsAhead/2)}
			x.acts = append(slices.Clip(x.acts), at)
			e := p.effect(s.node, at)
			step(e.node, a.title, -1, e.writes)
			handle(e.sent)
		}
	}
	reread(p.now)
	pass(p.now.Add(rest))
	if slices.ContainsFunc(s.people, func(other *person) bool { return other.Plan(s.now).Action != lifecycle.None && !s.hasLetter(other.ID) }) {
		pass(s.now.Add(2 * time.Hour)) // after the leap, one step may have waited for another's
	}
	if len(p.same) > 0 { // by now the account may be another id's, which only the next roster meets
		reread(s.now)
	}
	return s, x.err
}

// lastWords returns, in their order, the rosters with the rows that are HR's last word on someone.
func (p play) lastWords() (last []*act) {
	said, listed := map[string]bool{}, map[string]bool{} // the second by whatever id
	for _, a := range slices.Backward(p.acts) {
		part := rosterPart{act: a.act}
		var rows []employee.Record
		for _, r := range a.rows {
			then, _ := p.truthAt(r.ID, a.at)
			latest, _ := p.truthAt(r.ID, p.now)
			outdated := slices.Contains(p.same, r.ID) && then != latest // by another source's word
			if !said[r.ID] && !listed[p.human(r.ID)] && !outdated {
				listed[p.human(r.ID)] = true
				said[r.ID], rows, part.ids = true, append(rows, r), part.ids+" "+r.ID
			}
		}
		for _, n := range a.names {
			said[n.ID] = true
		}
		if len(rows) == 0 {
			continue
		}
		if p.parts[part] == nil {
			p.parts[part] = &act{title: "HR's next roster says the same of" + part.ids, mistaken: a.mistaken, do: readingOf(rows), crowd: a.crowd}
		}
		last = slices.Insert(last, 0, p.parts[part])
	}
	return last
}

func (w *world) hasLetter(personID string) bool {
	return slices.ContainsFunc(w.letters, func(l string) bool { return strings.HasPrefix(l, personID+" ") })
}

func (w *world) needsOperator() bool {
	return len(w.letters) > 0 || slices.ContainsFunc(w.people, func(p *person) bool { return len(p.Reviews()) > 0 })
}

func (p play) brokenAtRest(w *world, operated bool) string {
	for _, person := range w.people {
		r, loud := person.Record, w.hasLetter(person.ID) || len(person.Reviews()) > 0
		if step := r.Plan(w.now).Action; step != lifecycle.None && !loud {
			return fmt.Sprintf("%sthe step %q of %s is never taken.", lossPromise, step, r.ID)
		}
		t, _ := p.truthAt(r.ID, p.now)
		var lastWord *act
		for _, a := range p.acts {
			if slices.ContainsFunc(a.names, func(n event.Person) bool { return n.ID == r.ID }) {
				lastWord = a.act
			}
		}
		first := slices.IndexFunc(p.acts, func(a timed) bool { return a.act == lastWord })
		rejected := slices.ContainsFunc(p.acts[first+1:], func(a timed) bool { return a.rejects }) // an operator may have answered it
		if !t.told || slices.Contains(p.same, r.ID) || lastWord == nil || lastWord.mistaken || loud {
			continue
		}
		_, withheld := r.WithheldLeave()
		own := w.find(func(u *account) bool { return u.owner == r.ID && !r.Disowns(u.ID) })
		switch reported := withheld != "" || r.Disputed(w.now) != "" || r.Want(w.now) == lifecycle.Absent && r.WhyKept(w.now) != ""; {
		case t.leftBy(w.now) && own != nil && !reported && !rejected:
			return fmt.Sprintf("%s%s has left, and keeps %s with no review, dead letter or finding.", leaverPromise, r.ID, own.PrincipalID)
		case !t.leftBy(w.now) && own == nil && r.Start != nil && !operated && (!r.Leaving() || r.End.Cause.FromIntake()): // only an event takes an event's leave back
			return fmt.Sprintf("%s%s works here and has no account, with no review or dead letter.", lossPromise, r.ID)
		}
	}
	return cmp.Or(p.brokenUnderSeveralIDs(w), p.unansweredInSilence(w), w.unremoved())
}

// tenant describes the accounts, as far as the first promise holds for them. A login
// cannot change, so it depends on which corrections had arrived when the account was made.
func (p play) tenant(w *world, but set) string {
	var lines []string
	for _, u := range w.users {
		// What intake makes of a roster depends on whether another source's event has arrived.
		evented, raced := false, false
		for _, a := range p.acts {
			if slices.ContainsFunc(a.names, func(n event.Person) bool { return n.ID == u.owner }) {
				evented, raced = evented || a.rows == nil, raced || evented && a.rows != nil
			}
		}
		if !raced && !but.has(u.owner) {
			lines = append(lines, fmt.Sprintf("  %s %s, %s\n", u.FirstName, u.LastName, u.Email))
		}
	}
	slices.Sort(lines)
	return strings.Join(lines, "")
}
