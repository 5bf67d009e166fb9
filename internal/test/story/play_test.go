package story_test

import (
	"fmt"
	"slices"
	"strings"
	"time"
)

// play is a history of acts, with every state that it can have led to.
type play struct {
	*stage
	acts   []timed
	now    time.Time // by the workers' clock
	states []*state
}

// state is a world with the messages that were sent into it, and one way to get there.
type state struct {
	*node
	queue queued

	previous *state
	how      string // a format for the message's name
	message  rune
}

// queued has three bytes for each message's number, and one that says whether it is yet to be
// handled. A message that has been may still come again, any number of times.
type queued string

const entry = 4

func (q queued) number(i int) rune  { return rune(q[i])<<16 | rune(q[i+1])<<8 | rune(q[i+2]) }
func (q queued) pending(i int) bool { return q[i+3] == 1 }

func (q queued) with(number rune) queued {
	return q + queued([]byte{byte(number >> 16), byte(number >> 8), byte(number), 1})
}

func (q queued) handled(i int) queued {
	if !q.pending(i) {
		return q
	}
	return q[:i+3] + "\x00" + q[i+entry:]
}

// coveredBy reports whether other has the same messages, with none yet to be handled that q has
// handled. Since any may come again, all that can follow with q can then follow with other.
func (q queued) coveredBy(other queued) bool {
	if len(q) != len(other) {
		return false
	}
	for i := 0; i < len(q); i += entry {
		if q.number(i) != other.number(i) || other.pending(i) && !q.pending(i) {
			return false
		}
	}
	return true
}

// failure is a broken promise.
type failure struct {
	promise string
	*state
	stage *stage
}

func (f *failure) Error() string {
	var steps []string
	for s := f.state; s != nil; s = s.previous {
		if strings.Contains(s.how, "%s") && s.message >= 0 {
			steps = append(steps, fmt.Sprintf(s.how, f.stage.messages[s.message].name))
		} else if s.how != "" {
			steps = append(steps, s.how)
		}
	}
	slices.Reverse(steps)
	return f.promise + "\nIn this order:\n  " + strings.Join(steps, "\n  ")
}

func newPlay(s *stage, now time.Time) play {
	return play{stage: s, now: now, states: []*state{{node: s.node(world{now: now})}}}
}

// Acts follow each other by a millisecond, all just before the workers' time. A world
// then does not depend on how many acts a message has waited for, which keeps the states few.
const (
	actsAhead = time.Second
	actStep   = time.Millisecond
)

// then returns p after an act, and after all that workers can do next.
func (p play) then(a *act) (play, error) {
	if a.settles {
		p = p.settled()
	}
	played := timed{a, p.now.Add(time.Duration(len(p.acts))*actStep - actsAhead)}
	p.acts, p.now = append(slices.Clip(p.acts), played), p.now.Add(a.wait)
	search := search{play: p, seen: make(map[hash][]queued, len(p.states))}
	search.states = nil
	for _, s := range p.states {
		e := p.effect(s.node, played)
		next := state{node: e.node, queue: s.queue, previous: s, how: a.title, message: -1}
		for _, number := range e.sent {
			next.queue = next.queue.with(number)
		}
		search.reach(next, e.writes)
	}
	for i := 0; i < len(search.states) && search.err == nil; i++ {
		if s := search.states[i]; !search.surpassed(s) {
			search.leave(s)
		}
	}
	// The states on the way to the end of a wait are over.
	p.states = slices.DeleteFunc(search.states, func(s *state) bool { return s.now.Before(p.now) || search.surpassed(s) })
	return p, search.err
}

type stateKey struct {
	world hash
	queue queued
}

// search finds every state that workers can reach.
type search struct {
	play
	seen map[hash][]queued
	err  error
}

func (x *search) reach(s state, writes []write) {
	broken := s.broken
	for i := 0; i < len(writes) && broken == ""; i++ {
		broken = x.harm(writes[i], s.node)
	}
	if broken != "" && x.err == nil {
		x.err = &failure{broken, new(s), x.stage}
	}
	if seen := x.seen[s.key]; !slices.ContainsFunc(seen, s.queue.coveredBy) {
		x.seen[s.key], x.states = append(seen, s.queue), append(x.states, new(s))
	}
}

func (x *search) surpassed(s *state) bool {
	return slices.ContainsFunc(x.seen[s.key], func(other queued) bool { return other != s.queue && s.queue.coveredBy(other) })
}

func (x *search) leave(s *state) {
	take := func(number rune, handled queued, how string) {
		e := x.edge(s.node, number)
		left, woke := s.queue, how == woken
		if e.retry {
			how, handled = "%s fails, and will be tried again", s.queue
		}
		x.reach(state{e.end, handled, s, how, number}, e.writes)
		// A message comes again if its worker dies, and the release function's is no exception.
		if len(e.deaths) > 0 && woke {
			left = left.again(number)
		}
		for i, n := range e.deaths {
			x.reach(state{n, left, s, deaths[min(i, len(deaths)-1)], number}, nil)
		}
	}
	for i := 0; i < len(s.queue); i += entry {
		how := "%s comes again"
		if s.queue.pending(i) {
			how = "%s is handled"
		}
		handled := s.queue.handled(i)
		if x.messages[s.queue.number(i)].due { // it says nothing, so its repeat is like any other's
			handled = s.queue[:i] + s.queue[i+entry:]
		}
		take(s.queue.number(i), handled, how)
	}
	for _, number := range x.wakes(s.node) {
		if id := x.messages[number].personID; slices.ContainsFunc(x.acts, func(a timed) bool { return a.crowd[id] }) {
			e := x.edge(s.node, number) // in one order and without deaths, like a crowd's messages
			x.reach(state{e.end, s.queue, s, woken, number}, e.writes)
			return
		}
		take(number, s.queue, woken)
	}
	if s.now.Before(x.now) && x.atRest(s) {
		w := s.world
		w.now = w.nextDue(x.now)
		x.reach(state{x.node(w), "", s, "time passes", -1}, nil)
	}
}

const woken = "%s is taken"

var deaths = []string{"a worker dies after its first write for %s", "a worker dies after its second write for %s", "a worker dies after a later write for %s"}

// again returns q with a message that is yet to be handled, be it there already or not.
func (q queued) again(number rune) queued {
	for i := 0; i < len(q); i += entry {
		if q.number(i) == number {
			return q[:i+3] + "\x01" + q[i+entry:]
		}
	}
	return q.with(number)
}

// atRest reports whether workers have nothing left to do in a state, or only what keeps failing.
func (p play) atRest(s *state) bool {
	for i := 0; i < len(s.queue); i += entry {
		if s.queue.pending(i) {
			if e := p.edge(s.node, s.queue.number(i)); !e.retry || e.end.key != s.key {
				return false
			}
		}
	}
	return len(p.wakes(s.node)) == 0
}

// settled returns p with the states that are at rest. Only what keeps failing stays on the queues.
func (p play) settled() play {
	seen, all := map[stateKey]bool{}, p.states
	p.states = nil
	for _, s := range all {
		if !p.atRest(s) {
			continue
		}
		rest := state{node: s.node, previous: s}
		for i := 0; i < len(s.queue); i += entry {
			if s.queue.pending(i) {
				rest.queue = rest.queue.with(s.queue.number(i))
			}
		}
		if key := (stateKey{s.key, rest.queue}); !seen[key] {
			seen[key], p.states = true, append(p.states, &rest)
		}
	}
	return p
}
