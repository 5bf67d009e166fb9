package intake

import (
	"context"
	"crypto/rand"
	"errors"
	"log/slog"
	"time"

	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/source/hris"
)

// A read of everyone whose pages outlast an invocation becomes the ledger's one long read. The release
// function then sends a message for each turn. A turn stores the pages that it gets as a part, and the
// turn after the last part applies them all. So nothing is sent before, and no message grows old.

const (
	// pagingShare of an invocation's time is for pages. The rest is for those who are read again, and for applying.
	pagingShare = 0.7

	// turnShare of it is for a turn's work, and the rest for storing what came of that.
	turnShare = 0.97

	// latestTurn is how much of an invocation may have gone on other messages before a turn.
	latestTurn = time.Minute
)

func timeLeft(ctx context.Context, share float64) time.Duration {
	deadline, _ := ctx.Deadline() // which function.Budget has set
	return time.Duration(share * float64(time.Until(deadline)))
}

func (in *intake) pagingEnds(ctx context.Context) time.Time {
	return in.now().Add(timeLeft(ctx, pagingShare))
}

// joinLongRead leaves a request to the long read, and reports whether there is one.
func (in *intake) joinLongRead(ctx context.Context, wanted ledger.Wanted) (bool, error) {
	if !in.hris.ReadsInParts() {
		return false, nil
	}
	return in.book.ChangeLongRead(ctx, func(long *ledger.LongRead) bool {
		join(long, wanted)
		return long.UnderWay()
	})
}

// join has another read follow, unless this one is recent enough and does all that is wanted.
func join(long *ledger.LongRead, wanted ledger.Wanted) {
	if !wanted.Apply || !long.For.Apply || wanted.Since.After(long.Snapshot.At) {
		long.Then = long.Then.And(wanted)
	}
}

// startLongRead stores the first part of a read that began at the given time. If another
// invocation has done the same meanwhile, it joins that one's instead.
func (in *intake) startLongRead(ctx context.Context, wanted ledger.Wanted, at time.Time, part *hris.Part) error {
	snapshot, err := in.parts.add(ctx, ledger.Snapshot{ID: rand.Text(), At: at}, part)
	if err != nil {
		return err
	}
	second := false
	_, err = in.book.ChangeLongRead(ctx, func(long *ledger.LongRead) bool {
		if second = long.UnderWay() && long.Snapshot.ID != snapshot.ID; second {
			join(long, wanted)
		} else if !long.UnderWay() {
			*long = ledger.LongRead{For: wanted, Turn: rand.Text(), Snapshot: snapshot, Progressed: in.now()}
		}
		return true
	})
	if err == nil && second {
		return in.parts.remove(ctx, snapshot)
	}
	return err
}

// takeTurn takes the long read one step further, unless that turn is over or another invocation has it.
func (in *intake) takeTurn(ctx context.Context, name string) error {
	t := turn{intake: in}
	mine, died := rand.Text(), false
	taken, err := in.book.ChangeLongRead(ctx, func(long *ledger.LongRead) bool {
		if long.Turn != name || in.now().Before(long.NotBefore) {
			return false
		}
		t.LongRead, died = *long, long.Taken
		long.Turn, long.Taken, long.NotBefore = mine, true, in.now().Add(timeLeft(ctx, 1))
		return true
	})
	if err != nil || !taken {
		return err
	}
	failure := t.take(ctx, died)
	in.log.InfoContext(ctx, "long read", slog.Int("parts", t.Snapshot.Parts), slog.Int("restarts", t.Restarts), slog.Bool("over", !t.For.Any()))
	kept, err := in.book.ChangeLongRead(ctx, func(long *ledger.LongRead) bool {
		if long.Turn != mine {
			return false
		}
		*long = t.after(long.Then)
		return true
	})
	if kept {
		err = in.parts.remove(ctx, t.spent)
	}
	return errors.Join(failure, err)
}
