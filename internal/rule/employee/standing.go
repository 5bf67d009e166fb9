package employee

import (
	"strings"
	"time"

	"github.com/helixprov/helixprov/pkg/event"
)

const (
	// startLag is how long HR may take to mark someone active after their first day.
	startLag = 7 * 24 * time.Hour

	// endLag is how long HR may take to mark someone inactive after their last.
	// Later than that, an active person's end date is likelier a rehire's old one.
	endLag = 30 * 24 * time.Hour
)

// standing is what a record's dates and status come to.
type standing struct {
	start, end time.Time // zero if not given; end is of the latest employment only
	left       bool
	mayJoin    bool
	doubt      string // why it cannot be told whether they have left
}

// standing judges r. started says that the ledger knows them to have started.
func (c Reading) standing(r Record, started bool) standing {
	s := standing{start: c.instant(event.Onboard, r.Start)}
	earlierEnd := r.End.IsSet() && r.End.Day.Before(r.Start.Day)
	if !earlierEnd {
		s.end = c.instant(event.Offboard, r.End)
	}
	starting := s.start.Add(startLag).After(c.Now)
	gone := r.Status.Off()

	switch {
	case !s.end.IsZero() && s.end.After(c.Now):
		s.mayJoin = !gone || starting && r.Status == Inactive
	case !s.end.IsZero() && !gone && r.Status != "" && s.end.Add(endLag).Before(c.Now):
		s.doubt = "the status is " + string(r.Status) + ", but the end date is long past; correct one of the two"
	case !s.end.IsZero():
		s.left = true
	case gone && starting && (r.Status == Inactive || earlierEnd):
		s.mayJoin = true
	case r.Status == Terminated, r.Status == Inactive && (r.Start.IsSet() || started):
		s.left = true
	case r.Status == Inactive:
		s.doubt = "inactive with no dates, so they may have left or be yet to start"
	default:
		s.mayJoin = r.Status != Onboarding || r.Start.IsSet()
	}
	return s
}

// instant is when an event of type t for that date takes effect.
func (c Reading) instant(t event.Type, d Date) time.Time {
	at, _ := event.Event{Type: t, EffectiveAt: d.String()}.Effective(c.Zone) // a Date is always valid
	return at
}

// Holders knows who has each address among those who have not left.
type Holders map[string][]holder

type holder struct {
	id      string
	started bool
}

// HoldersOf indexes all of a source's records.
func (c Reading) HoldersOf(records []Record) Holders {
	holders := make(Holders, len(records))
	for _, r := range records {
		s := c.standing(r, false)
		address := strings.ToLower(r.Email)
		// Three are enough to name another, however many share a mailbox.
		if address != "" && (!s.left || r.Problem != "") && len(holders[address]) < 3 {
			holders[address] = append(holders[address], holder{r.ID, !s.start.After(c.Now) && s.doubt == ""})
		}
	}
	return holders
}

// other returns someone else who has the address.
func (h Holders) other(id, address string, mustHaveStarted bool) (string, bool) {
	for _, holder := range h[strings.ToLower(address)] {
		if holder.id != id && (holder.started || !mustHaveStarted) {
			return holder.id, true
		}
	}
	return "", false
}
