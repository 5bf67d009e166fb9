package story_test

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/rule/engine"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/helix"
)

// world is a tenant and a ledger at one time. A copy is independent: its slices are replaced, never changed.
type world struct {
	now    time.Time
	users  []*account // by login
	people []*person  // by id
	paused bool
	hr     *hrSystem // nil if the stack reads none
	fault  string    // of Helix: see readHelix
	late   []message // that are held up on their way to a queue

	slots      set // the deletions that count against the limit, as "TIME USER"
	letters    set // the dead letters, as "PERSON REASON"
	unrecorded set // the writes to Helix that the history lacks, as "ACTION USER"
	allowed    set // what operators have agreed to: see allow
	alerted    set // the ids of those whose sponsor's record has changed
}

type account struct {
	helix.User
	owner string // in truth: a person's id, or "" for nobody's
	again bool   // whether the stack made it for someone who had had one
	hash  hash
}

type person struct {
	lifecycle.Record
	due   lifecycle.Due
	push  lifecycle.Push // the identity provider's last word
	made  int            // how many accounts were made for them
	moves []string       // as their history has them

	results []string        // of certifications' orders
	entries []history.Entry // see forRestoring

	// These follow from the rest.
	hash, recordHash hash
	keys             []lifecycle.Key
	wakeNumber       *rune
}

// set is sorted.
type set []string

func (s set) has(text string) bool { _, found := slices.BinarySearch(s, text); return found }

func (s set) with(text string) set {
	if i, found := slices.BinarySearch(s, text); !found {
		return slices.Insert(slices.Clone(s), i, text)
	}
	return s
}

