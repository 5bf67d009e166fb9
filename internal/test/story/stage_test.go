package story_test

import (
	"context"
	"errors"
	"io"
	"slices"
	"time"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/handler/intake"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/platform/rulebook"
	"github.com/helixprov/helixprov/internal/rule/engine"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/source/roster"
)

// stage is a stack's parameters, and what is known of the worlds that were met under
// them. The same world is met again and again, so each is worked out once. It is for one goroutine.
type stage struct {
	parameters stack.Parameters
	rules      engine.Rules
	planner    intake.Planner
	sources    roster.Sources
	reading    *world // whose ledger the planner sees

	// same are the ids of one person, the first of which their truth is told by.
	same []string

	// split, if set, divides statements as they must not be.
	split func(message) []message

	nodes    map[hash]*node
	explored []*node // that have edges or acts
	turns    map[hash]*recalled
	readings map[reading][]message
	messages []message
	numbers  map[hash]rune
	parts    map[rosterPart]*act
}

// rosterPart is some people's rows of a roster.
type rosterPart struct {
	*act
	ids string
}

func newStage(parameters stack.Parameters) (*stage, error) {
	s := &stage{turns: map[hash]*recalled{}, readings: map[reading][]message{}, nodes: map[hash]*node{}, numbers: map[hash]rune{}, parts: map[rosterPart]*act{}}
	return s, s.deploy(parameters)
}

func (s *stage) deploy(parameters stack.Parameters) error {
	settings := stack.Stack{Parameters: parameters}.Env(io.Discard).Settings()
	s.parameters, s.rules, s.planner = parameters, rulebook.From(settings), intake.NewPlanner(s, settings)
	s.sources = intake.RosterSources(settings)
	s.forget()
	clear(s.turns)
	clear(s.readings)
	return settings.Err()
}

// forget drops the worlds that were worked out. Nodes that are still in use find it again.
func (s *stage) forget() {
	for _, n := range s.explored {
		n.edges, n.acts = nil, nil
	}
	s.explored = nil
	clear(s.nodes)
}

func (s *stage) Get(_ context.Context, personID string) (lifecycle.Record, error) {
	return s.reading.person(personID).Record, nil
}

func (s *stage) Scan(_ context.Context, v ledger.Visitor) (err error) {
	for _, p := range s.reading.people {
		err = errors.Join(err, v.Record(p.Record, s.reading.now))
	}
	return err
}

// node is a world, and what follows from it.
type node struct {
	world
	key    hash
	broken string // which promise it breaks, whatever led to it
	edges  map[rune]*edge
	acts   map[timed]effect
}

// edge is a delivery between nodes.
type edge struct {
	deaths []*node
	end    *node
	retry  bool
	writes []write
}

// timed is an act at a time.
type timed struct {
	*act
	at time.Time
}

// effect is what an act does at once.
type effect struct {
	*node
	sent   []rune
	writes []write
}

func (s *stage) node(w world) *node {
	key := w.hashBesidePeople()
	for _, p := range w.people {
		key = key.mix(p.hash)
	}
	if s.nodes[key] == nil {
		s.nodes[key] = &node{world: w, key: key, broken: w.brokenPromise()}
	}
	return s.nodes[key]
}

// number gives equal messages one number.
func (s *stage) number(m message) rune {
	key := hashOf(m.personID, m.due, m.pushed, m.queue, m.statement)
	if _, known := s.numbers[key]; !known {
		s.numbers[key], s.messages = rune(len(s.messages)), append(s.messages, m)
	}
	return s.numbers[key]
}

func (s *stage) edge(n *node, number rune) *edge {
	if n.edges[number] == nil {
		d := deliver(s.rules, n.world, s.messages[number], true, s.turn(n, number))
		e := &edge{end: s.node(d.end), retry: d.retry, writes: d.writes}
		for _, w := range d.deaths {
			e.deaths = append(e.deaths, s.node(w))
		}
		if n.edges == nil {
			n.edges, s.explored = map[rune]*edge{}, append(s.explored, n)
		}
		n.edges[number] = e
	}
	return n.edges[number]
}

// turn returns what is known of a message's turn in a world like n.
func (s *stage) turn(n *node, number rune) *recalled {
	key := hash{uint64(number), uint64(n.now.UnixNano())}
	if i, known := n.position(s.messages[number].personID); known {
		key = key.mix(n.people[i].hash)
	}
	if s.turns[key] == nil {
		s.turns[key] = &recalled{}
	}
	return s.turns[key]
}

// effect does an act. The messages about a crowd are delivered at once, and in one order.
func (s *stage) effect(n *node, a timed) effect {
	if e, known := n.acts[a]; known {
		return e
	}
	w, e := n.world, effect{}
	for _, m := range a.do(s, &w, a.at) {
		switch {
		case a.crowd[m.personID]:
			d := deliver(s.rules, w, m, false, &recalled{})
			w, e.writes = d.end, append(e.writes, d.writes...)
		case s.split != nil:
			for _, part := range s.split(m) {
				e.sent = append(e.sent, s.number(part))
			}
		default:
			e.sent = append(e.sent, s.number(m))
		}
	}
	if e.node = s.node(w); n.acts == nil {
		n.acts, s.explored = map[timed]effect{}, append(s.explored, n)
	}
	n.acts[a] = e
	return e
}

// mostAtOnce is the most people whose due steps are taken in every order.
const mostAtOnce = 4

// wakes returns the messages that the release function would send.
func (s *stage) wakes(n *node) (numbers []rune) {
	for _, p := range n.people {
		if n.isWoken(p) {
			if p.wakeNumber == nil {
				p.wakeNumber = new(s.number(p.wake()))
			}
			numbers = append(numbers, *p.wakeNumber)
		}
	}
	if len(numbers) > mostAtOnce {
		return slices.Clip(numbers[:1])
	}
	return numbers
}
