package story_test

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/rule/engine"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

// message is on a worker's queue.
type message struct {
	personID  string
	queue     event.Type
	statement lifecycle.Statement
	due       bool   // whether it is the release function's
	name      string // for a failure's comments
	pushed    bool   // whether it tells of a SCIM request
}

// delivery is all that can come of handing one message to a worker.
type delivery struct {
	// deaths are the worlds after each write but the last, where the worker may die.
	// To die before a write is to die after the one before.
	deaths []world
	end    world

	retry  bool // whether the message stays on its queue
	writes []write
}

// write is a link or a change to Helix.
type write struct {
	personID string
	action   lifecycle.Action // Find for a link
	cause    lifecycle.Cause
	user     account
	changes  helix.Changes
	further  bool // whether it makes such an account again
}

// worker answers the engine from a world.
type worker struct {
	world
	delivery
	rules    engine.Rules
	personID string
	mortal   bool
	dryRun   bool
	asked    time.Time // the step about which HR is to be read again

	point *recalled // where the turn is
	told  hash      // all that the last answer depends on
}

// deliver hands a message to a worker. If it is mortal, the delivery has its deaths. known is
// what has come of that message before, for the same person at the same time.
func deliver(rules engine.Rules, w world, m message, mortal bool, known *recalled) delivery {
	k := &worker{world: w, rules: rules, personID: m.personID, mortal: mortal, point: known}
	if m.due && k.alerted.has(m.personID) {
		k.alerted = k.alerted.without(func(id string) bool { return id == m.personID })
	}
	if !k.recall() {
		_, _ = k.handle(m) // the delivery has what came of it
	}
	if !k.asked.IsZero() && !k.hr.down {
		k.point = &recalled{}
		_, _ = k.handle(k.answerOfHR(m.queue))
	}
	k.end = k.world
	return k.delivery
}

// handle takes one turn.
func (k *worker) handle(m message) (engine.Outcome, error) {
	p := k.person(m.personID)
	cfg := &engine.Config{Rules: k.rules, Role: m.queue, AsksHR: k.hr != nil}
	turn := engine.Begin(cfg, p.Record, engine.Input{Statement: m.statement, Push: p.push, PushIsNew: m.pushed, Due: p.due}, k.now)
	err := turn.Run(k.reply)
	change, outcome := turn.End(err)
	k.point.history, k.point.err = change.History, err
	k.finish(k.changed(change), change.History, err)
	return outcome, err
}

// finish stores what a turn ends with.
func (k *worker) finish(p *person, entries []history.Entry, err error) {
	k.commit(p, entries)
	if refused, ok := errors.AsType[*refusal.Error](err); ok {
		k.mayDie()
		k.letters = k.letters.with(p.ID + " " + string(refused.Reason))
	} else {
		k.retry = err != nil
	}
}

// mayDie spares a worker while Helix keeps a login. That takes several tries to find out, and a death at each would never let it.
func (k *worker) mayDie() {
	if k.mortal && !strings.HasPrefix(k.fault, "keeps") {
		k.deaths = append(k.deaths, k.world)
	}
}

func (k *worker) answer(request engine.Request) (a engine.Answer) {
	if k.fault != "" || k.dryRun {
		if a, answered := k.answerOtherwise(request); answered {
			return a
		}
	}
	switch r := request.(type) {
	case engine.List:
		a.Index = &k.world
	case engine.AskHR:
		k.asked = r.For
	case engine.Read:
		for _, id := range r.UserIDs {
			if u := k.user(id); u != nil {
				a.Accounts = append(a.Accounts, lifecycle.Holder{User: u.User, PersonID: k.ownerOf(id)})
				k.told = k.told.mix(u.hash)
			}
		}
	case engine.Self:
		a.ID = "the stack's own"
	case engine.Others:
		ids := r.IDs
		for _, p := range k.people {
			if slices.ContainsFunc(p.keys, func(key lifecycle.Key) bool { return slices.Contains(r.Keys, key) }) {
				ids = append(slices.Clip(ids), p.ID)
			}
		}
		for _, id := range ids {
			other := k.person(id)
			k.told = k.told.mix(other.hash)
			a.Records = append(a.Records, other.Receive(other.push, k.now))
		}
	case engine.Claimant:
		if p := k.claimant(r.Address, k.personID); p != nil && p.Account != nil {
			a.Accounts = []lifecycle.Holder{{User: p.Account.User, PersonID: p.ID}}
			k.told = p.hash
		}
	case engine.CheckPause:
		if k.paused {
			a.Err = engine.ErrPaused
		}
	case engine.Save:
		if a.Err = k.save(r); a.Err == nil {
			k.mayDie()
		}
	case engine.Call:
		if a.ID, a.Err = k.call(r); a.Err == nil {
			k.mayDie()
		}
	default:
		panic(fmt.Sprintf("no answer to a %T", r))
	}
	return a
}

