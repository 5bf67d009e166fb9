package simulation_test

import (
	"flag"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix/helixtest"
)

var mistakes = flag.Int("mistakes", 180, "how many of HR's mistakes in events to simulate, at least")

const (
	mistakesPerRun = 4
	removalDelay   = 48 * time.Hour
)

// correctableModes leaves out the Portal in which no account can be corrected.
func correctableModes() []helixtest.Mode {
	return slices.DeleteFunc(helixtest.Modes(), func(m helixtest.Mode) bool { return m.ForbidPatch })
}

func drawDelay(t *rapid.T) string {
	return fmt.Sprint(rapid.SampledFrom([]float64{0, removalDelay.Hours()}).Draw(t, "removal delay"))
}

// pick draws evenly, where rapid would favour the first.
func pick[T any](t *rapid.T, label string, from ...T) T {
	n := 0
	for _, bit := range rapid.SliceOfN(rapid.Bool(), 8, 8).Draw(t, label) {
		if n *= 2; bit {
			n++
		}
	}
	return from[n%len(from)]
}

func TestMistakesInEvents(t *testing.T) {
	kinds := map[string]func(*sender){
		"a joiner's typo": (*sender).joinerTypo, "a withdrawn offer with a typo": (*sender).withdrawnTypo, "a mover's typo": (*sender).moverTypo,
		"an offboard with crossed details": (*sender).crossedDetails, "an offboard with a crossed address": (*sender).crossedAddress,
		"a reused id": (*sender).reusedID, "a reused address": (*sender).reusedAddress,
		"a termination taken back": (*sender).takenBack, "an account that differs": (*sender).accountDiffers,
	}
	simulate(t, correctableModes(), (*mistakes-1)/mistakesPerRun+1, func(t *rapid.T, mode helixtest.Mode) tally {
		s := &sender{office: &office{world: newWorld(t, mode, epoch.Add(-2*day), stack.Parameters{
			LoginPattern: patterns.Draw(t, "pattern"), RemovalDelayHours: drawDelay(t), RemovalLimit: pick(t, "removal limit", "25", "1"),
		})}}
		defer s.close()
		for range mistakesPerRun {
			kind := pick(t, "mistake", slices.Sorted(maps.Keys(kinds))...)
			s.counts[kind]++
			s.story, s.clock = append(s.story, kind), epoch
			kinds[kind](s)
		}
		s.deliver(drawDeliveries(t, s.events, s.prompt), pick(t, "the operator's pace", 3, 7, 100), func() { s.attend() })
		s.pass(7 * day)
		return s.finish()
	})
}

// sender is an HR department that sends events, and writes down the truth beside them.
type sender struct {
	*office
	clock          time.Time
	events, prompt []event.Event
}

// record adds an event, some time after the one before.
func (s *sender) record(kind event.Type, p event.Person, edits ...func(*event.Event)) event.Event {
	s.clock = s.clock.Add(gaps.Draw(s.t, "gap"))
	e := event.Event{ID: fmt.Sprint("hr/", len(s.events)), Type: kind, OccurredAt: s.clock, Person: p}
	for _, edit := range edits {
		edit(&e)
	}
	s.events = append(s.events, e)
	s.story = append(s.story, fmt.Sprintf("  %s %s %s %v cancel=%t %s", e.OccurredAt.Format(time.Stamp), e.ID, e.Type, e.Person, e.Cancel, e.EffectiveAt))
	return e
}

func cancelling(e *event.Event) { e.Cancel = true }

func inDays(n int) func(*event.Event) {
	return func(e *event.Event) { e.EffectiveAt = e.OccurredAt.AddDate(0, 0, n).Format(time.RFC3339) }
}

// joiner is someone without an account. Theirs must get the login of their true details.
func (s *sender) joiner() *human {
	h := s.newHuman()
	s.expectLogin(h)
	return h
}

func (s *sender) expectLogin(h *human) {
	if h.login = h.email; s.LoginPattern != "{email}" {
		h.login = strings.ToLower(h.first[:1] + h.last)
	}
}

// unlinked is someone with an account, of whom the stack has not heard.
func (s *sender) unlinked() *human {
	h := s.newHuman()
	s.addAccount(h, pick(s.t, "old login", "old-"+h.id, h.email), h.details)
	return h
}

// linked is someone whose onboard is on its way before the mistakes begin.
func (s *sender) linked() *human {
	h := pick(s.t, "account", s.joiner, s.unlinked)()
	s.command(event.Event{Type: event.Onboard, Person: h.as(h.id)})
	return h
}

func (s *sender) colleague() *human { return pick(s.t, "colleague", s.linked, s.unlinked)() }

