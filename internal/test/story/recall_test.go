package story_test

import (
	"github.com/helixprov/helixprov/internal/rule/engine"
	"github.com/helixprov/helixprov/internal/rule/history"
)

// What the engine does depends only on the person, the message, the time and the answers that it gets, and
// those are the same in many worlds. So each turn is kept as a tree of requests, with a branch for each answer.

// recalled is a point in a turn: a request, or the end. It is zero until a turn has got there.
type recalled struct {
	request engine.Request
	next    []branch

	// stored is the person after the request's change, or the end's. The rest is of the end.
	stored  *person
	history []history.Entry
	err     error
}

type branch struct {
	answer hash
	*recalled
}

// after returns the point that follows an answer.
func (r *recalled) after(answer hash) *recalled {
	for _, b := range r.next {
		if b.answer == answer {
			return b.recalled
		}
	}
	r.next = append(r.next, branch{answer, &recalled{}})
	return r.next[len(r.next)-1].recalled
}

// recall takes the turn that begins at k.point without the engine. If the answers
// leave the tree, it reports false, and k is as it was.
func (k *worker) recall() bool {
	before := *k
	for k.point.request != nil {
		k.reply(k.point.request)
	}
	if k.point.stored == nil {
		*k = before
		return false
	}
	k.finish(k.point.stored, k.point.history, k.point.err)
	return true
}

// reply answers a request, and moves on in the tree.
func (k *worker) reply(request engine.Request) engine.Answer {
	k.point.request, k.told = request, hash{}
	a := k.answer(request)
	if _, lists := request.(engine.List); lists {
		for _, u := range k.users {
			k.told = k.told.mix(u.hash)
		}
		k.tell(k.fault)
	}
	for _, h := range a.Accounts {
		k.tell(h.PersonID)
	}
	if k.tell(a.ID); a.Err != nil {
		k.tell(a.Err.Error())
	}
	k.point = k.point.after(k.told)
	return a
}

func (k *worker) tell(text string) { k.told = k.told.mix(hashOfText(text)) }

// changed returns the worker's person after a change, which is the same whenever the turn is at this point.
func (k *worker) changed(c engine.Change) *person {
	if k.point.stored == nil {
		k.point.stored = k.person(k.personID).after(c)
	}
	return k.point.stored
}
