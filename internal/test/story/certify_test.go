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
	"github.com/helixprov/helixprov/internal/rule/why"
)

// The marks in world.allowed. The id of a user follows the first, that of a person the second, and a login the third.
const (
	orderedMark = "remove "
	barredMark  = "barred " // whose ordinary account was removed
	takenMark   = "taken "  // a further account that was
)

// certify takes "LOGIN [NAME]", and orders that account removed as it is now, as closing a certification does.
func certify(a *act, words, _ []string) error {
	return operation(a, words, 1, func(w *world, at time.Time) {
		u, name := w.user(w.ByLogin(words[0])), cmp.Or(strings.Join(words[1:], " "), "Q1")
		if u == nil || w.unrecorded.has("created "+u.ID) { // which is too new to have been certified
			return
		}
		r := w.person(cmp.Or(w.ownerOf(u.ID), lifecycle.UnlinkedID(u.ID))).Record
		if r.Revocation(u.ID) != nil {
			return
		}
		r, order := r.Revoke(u.User, name, "kim", at)
		w.store(engine.Amended(r, at, history.Entry{At: at, Action: history.Revoked, Event: order.Cause, Before: &order.User, By: order.By}))
		w.allowed = w.allowed.with(orderedMark + u.ID)
	})
}

// noteRemoval marks what a certification's deletion of u forbids.
func (w *world) noteRemoval(p person, u *account) {
	if p.Account.Further {
		w.allowed = w.allowed.with(takenMark + u.PrincipalID)
	} else {
		w.allowed = w.allowed.with(barredMark + p.ID)
	}
}

// overrule notes that an operator restores r. To undo a leave gives back no further account that had gone.
func (w *world) overrule(r lifecycle.Record, at time.Time) {
	ofLeave := r.Restoration(nil, at).Leave != nil
	w.allowed = w.allowed.without(func(mark string) bool {
		id, ordered := strings.CutPrefix(mark, orderedMark)
		login, taken := strings.CutPrefix(mark, takenMark)
		return mark == barredMark+r.ID || ordered && r.Has(id) || taken && (!ofLeave || r.HasLogin(login))
	})
}

// resultOf is what an entry tells a certification of its order.
func resultOf(e history.Entry) string {
	result := fmt.Sprintf("certification %s: %s %s", e.Event.ID, e.Action, e.User().PrincipalID)
	switch {
	case e.Action == history.Refused:
		return result + ", as " + e.Reason
	case !e.Left.IsZero():
		return result + ", a leaver's"
	}
	return result
}

// harmByCertification says why a write broke what a certification has decided, if it did.
func (p play) harmByCertification(w write, after *node) string {
	switch {
	case w.cause.Revokes() && !after.allowed.has(orderedMark+w.user.ID):
		return fmt.Sprintf("%s%s was deleted, and no certification's order stood for it.", wrongPromise, w.user.PrincipalID)
	case w.action != lifecycle.Create || !p.holdsTruth(w.personID):
	case w.further && after.allowed.has(takenMark+w.user.PrincipalID), !w.further && after.allowed.has(barredMark+w.personID) && !p.wasRehired(w.personID):
		return fmt.Sprintf("%s%s was made again after a certification removed it, with no restoration and no rehire.", wrongPromise, w.user.PrincipalID)
	}
	return ""
}

func (p play) holdsTruth(personID string) bool {
	t, _ := p.truthAt(personID, p.now)
	return t.told
}

// wasRehired reports whether a new employment has followed something that may have ended one.
func (p play) wasRehired(personID string) bool {
	id := p.human(personID)
	end := slices.IndexFunc(p.acts, func(a timed) bool { return a.truth[id].leaves || a.mistaken })
	return end >= 0 && slices.ContainsFunc(p.acts[end:], func(a timed) bool { return a.truth[id].rehired })
}

// unremoved checks, at rest, that each order was carried out, refused or called off.
func (w *world) unremoved() string {
	if u := w.find(func(u *account) bool { return w.allowed.has(orderedMark + u.ID) }); u != nil {
		return fmt.Sprintf("%s%s was ordered removed, and is still there.", lossPromise, u.PrincipalID)
	}
	return ""
}

// explain takes an id, or the login of an account, and answers with the sentence that "show" begins with.
func explain(_ play, para paragraph) (question, error) {
	return func(w world) []string {
		who := strings.TrimPrefix(para.text, "why ")
		p := w.person(cmp.Or(w.ownerOf(w.ByLogin(who)), who))
		return []string{why.Person(why.Case{Record: p.Record, History: p.entries, Now: w.now, Paused: w.paused})}
	}, nil
}
