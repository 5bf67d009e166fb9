package simulation_test

import "github.com/helixprov/helixprov/pkg/event"

// expectation is what a career should leave in the tenant, once every one of
// its events has arrived and every date has passed.
type expectation struct {
	exists, mayBeGone  bool
	email, first, last string
}

func model(c career) expectation {
	var want expectation
	var start, end *fact
	everLeft := false
	for _, f := range c.facts {
		switch f.kind {
		case event.Onboard:
			start = &f
		case event.Offboard:
			end, everLeft = &f, everLeft || !f.cancel
		default:
		}
		for field, value := range map[*string]string{&want.email: f.email, &want.first: f.first, &want.last: f.last} {
			if value != "" {
				*field = value
			}
		}
	}

	if end != nil && !end.cancel {
		want.exists = start != nil && start.recorded.After(end.recorded) && !start.takesEffect().Before(end.takesEffect())
	} else {
		// A cancelled leave cannot bring back an account that no onboard describes.
		want.exists, want.mayBeGone = true, start == nil && everLeft
	}
	return want
}
