package engine_test

import (
	"errors"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/rule/engine"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/pkg/event"
)

// The other rules are told as stories, in internal/test/story.

var now = time.Date(2027, time.March, 1, 9, 0, 0, 0, time.UTC)

// hear takes a turn in which no address fits in the record, and Helix is down.
func hear(in engine.Input) (lifecycle.Record, error) {
	cfg := &engine.Config{Rules: engine.Rules{Zone: time.UTC}, Role: event.Update, Fits: func(f lifecycle.Facts) bool { return len(f.Email) == 0 }}
	turn := engine.Begin(cfg, lifecycle.Record{ID: "1"}, in, now)
	err := turn.Run(func(engine.Request) engine.Answer { return engine.Answer{Err: errors.ErrUnsupported} })
	change, _ := turn.End(err)
	return change.Record, err
}

func TestNothingOfARefusedStatementIsMerged(t *testing.T) {
	good := event.Event{Type: event.Update, OccurredAt: now, Person: event.Person{ID: "1", LastName: "Lind"}}
	tooLarge, undated := good, good
	tooLarge.Person.Email, undated.EffectiveAt = "zoe@a.example", "soon"
	for _, bad := range []event.Event{tooLarge, undated} {
		r, err := hear(engine.Input{Statement: lifecycle.Statement{Events: []event.Event{good, bad}}})
		if refused, _ := errors.AsType[*refusal.Error](err); refused == nil || refused.Reason != refusal.InvalidEvent || len(r.LastName) > 0 {
			t.Errorf("%+v gave %v, and the last names %v", bad, err, r.LastName)
		}
	}
}

func TestADeactivationCountsThoughTheUsersDetailsDoNotFit(t *testing.T) {
	user := lifecycle.Pushed{Active: true, Person: event.Person{FirstName: "Zoe", LastName: "Weber", Email: "zoe@a.example"}}
	push, _ := lifecycle.Push{}.Next(user, now.Add(-time.Hour))
	push, _ = push.Next(lifecycle.Pushed{}, now)
	if r, _ := hear(engine.Input{Push: push}); r.Want(now) != lifecycle.Absent || len(r.Email) > 0 {
		t.Errorf("the record is %+v", r.Facts)
	}
}
