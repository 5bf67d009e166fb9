package ledger

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/helixprov/helixprov/internal/rule/engine"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

const admitAttempts = 8

var errGateMoved = errors.New("other removals kept changing the count of the removal limit")

// slot is one deletion that counts against the limit.
type slot struct {
	UserID string `json:"user_id"`
	Until  int64  `json:"until"` // Unix seconds
}

// Admit is [Lease.Save] for a change whose intent is to delete the linked
// account. It fails with [engine.ErrLimit], and saves nothing, if limit deletions may
// have happened in the last hour or any removal is still held.
func (l *Lease) Admit(ctx context.Context, c engine.Change, limit int) error {
	l.ledger.admitting.Lock()
	defer l.ledger.admitting.Unlock()
	for attempt := 1; ; attempt++ {
		taking, err := l.takeSlot(ctx, c.Record.Account.User.ID, limit)
		if err == nil {
			err = l.begin(ctx, c, taking)
		}
		if !errors.Is(err, errGateMoved) || attempt == admitAttempts || pause(ctx, attempt) != nil {
			return err
		}
	}
}

func (l *Lease) takeSlot(ctx context.Context, userID string, limit int) (write, error) {
	gate, err := l.ledger.get(ctx, gateKey)
	if err != nil {
		return write{}, fmt.Errorf("read the count of the removal limit: %w", err)
	}
	slots, err := decode[[]slot](gate)
	if err != nil {
		return write{}, err
	}
	// A deletion that is tried again counts once.
	now := l.ledger.now().Unix()
	slots = slices.DeleteFunc(slots, func(s slot) bool { return s.Until < now || s.UserID == userID })
	if len(slots) >= limit || gate.number(attrHeld) > 0 {
		return write{}, engine.ErrLimit
	}
	// The deletion can happen until the lease ends, so the hour runs from then.
	encoded, err := encode(gateKey, append(slots, slot{userID, l.until.Add(lifecycle.LimitWindow).Unix()}))
	if err != nil {
		return write{}, err
	}
	return l.ledger.update(gateKey,
		"SET item_data = :data, revision = :next, item_format = :format",
		"(attribute_not_exists(revision) OR revision = :seen) AND (attribute_not_exists(held_count) OR held_count = :none)",
		item{
			":data": encoded[attrData], ":next": number(gate.number(attrRevision) + 1), ":format": number(firstFormat),
			":seen": number(gate.number(attrRevision)), ":none": number(0),
		}, errGateMoved), nil
}

// holdWrites keep the count of held removals.
func (l *Ledger) holdWrites(before, after lifecycle.Record) []write {
	if before.Held() == after.Held() {
		return nil
	}
	by := int64(-1)
	if after.Held() {
		by = 1
	}
	return []write{l.addHeld(by)}
}

func (l *Ledger) addHeld(by int64) write {
	return l.update(gateKey,
		"SET item_format = :format ADD held_count :by",
		"attribute_not_exists(item_format) OR item_format <= :format",
		item{":by": number(by), ":format": number(firstFormat)}, ErrNewerFormat)
}

// Removals is what counts against the removal limit at present.
type Removals struct {
	Times []time.Time // of the last hour's deletions
	Held  int
}

// Removals reads what counts against the removal limit.
func (l *Ledger) Removals(ctx context.Context) (Removals, error) {
	gate, err := l.get(ctx, gateKey)
	if err != nil {
		return Removals{}, fmt.Errorf("read the count of the removal limit: %w", err)
	}
	slots, err := decode[[]slot](gate)
	removals := Removals{Held: int(gate.number(attrHeld))}
	for _, s := range slots {
		removals.Times = append(removals.Times, time.Unix(s.Until, 0).Add(-lifecycle.LimitWindow))
	}
	return removals, err
}

// HeldCount returns how many removals wait for an operator.
func (l *Ledger) HeldCount(ctx context.Context) (int, error) {
	gate, err := l.get(ctx, gateKey)
	if err != nil {
		return 0, fmt.Errorf("count the held removals: %w", err)
	}
	return int(gate.number(attrHeld)), nil
}
