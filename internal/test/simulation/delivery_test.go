package simulation_test

import (
	"slices"
	"time"

	"pgregory.net/rapid"

	"github.com/helixprov/helixprov/pkg/event"
)

// delivery is one copy of an event, and when it arrives.
type delivery struct {
	at        time.Time
	event     event.Event
	byWebhook bool
}

// drawDeliveries has each event arrive once or more, some of them very late. In
// some runs nothing arrives before one day on which everything does. Only the
// prompt events are sure to arrive on time as well.
func drawDeliveries(t *rapid.T, events, prompt []event.Event) (deliveries []delivery) {
	delays := rapid.SampledFrom([]time.Duration{0, 0, time.Minute, day, 5 * day})
	var dam time.Time
	if chance(t, "dammed", 3) {
		dam = epoch.Add(25 * day)
	}
	for _, e := range events {
		for range rapid.IntRange(1, 2).Draw(t, "copies") {
			d := delivery{e.OccurredAt.Add(delays.Draw(t, "delay")), e, chance(t, "by webhook", 3)}
			if d.at.Before(dam) {
				d.at = dam.Add(rapid.SampledFrom([]time.Duration{0, time.Second, time.Hour}).Draw(t, "after the dam"))
			}
			deliveries = append(deliveries, d)
		}
	}
	for _, e := range prompt {
		deliveries = append(deliveries, delivery{at: e.OccurredAt, event: e})
	}
	deliveries = rapid.Permutation(deliveries).Draw(t, "order")
	slices.SortStableFunc(deliveries, func(a, b delivery) int { return a.at.Compare(b.at) })
	return deliveries
}

// deliver plays the deliveries, and has the operator look in after every so many.
func (w *world) deliver(deliveries []delivery, every int, operator func()) {
	for i, d := range deliveries {
		if i == 0 || d.at.After(deliveries[i-1].at) {
			w.ok(w.RunUntil(w.t.Context(), d.at))
		}
		if w.send(d.event, d.byWebhook); i%every == every-1 {
			operator()
		}
	}
}