func (s set) without(unwanted func(string) bool) set {
	return slices.DeleteFunc(slices.Clone(s), unwanted)
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func (w *world) hashBesidePeople() hash {
	h := hashOf(&w.now, &w.paused, &w.slots, &w.letters, &w.unrecorded, &w.allowed, &w.alerted)
	if w.hr != nil {
		h = h.mix(w.hr.hash)
	}
	if w.fault != "" || w.late != nil {
		h = h.mix(hashOf(w.fault, len(w.late)))
	}
	for _, m := range w.late {
		h = h.mix(hashOf(m.personID, m.statement))
	}
	for _, u := range w.users {
		h = h.mix(u.hash)
	}
	return h
}

func (w *world) user(id string) *account {
	return w.find(func(u *account) bool { return u.ID == id })
}

func (w *world) find(is func(*account) bool) *account {
	if i := slices.IndexFunc(w.users, is); i >= 0 {
		return w.users[i]
	}
	return nil
}

func (w *world) putUser(u account) {
	u.hash = hashOf(u.User, u.owner, u.again)
	w.dropUser(u.ID)
	w.users = append(w.users, &u)
	slices.SortFunc(w.users, func(a, b *account) int { return strings.Compare(a.PrincipalID, b.PrincipalID) })
}

func (w *world) dropUser(id string) {
	w.users = slices.DeleteFunc(slices.Clone(w.users), func(u *account) bool { return u.ID == id })
}

func (w *world) position(id string) (int, bool) {
	return slices.BinarySearchFunc(w.people, id, func(p *person, id string) int { return strings.Compare(p.ID, id) })
}

func (w *world) person(id string) person {
	if i, found := w.position(id); found {
		return *w.people[i]
	}
	return person{Record: lifecycle.Record{ID: id}}
}

func (w *world) putPerson(p person) { w.place(p.sealed()) }

func (p *person) sealed() *person {
	stored := p.Stored()
	p.recordHash, p.keys, p.wakeNumber = hashOf(&stored), p.Keys(), nil
	p.hash = p.recordHash.mix(hashOf(&p.due, &p.push, &p.made, &p.moves, &p.results, &p.entries))
	return p
}

func (w *world) place(p *person) {
	i, found := w.position(p.ID)
	if w.people = slices.Clone(w.people); found {
		w.people[i] = p
	} else {
		w.people = slices.Insert(w.people, i, p)
	}
}

// after returns p with a change.
func (p person) after(c engine.Change) *person {
	p.Record, p.due, p.entries = c.Record, c.Due, forRestoring(p.entries, c.History)
	for _, e := range c.History {
		if e.Action == history.Moved {
			p.moves = append(slices.Clip(p.moves), e.Summary())
		} else if e.Event.Revokes() && e.Action != history.Revoked {
			p.results = append(slices.Clip(p.results), resultOf(e))
		}
	}
	return p.sealed()
}

func (w *world) store(c engine.Change) { w.commit(w.person(c.Record.ID).after(c), c.History) }

// commit does what one of the ledger's transactions does.
func (w *world) commit(p *person, entries []history.Entry) {
	if i, known := w.position(p.ID); known && w.people[i].hash != p.hash {
		for _, id := range lifecycle.Alerts(w.people[i].Record, p.Record) {
			w.alerted = w.alerted.with(id)
		}
	}
	w.place(p)
	for _, e := range entries {
		if e.Action == history.Refused && e.Event.Revokes() {
			w.allowed = w.allowed.without(func(mark string) bool { return mark == orderedMark+e.User().ID })
		}
		written := string(e.Action) + " " + e.User().ID
		if w.unrecorded.has(written) {
			w.unrecorded = w.unrecorded.without(func(s string) bool { return s == written })
		} else if e.Action == history.Created || e.Action == history.Updated || e.Action == history.Deleted {
			w.unrecorded = w.unrecorded.with("invented " + written)
		}
	}
}

// ownerOf returns the id of the person whom an account is linked to, or "".
func (w *world) ownerOf(userID string) string {
	for _, p := range w.people {
		if p.Has(userID) {
			return p.ID
		}
	}
	return ""
}

// claimant returns someone else for whom an address is reserved.
func (w *world) claimant(address, notID string) *person {
	for _, p := range w.people {
		creating := p.Claiming()
		if p.ID != notID && (creating && strings.EqualFold(p.Intent.User.Email, address) || !creating && p.Account != nil && p.Account.Claimed && strings.EqualFold(p.Account.User.Email, address)) {
			return p
		}
	}
	return nil
}

func (w *world) ids(is func(*account) bool) (ids []string) {
	for _, u := range w.users {
		if is(u) {
			ids = append(ids, u.ID)
		}
	}
	return ids
}

func (w *world) ByAddress(address string) []string {
	return w.ids(func(u *account) bool { return address != "" && strings.EqualFold(u.Email, address) })
}

func (w *world) ByMailbox(address string) []string {
	return w.ids(func(u *account) bool {
		return address != "" && lifecycle.Mailbox(u.Email) == lifecycle.Mailbox(address)
	})
}

func (w *world) ByLogin(login string) string {
	return cmp.Or(w.ids(func(u *account) bool { return strings.EqualFold(u.PrincipalID, login) })...)
}

// allow notes that an operator has agreed to what a proposal does to a person's accounts.
func (w *world) allow(personID string, p lifecycle.Proposal) {
	if p.Link {
		w.allowed = w.allowed.with("link " + p.Account.ID)
	}
	if !p.Delete { // the login that was shown, or the address that will be one
		w.allowed = w.allowed.with(calledKey(personID, p.Person.FirstName+" "+cmp.Or(p.Account.PrincipalID, p.Person.Email)))
	}
	if !p.Until.IsZero() {
		w.allowed = w.allowed.with("delete " + personID)
	}
	if p.Delete || p.Leave || p.LastDay != "" || p.Outside {
		w.allowed = w.allowed.with("delete " + personID)
	} else {
		w.allowed = w.allowed.with(calledKey(personID, p.Person.FirstName)).with(calledKey(personID, p.Person.Email))
	}
}

func calledKey(personID, detail string) string { return fmt.Sprintf("call %s %s", personID, detail) }