// save holds a change to the conditions of the ledger's transaction.
func (k *worker) save(s engine.Save) error {
	r := s.Record
	switch {
	case r.Intent == nil:
		if other := k.claimant(r.Account.User.Email, r.ID); other != nil && other.Account == nil {
			return engine.ErrClaimed
		}
	case r.Claiming() && k.claimant(r.Intent.User.Email, r.ID) != nil:
		return engine.ErrClaimed
	}
	slots := k.slots
	if s.Limited {
		since := k.now.Add(-lifecycle.LimitWindow).Format(time.RFC3339)
		slots = slots.without(func(slot string) bool { return slot < since || strings.HasSuffix(slot, " "+r.Account.User.ID) })
		if len(slots) >= k.rules.RemovalLimit || slices.ContainsFunc(k.people, func(p *person) bool { return p.Held() }) {
			return engine.ErrLimit
		}
		slots = slots.with(k.now.Format(time.RFC3339) + " " + r.Account.User.ID)
	}
	if k.paused && !r.Urgent() {
		return engine.ErrPaused
	}
	if k.slots = slots; r.Intent == nil {
		k.writes = append(k.writes, write{personID: r.ID, action: lifecycle.Find, user: *k.user(r.Account.User.ID)})
	}
	k.commit(k.changed(s.Change), s.History)
	return nil
}

// call does what Helix does.
func (k *worker) call(c engine.Call) (userID string, err error) {
	u, changes := k.user(c.User.ID), c.Changes
	switch {
	case c.Action == lifecycle.Create && k.ByLogin(c.User.PrincipalID) != "":
		return "", helix.ErrExists
	case c.Action == lifecycle.Create:
		p := k.person(k.personID)
		p.made++
		k.putPerson(p)
		u = &account{User: c.User, owner: p.ID, again: p.LastAccount().ID != "" || c.Remake != nil}
		u.ID, u.Status, u.CreatedDateTime = fmt.Sprintf("%s#%d", p.ID, p.made), "ENABLE", k.now.Format(time.RFC3339)
		changes = lifecycle.Diff(helix.User{}, u.User)
		k.putUser(*u)
	case u == nil:
		return "", helix.ErrNotFound
	case c.Action == lifecycle.Update:
		changed := *u
		changed.Email, changed.FullName = cmp.Or(changes.Email, u.Email), cmp.Or(changes.FullName, u.FullName)
		changed.FirstName, changed.LastName = cmp.Or(changes.FirstName, u.FirstName), cmp.Or(changes.LastName, u.LastName)
		k.putUser(changed)
	default:
		if k.dropUser(u.ID); c.Cause.Revokes() {
			k.noteRemoval(k.person(k.personID), u)
		}
	}
	k.writes = append(k.writes, write{k.personID, c.Action, c.Cause, *u, changes, c.Remake != nil && c.Remake.Further})
	k.unrecorded = k.unrecorded.with(string(c.Action) + "d " + u.ID)
	return u.ID, nil
}

// wake returns the message that the release function sends for a person who is due.
func (p *person) wake() message {
	return message{personID: p.ID, queue: cmp.Or(p.due.Queue, event.Update), due: true, name: "the due step of " + p.ID}
}

func (p *person) isDue(now time.Time) bool { return !p.due.At.IsZero() && !p.due.At.After(now) }

// isWoken reports whether the release function wakes p, which during a pause it does not.
func (w *world) isWoken(p *person) bool {
	return (p.isDue(w.now) || w.alerted.has(p.ID)) && (!w.paused || p.Urgent())
}

// nextDue returns the first time after now at which someone is due, or else limit.
func (w *world) nextDue(limit time.Time) time.Time {
	for _, p := range w.people {
		if p.due.At.After(w.now) && p.due.At.Before(limit) {
			limit = p.due.At
		}
	}
	return limit
}
