package release

import (
	"context"
	"errors"
	"time"

	"github.com/aws/aws-sdk-go-v2/service/sqs"
	"github.com/robfig/cron/v3"

	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/schedule"
)

const (
	// readPatience covers a scheduled read and its retries.
	readPatience = 2 * time.Hour

	// A long read is waited for beyond that if its last part is so recent, and it has begun anew at most so often.
	partPatience = 35 * time.Minute // a turn that crashed, and the next
	mostRestarts = 2
)

// hrWatch keeps a long read of the HR system going, and notices a scheduled read that did not complete.
// An alarm cannot do that alone, since it knows no schedule and looks back a week at most.
type hrWatch struct {
	schedule schedule.Schedule // nil if there is no HR system
	zone     *time.Location
	sqs      *sqs.Client
	intake   string // its queue
}

func newHRWatch(env function.Env, settings *function.Settings) hrWatch {
	zone := settings.Zone() // a wrong one shows at once, and not on the day that an HR system is added
	if settings.Text("HR_SYSTEM", "none") == "none" {
		return hrWatch{}
	}
	s, err := schedule.Parse(settings.Text("HR_SCHEDULE", schedule.Nightly))
	if err != nil { // AWS knows more forms, and none of them may stop the release of leavers
		s = cron.Every(24 * time.Hour)
	}
	return hrWatch{s, zone, sqs.NewFromConfig(env.AWS), settings.Required(queue.Variable(queue.Intake))}
}

// look gives a long read its next turn if that is due, and reports whether a read is overdue. Intake cannot
// do the former: Lambda stops a function that feeds its own queue, and a crash hides a message for 90 minutes.
func (w hrWatch) look(ctx context.Context, book *ledger.Ledger, now time.Time) (overdue bool, err error) {
	if w.schedule == nil {
		return false, nil
	}
	reads, err := book.HRReads(ctx)
	if err != nil {
		return false, err
	}
	if long := reads.Long; long.UnderWay() && !now.Before(long.NotBefore) {
		_, err = queue.Send(ctx, w.sqs, w.intake, queue.Read{Turn: long.Turn}.Body())
	}
	if reads.Since.IsZero() { // the wait for the first begins now
		return false, errors.Join(err, book.AwaitHRRead(ctx, now))
	}
	due := w.schedule.Next(reads.Since.In(w.zone)).Add(readPatience)
	return now.After(due) && !excuses(reads.Long, due, now), err
}

// excuses reports whether a long read gets on, and leads to one that was asked for in time.
func excuses(long ledger.LongRead, due, now time.Time) bool {
	inTime := func(w ledger.Wanted) bool { return w.Apply && w.Since.Before(due) }
	return (inTime(long.For) || inTime(long.Then)) && now.Sub(long.Progressed) < partPatience && long.Restarts <= mostRestarts
}
