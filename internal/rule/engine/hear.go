package engine

import (
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/pkg/event"
)

// Input is what a turn hears before its first step. Any part may be zero.
type Input struct {
	lifecycle.Statement

	// Push is an identity provider's latest word. Every turn must hear it, so that no
	// account is deleted after its user was reactivated. PushIsNew is set for the first.
	Push      lifecycle.Push
	PushIsNew bool

	// Due is when the record was due as the turn began.
	Due lifecycle.Due
}

// hear merges the input into the record. Of a statement that it refuses, it merges nothing.
func (t *Turn) hear() error {
	in, fits := t.input, func(r lifecycle.Record) bool {
		r.Placements = nil // which have a bound of their own
		return t.cfg.Fits == nil || t.cfg.Fits(r.Facts)
	}
	r := t.record.Receive(in.Push, t.at)
	if !in.Push.At.IsZero() && !fits(r) {
		t.remark("the new details were not applied: the person has too many former ones")
		in.Push.Start, in.Push.Moves = event.Event{}, nil
		r = t.record.Receive(in.Push, t.at)
	}
	t.record = r
	for _, e := range in.Events {
		var err error
		if r, err = r.Merge(e, t.cfg.Zone, t.at); err != nil {
			return refusal.Invalid(err)
		}
	}
	if len(in.Events) > 0 && !fits(r) {
		return refusal.New(refusal.InvalidEvent, "This person has too many scheduled changes and former addresses to store another. Replay it when some have taken effect.")
	}
	if in.Position != nil {
		r = r.Place(*in.Position, t.at)
	}
	if t.record = r.Answered(in.Answers, t.at); in.Withholding != nil {
		t.record = t.record.Withhold(*in.Withholding, t.at)
	}
	return nil
}

const unconfirmed = "HR could not be read again within an hour, so this rests on its earlier word"

// awaitHR has the person read again before a step that HR scheduled, and ends the turn while the answer is out.
func (t *Turn) awaitHR() error {
	if t.cfg.foresees() {
		return nil
	}
	asking, until, ask := t.record.AwaitHR(t.at)
	action := t.step.Action
	if action == lifecycle.Find {
		action = lifecycle.Delete
	}
	switch {
	case until.IsZero():
		return nil
	case action.Owner() != t.cfg.Role:
		return t.waitUntil(lifecycle.DueFor(action, t.at))
	case !t.cfg.AsksHR:
		return nil
	case ask:
		if _, err := t.ask(AskHR{asking.Waits.HR.For}); err != nil {
			return err
		}
		t.record = asking
	}
	t.remark("HR is read again first")
	return t.waitUntil(lifecycle.DueFor(action, until))
}
