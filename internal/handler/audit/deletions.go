package audit

import (
	"time"

	"github.com/helixprov/helixprov/internal/handler/audit/report"
	"github.com/helixprov/helixprov/internal/rule/history"
)

// deletions tells leavers' deletions from those that were undone. The history
// comes in no order, so that is known only when all of it has been seen.
type deletions struct {
	made   []deletion
	undone map[uint64]time.Time // by the hash of a user id
}

type deletion struct {
	user uint64
	at   time.Time
}

func (d *deletions) add(e history.Entry) {
	if e.Action == history.Deleted && e.OfLeaver() {
		d.made = append(d.made, deletion{hashOf(e.User().ID), e.At})
	}
	for _, id := range e.Undoes {
		if d.undone == nil {
			d.undone = map[uint64]time.Time{}
		}
		d.undone[hashOf(id)] = later(d.undone[hashOf(id)], e.At)
	}
}

func (d *deletions) wasUndone(e history.Entry) bool {
	return !e.At.After(d.undone[hashOf(e.User().ID)])
}

// chart adds the leavers' deletions to c.
func (d *deletions) chart(c *report.Chart) {
	for _, made := range d.made {
		if made.at.After(d.undone[made.user]) {
			c.Add(report.Leaver, made.at)
		}
	}
}