func (s *sender) withTypo(h *human) event.Person {
	return details{h.first, h.last, s.colleague().email}.as(h.id)
}

func (s *sender) joinerTypo() {
	h := s.joiner()
	start := s.record(event.Onboard, s.withTypo(h), inDays(pick(s.t, "days to the start", 0, 2, 4))).EffectiveAt
	if pick(s.t, "corrected by an update", true, false) {
		s.record(event.Update, h.as(h.id))
	} else {
		s.record(event.Onboard, h.as(h.id), func(e *event.Event) { e.EffectiveAt = start })
	}
}

func (s *sender) withdrawnTypo() {
	h := s.joiner()
	wrong := s.withTypo(h)
	s.record(event.Onboard, wrong, inDays(pick(s.t, "days to the start", 2, 4)))
	h.left = s.record(event.Offboard, pick(s.t, "details", wrong, event.Person{ID: h.id})).OccurredAt
}

func (s *sender) moverTypo() {
	h := pick(s.t, "mover", s.linked, s.unlinked)()
	s.record(event.Update, s.withTypo(h))
	s.record(event.Update, h.as(h.id))
}

// crossedDetails is an offboard with the id of someone who stays, and the leaver's name and address.
func (s *sender) crossedDetails() {
	stayer, leaver := s.linked(), s.colleague()
	s.cross(stayer, leaver, leaver.details)
	s.uncross(stayer, leaver)
}

// crossedAddress has only the leaver's address. That is a sign only while it is a
// linked account's, so the event must arrive before the leaver's own offboard.
func (s *sender) crossedAddress() {
	stayer, leaver := s.linked(), s.linked()
	wrong := s.cross(stayer, leaver, pick(s.t, "names", details{email: leaver.email}, details{stayer.first, stayer.last, leaver.email}))
	s.prompt, s.clock = append(s.prompt, wrong), s.clock.Add(day)
	s.uncross(stayer, leaver)
}

func (s *sender) cross(stayer, leaver *human, given details) event.Event {
	wrong := s.record(event.Offboard, given.as(stayer.id), inDays(pick(s.t, "days to the last", 0, 4)))
	leaver.left = wrong.OccurredAt
	return wrong
}

func (s *sender) uncross(stayer, leaver *human) {
	switch pick(s.t, "HR then sends", "both", "the right offboard", "nothing") {
	case "both":
		s.record(event.Offboard, event.Person{ID: stayer.id}, cancelling)
		fallthrough
	case "the right offboard":
		s.record(event.Offboard, leaver.as(leaver.id))
	}
}

func (s *sender) reusedID() {
	holder, newcomer := s.linked(), s.joiner()
	holder.left, newcomer.id = s.clock, holder.id
	if pick(s.t, "the holder is offboarded", true, false) {
		s.record(event.Offboard, holder.as(holder.id))
		s.record(event.Onboard, newcomer.as(holder.id), inDays(pick(s.t, "days to the start", 0, 2)))
	} else {
		s.record(pick(s.t, "type", event.Onboard, event.Update), newcomer.as(holder.id))
	}
}

func (s *sender) reusedAddress() {
	if chance(s.t, "long ago", 3) {
		former := s.newHuman()
		former.email, former.left = s.colleague().email, s.clock
		s.record(event.Offboard, former.as(former.id))
		return
	}
	holder, newcomer := s.colleague(), s.newHuman()
	newcomer.email = holder.email
	s.expectLogin(newcomer)
	holder.left = s.record(event.Offboard, holder.as(holder.id)).OccurredAt
	s.record(event.Onboard, newcomer.as(newcomer.id))
}

// takenBack is a mistake only within the removal delay. Without one, it is a true leave.
func (s *sender) takenBack() {
	h := s.colleague()
	wrong := s.record(event.Offboard, h.as(h.id))
	if s.RemovalDelayHours == "0" {
		h.left = wrong.OccurredAt
		return
	}
	s.prompt = append(s.prompt, s.record(event.Offboard, event.Person{ID: h.id}, cancelling, func(e *event.Event) {
		e.OccurredAt = wrong.OccurredAt.Add(pick(s.t, "noticed after", time.Minute, day))
	}))
}

// accountDiffers is where HR is right, and a review must be approved.
func (s *sender) accountDiffers() {
	h := s.newHuman()
	s.addAccount(h, "old-"+h.id, pick(s.t, "old details", details{"Nick", h.last, h.email}, details{h.first, h.last, strings.Replace(h.email, "@corp", "@old", 1)}))
	if e := s.record(pick(s.t, "type", event.Onboard, event.Update, event.Offboard), h.as(h.id)); e.Type == event.Offboard {
		h.left = e.OccurredAt
	}
}
