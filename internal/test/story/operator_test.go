package story_test

import (
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/engine"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/match"
	"github.com/helixprov/helixprov/pkg/event"
)

// hand takes "ID LOGIN", and links an account that is another id's.
func hand(a *act, words, _ []string) error {
	return operation(a, words, 2, func(w *world, at time.Time) {
		u := w.user(w.ByLogin(words[1]))
		l, err := operate.NewLinking(w.person(words[0]).Record, w.person(w.ownerOf(u.ID)).Record, u.User, false, at)
		if err != nil || l.From.ID == "" {
			return
		}
		from, to := lifecycle.Hand(l.From, l.Person, u.User, false, l.Moves, at)
		w.store(engine.Amended(from, at))
		w.store(engine.Amended(to, at))
	})
}

// decide does what the ledger does with a decision, and reports whether it is taken.
func (w *world) decide(r lifecycle.Record, v lifecycle.Review, state lifecycle.ReviewState, at time.Time) bool {
	if v.From == nil || v.Account == nil || state != lifecycle.Approved {
		w.store(engine.Amended(r.Decided(v, state, at), at))
		return true
	}
	holder := w.person(v.From.PersonID)
	from := holder.Receive(holder.push, at)
	switch r = r.Receive(w.person(r.ID).push, at).Tidy(at); {
	case from.Intent != nil || r.Intent != nil || r.Waits.Step == nil:
		return false
	case !match.StillAsks(r, from, v, at):
		w.store(engine.Amended(r.Rechecking(at), at))
		return false
	}
	from, r = r.TakenOver(from, v, at)
	w.store(engine.Amended(from, at))
	w.store(engine.Amended(r, at))
	return true
}

func approveAhead(a *act, ids, _ []string) error {
	return operation(a, ids, 1, func(w *world, at time.Time) {
		for _, id := range ids {
			if r := w.person(w.idOf(id)).Record; ledger.CanApproveAhead(r, at) {
				w.store(engine.Amended(r.ApproveRemoval(at), at))
				w.allow(r.ID, lifecycle.Proposal{Delete: true})
			}
		}
	})
}

// notTheirs takes "ID LOGIN", of a leaver and an unlinked account.
func notTheirs(a *act, words, _ []string) error {
	return operation(a, words, 2, func(w *world, at time.Time) {
		if r, u := w.person(words[0]).Record, w.user(w.ByLogin(words[1])); u != nil && ledger.CanRuleOut(r, u.User, at) == nil {
			w.store(engine.Amended(r.PassOver(u.ID), at))
		}
	})
}

// replay sends the dead letters again. Their events are on record already, so each only wakes a worker.
func replay(a *act, _, _ []string) error {
	a.settles, a.operates = true, true
	a.do = func(_ *stage, w *world, _ time.Time) (messages []message) {
		for _, letter := range w.letters {
			id, _, _ := strings.Cut(letter, " ")
			messages = append(messages, message{personID: id, queue: event.Update, name: "the dead letter of " + id})
		}
		w.letters = nil
		return messages
	}
	return nil
}
