package operate

import (
	"context"
	"slices"
	"time"

	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/match"
	"github.com/helixprov/helixprov/pkg/event"
)

// Stranger is an id that an update or an offboard names, and of which nothing
// else is known. It is mistyped, or its onboard is yet to arrive.
type Stranger struct {
	Event event.Event // its last offboard, or else its last update

	// Near are those who may be meant. Only the first [MaxSuggested] strangers have them.
	Near []Suggestion

	// Withdraws says that Event cancels an earlier offboard for the id, which takes the mistake back.
	Withdraws bool

	findable bool
}

// MaxSuggested bounds the ids that each record in the ledger is compared with.
const MaxSuggested = 10

// unknown reports whether a record has nothing but what mistyped events leave behind.
func unknown(r lifecycle.Record) bool {
	fromHR := func(v lifecycle.Version) bool { return v.Cause.FromIntake() }
	return r.Start == nil && len(r.Accounts()) == 0 && r.LastAccount().ID == "" && r.Disowned() == nil && r.UserName == "" &&
		len(r.Reviews()) == 0 && len(r.Declined()) == 0 && r.Forgotten.IsZero() && (r.End == nil || !r.End.Cause.FromIntake()) &&
		!slices.ContainsFunc(slices.Concat(r.Email, r.FirstName, r.LastName, r.FullName), fromHR)
}

// Strangers returns the ids that a batch of events probably mistypes, in its order.
// Call it before they are sent.
func Strangers(ctx context.Context, book *ledger.Ledger, events []event.Event, now time.Time) ([]Stranger, error) {
	var ids []string
	byID, onboarded := map[string]*Stranger{}, map[string]bool{}
	for _, e := range events {
		switch id := e.Person.ID; e.Type {
		case event.Onboard:
			onboarded[id] = true
		case event.Update, event.Offboard:
			if byID[id] == nil {
				ids, byID[id] = append(ids, id), &Stranger{}
			}
			s := byID[id]
			if s.findable = s.findable || e.Person.Email != "" || e.Person.PrincipalID != ""; e.Type == event.Offboard || s.Event.Type != event.Offboard {
				s.Event = e
			}
		default:
		}
	}
	ids = slices.DeleteFunc(ids, func(id string) bool { return onboarded[id] })
	known := map[string]bool{}
	err := book.Each(ctx, ids, func(r lifecycle.Record) {
		s := byID[r.ID]
		known[r.ID], s.Withdraws, s.findable = !unknown(r), s.Event.Cancel && r.Leaving(), s.findable || !r.Clues(now).Empty()
	})
	if err != nil {
		return nil, err
	}
	ids = slices.DeleteFunc(ids, func(id string) bool { return known[id] || byID[id].findable && byID[id].Event.Type == event.Offboard })

	near, err := Suggest(ctx, book, ids[:min(len(ids), MaxSuggested)], now)
	var strangers []Stranger
	for _, id := range ids {
		s := *byID[id]
		// An update with an address is how an existing account is first linked, but that address may also be a new one.
		if s.Near = near[id]; !s.findable || len(s.Near) > 0 && s.Near[0].Nearness > match.OneSlip {
			strangers = append(strangers, s)
		}
	}
	return strangers, err
}

// StillStrangers returns those of whom nothing has become known since, as by an onboard that was on its way.
func StillStrangers(ctx context.Context, book *ledger.Ledger, strangers []Stranger) ([]Stranger, error) {
	var ids []string
	for _, s := range strangers {
		ids = append(ids, s.Event.Person.ID)
	}
	known := map[string]bool{}
	err := book.Each(ctx, ids, func(r lifecycle.Record) { known[r.ID] = !unknown(r) })
	return slices.DeleteFunc(slices.Clone(strangers), func(s Stranger) bool { return known[s.Event.Person.ID] }), err
}
