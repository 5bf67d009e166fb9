package release

import (
	"context"
	"time"

	"github.com/robfig/cron/v3"

	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/schedule"
)

// readPatience covers a scheduled read and its retries.
const readPatience = 2 * time.Hour

// hrWatch notices a scheduled read of the HR system that did not complete. An alarm
// cannot do that alone, since it knows no schedule and looks back a week at most.
type hrWatch struct {
	schedule schedule.Schedule // nil if there is no HR system
	zone     *time.Location
}

func newHRWatch(settings *function.Settings) hrWatch {
	zone := settings.Zone() // a wrong one shows at once, and not on the day that an HR system is added
	if settings.Text("HR_SYSTEM", "none") == "none" {
		return hrWatch{}
	}
	s, err := schedule.Parse(settings.Text("HR_SCHEDULE", schedule.Nightly))
	if err != nil { // AWS knows more forms, and none of them may stop the release of leavers
		s = cron.Every(24 * time.Hour)
	}
	return hrWatch{s, zone}
}

func (w hrWatch) overdue(ctx context.Context, book *ledger.Ledger, now time.Time) (bool, error) {
	if w.schedule == nil {
		return false, nil
	}
	reads, err := book.HRReads(ctx)
	switch {
	case err != nil:
		return false, err
	case reads.Since.IsZero(): // the wait for the first begins now
		return false, book.AwaitHRRead(ctx, now)
	}
	return now.After(w.schedule.Next(reads.Since.In(w.zone)).Add(readPatience)), nil
}
