package operate

import (
	"cmp"
	"context"
	"time"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/engine"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/sponsor"
	"github.com/helixprov/helixprov/pkg/event"
)

// SponsorBook reads the ledger, for checking an order.
func SponsorBook(ctx context.Context, s stack.Stack) (sponsor.Book, error) {
	zone, err := s.Zone()
	if err != nil {
		return sponsor.Book{}, err
	}
	var records []lifecycle.Record
	err = s.Ledger().Scan(ctx, ledger.Visitor{Record: func(r lifecycle.Record, _ time.Time) error {
		records = append(records, r)
		return nil
	}})
	return sponsor.NewBook(records, s.Now(), zone), err
}

// Sponsoring is an order that has been stored.
type Sponsoring struct {
	stack stack.Stack
	order sponsor.Order
	known int // entries in the history before it
}

// Sponsored is what came of an order. Its JSON form is the output of "sponsor add --json" and "sponsor extend --json".
type Sponsored struct {
	Result engine.Result `json:"result"`
	Sponsorship
	Detail string `json:"detail,omitempty"` // of a review or a refusal
}

// The results of an order beside the engine's.
const (
	SponsoredTaken   engine.Result = "taken"
	SponsoredChanged engine.Result = "extended"
)

// BeginSponsoring stores an order in the name of by, and wakes a worker, which saves up to a minute.
func BeginSponsoring(ctx context.Context, s stack.Stack, o sponsor.Order, by string) (Sponsoring, error) {
	book := s.Ledger()
	entries, err := book.History(ctx, o.Record.ID)
	if err == nil {
		err = book.Sponsor(ctx, o, by)
	}
	if err == nil && o.Account == nil && len(o.Record.Accounts()) == 0 {
		_, _ = s.Send(context.WithoutCancel(ctx), event.Onboard, queue.Wake{PersonID: o.Record.ID}.Body()) // else the release function does
	}
	return Sponsoring{s, o, len(entries)}, err
}

// Outcome returns what came of the order, or nil if it is too early to say.
func (g Sponsoring) Outcome(ctx context.Context) (*Sponsored, error) {
	book, id := g.stack.Ledger(), g.order.Record.ID
	r, errRecord := book.Get(ctx, id)
	entries, errHistory := book.History(ctx, id)
	zone, errZone := g.stack.Zone()
	if err := cmp.Or(errRecord, errHistory, errZone); err != nil || r.Sponsorship == nil {
		return nil, cmp.Or(err, sponsor.ErrChanged)
	}
	now := g.stack.Now()
	o := &Sponsored{Result: engine.Unchanged, Sponsorship: *SponsorshipOf(r, now, zone)}
	results := map[history.Action]engine.Result{
		history.Sponsored: SponsoredChanged, history.Linked: SponsoredTaken, history.Adopted: SponsoredTaken, history.Created: engine.Created, history.Refused: engine.DeadLettered,
	}
	for _, e := range entries[min(g.known, len(entries)):] {
		if o.Result = cmp.Or(results[e.Action], o.Result); e.Action == history.Refused {
			o.Detail = e.Summary()
		}
	}
	switch {
	case o.Result == engine.DeadLettered, o.UserID != "" && r.Has(o.UserID):
	case r.Waits.Step != nil:
		o.Result, o.Detail = engine.Review, r.Waits.Step.Doubt
	case r.Rejected():
		o.Result, o.Detail = engine.NoAccount, "an operator has rejected the making of their account"
	default:
		if pause, err := book.Paused(ctx); pause == nil {
			return nil, err
		}
		o.Result = engine.Paused
	}
	return o, nil
}
