package engine_test

import (
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/rule/engine"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

func TestADeadLetterEndsOnlyTheOrderThatItIsAbout(t *testing.T) {
	now := time.Date(2027, time.March, 1, 9, 0, 0, 0, time.UTC)
	own, admin := helix.User{ID: "own"}, helix.User{ID: "admin"}
	r := lifecycle.Record{ID: "E1"}.Assigned(own, now).WithFurther(admin)
	r, _ = r.Revoke(admin, "Q1", "kim", now)
	r, _ = r.Revoke(own, "Q1", "kim", now)

	for name, c := range map[string]struct {
		events []event.Event
		left   int
	}{
		"the driver gives up on Helix": {nil, 1},
		"an invalid event is refused":  {[]event.Event{{Type: event.Update, EffectiveAt: "soon"}}, 2},
	} {
		cfg := &engine.Config{Rules: engine.Rules{Zone: time.UTC}, Role: event.Offboard}
		turn := engine.Begin(cfg, r, engine.Input{Statement: lifecycle.Statement{Events: c.events}}, now)
		err := turn.Run(func(engine.Request) engine.Answer { return engine.Answer{Err: helix.ErrUnavailable} })
		change, _ := turn.End(refusal.New(refusal.RetriesExhausted, "%v", err))
		if got := change.Record.Revocations(); len(got) != c.left || change.Record.Revocation(own.ID) == nil || !change.Due.At.Equal(now) {
			t.Errorf("%s: the orders %v are left, due at %v", name, got, change.Due.At)
		}
		if e := change.History[0]; e.Action != history.Refused || e.Event.Revokes() != (c.left == 1) || c.left == 1 && e.User().ID != admin.ID {
			t.Errorf("%s: the history has %+v", name, e)
		}
	}
}
