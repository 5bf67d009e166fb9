package provision

import (
	"context"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/match"
)

// ask holds the job's step for an operator.
func (j *job) ask(v lifecycle.Review) {
	j.noteStopped()
	j.record = j.record.Asking(v, j.asked, j.at)
	j.outcome.Review(j.record, *j.record.Waits.Step, j.at)
}

func (j *job) noteStopped() {
	if j.step.Action == lifecycle.Create && j.record.Account == nil {
		j.record = j.record.Noticing(lifecycle.Stopped{})
	}
}

// samePerson reports whether the linked account may be changed or deleted on
// HR's word. If not, the record has changed, and calls for another step or none.
func (j *job) samePerson(ctx context.Context) (bool, error) {
	var holders []lifecycle.Holder
	if others := match.Mentioned(j.record, j.at); others != (match.Mentions{}) {
		err := j.refreshAccounts()
		if err == nil {
			holders, err = j.holders(ctx, others.In(j.worker.accounts))
		}
		if err != nil {
			return false, err
		}
	}
	review := match.SamePerson(j.record, j.at, j.worker.rules.MatchOn, holders)
	if review == nil {
		return true, nil
	}
	j.record = match.Remember(j.record, j.at, *review)
	if retracted, ok := j.record.Retracted(); ok {
		j.record = retracted
		return false, nil
	}
	if other := review.Other; other != nil && other.PersonID != "" && j.step.Action == lifecycle.Update {
		if err := j.awaitRemoval(ctx, *other); err != nil {
			return false, err
		}
	}
	j.ask(*review)
	return false, nil
}
