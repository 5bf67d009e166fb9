package provision

import (
	"context"

	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/event"
)

const unconfirmed = "HR could not be read again within an hour, so this rests on its earlier word"

// awaitHR has intake read the person again before a step that HR scheduled. It
// returns errNotNow while the answer is out.
func (j *job) awaitHR(ctx context.Context) error {
	asking, until, ask := j.record.AwaitHR(j.at)
	if until.IsZero() || j.worker.dryRun {
		return nil
	}
	action := j.step.Action
	if action == lifecycle.Find {
		action = lifecycle.Delete
	}
	if action.Owner() != j.worker.role {
		return j.waitUntil(lifecycle.DueFor(action, j.at))
	}
	if j.worker.intakeURL == "" {
		return nil
	}
	if ask {
		read := queue.Read{PersonID: j.record.ID, Before: asking.Waits.HR.For, Deletion: j.worker.role == event.Offboard}
		if _, err := queue.Send(ctx, j.worker.sqs, j.worker.intakeURL, read.Body()); err != nil {
			return err
		}
		j.record = asking
	}
	j.remark("HR is read again first")
	return j.waitUntil(lifecycle.DueFor(action, until))
}
