package lifecycle

import (
	"time"

	"github.com/helixprov/helixprov/pkg/event"
)

// Stored is a [Record] as the ledger has it in JSON, with a key for each kind of
// ruling, sign and wait. Only the ledger should look inside.
type Stored struct {
	ID string `json:"id"`
	Facts

	Account *Account  `json:"account,omitempty"`
	Also    []Account `json:"also,omitempty"`
	Intent  *Intent   `json:"intent,omitempty"`
	Removed *Removal  `json:"removed,omitempty"`
	Lost    *Removal  `json:"lost,omitempty"`

	Searched Searched  `json:"searched,omitempty"`
	Stopped  bool      `json:"stopped,omitempty"`
	Crossed  *Crossing `json:"crossed,omitempty"`
	Clash    *Clash    `json:"clash,omitempty"`
	Double   *Double   `json:"double,omitempty"`

	Declined       []event.Event `json:"declined,omitempty"`
	Acknowledged   string        `json:"acknowledged,omitempty"`
	AcknowledgedOf Subject       `json:"acknowledged_of,omitzero"`
	PassedOver     []string      `json:"passed_over,omitempty"`
	NotThem        []notThem     `json:"not_them,omitempty"`
	Urgent         bool          `json:"urgent,omitempty"`
	Disowned       *Disowning    `json:"released,omitempty"`
	Undone         *Undone       `json:"undone,omitempty"`
	Remakes        []Remake      `json:"remakes,omitempty"`
	Revocations    []Revocation  `json:"revocations,omitempty"`

	Hold      *Review   `json:"hold,omitempty"` // of the next step, be it open or decided
	Withheld  *Review   `json:"withheld,omitempty"`
	BackedUp  *Review   `json:"backed_up,omitempty"`
	Reread    *Reread   `json:"reread,omitempty"`
	NotBefore time.Time `json:"not_before,omitzero"`
}

// Stored returns r in the form that is stored.
func (r Record) Stored() Stored {
	searched, _ := find[Searched](r.Signs)
	return Stored{
		ID: r.ID, Facts: r.Facts,
		Account: r.Account, Also: r.Also, Intent: r.Intent, Removed: r.Removed, Lost: r.Lost,
		Searched: searched, Stopped: r.Stopped(), Crossed: r.Crossed(), Clash: r.Clash(), Double: pointTo(find[Double](r.Signs)),
		Declined: r.Declined(), Acknowledged: r.Noted(), AcknowledgedOf: r.notedSubject(), PassedOver: r.PassedOver(), NotThem: findAll[notThem](r.Rulings), Urgent: r.Urgent(), Disowned: r.Disowned(),
		Undone: r.Undone(), Remakes: r.Remakes(), Revocations: r.Revocations(),
		Hold: r.StepReview(), Withheld: r.Waits.Statement, BackedUp: r.Waits.Leave, Reread: r.Waits.HR, NotBefore: r.Waits.Delay,
	}
}

// Record undoes [Record.Stored].
func (s Stored) Record() Record {
	r := Record{
		ID: s.ID, Facts: s.Facts,
		Links:   Links{Account: s.Account, Also: s.Also, Intent: s.Intent, Removed: s.Removed, Lost: s.Lost},
		Rulings: Rulings(nil).declining(s.Declined),
		Waits:   Waits{Statement: s.Withheld, Leave: s.BackedUp, HR: s.Reread, Delay: s.NotBefore},
	}
	if s.Searched != "" {
		r.Signs = append(r.Signs, s.Searched)
	}
	if s.Stopped {
		r.Signs = append(r.Signs, Stopped{})
	}
	if s.Crossed != nil {
		r.Signs = append(r.Signs, *s.Crossed)
	}
	if s.Clash != nil {
		r.Signs = append(r.Signs, *s.Clash)
	}
	if s.Double != nil {
		r.Signs = append(r.Signs, *s.Double)
	}
	if s.Acknowledged != "" {
		r.Rulings = append(r.Rulings, noted{s.Acknowledged, s.AcknowledgedOf})
	}
	for _, id := range s.PassedOver {
		r.Rulings = append(r.Rulings, notTheirs(id))
	}
	for _, id := range s.NotThem {
		r.Rulings = append(r.Rulings, id)
	}
	if s.Urgent {
		r.Rulings = append(r.Rulings, urgent{})
	}
	if s.Disowned != nil {
		r.Rulings = append(r.Rulings, *s.Disowned)
	}
	if s.Undone != nil {
		r.Rulings = append(r.Rulings, *s.Undone)
	}
	for _, m := range s.Remakes {
		r.Rulings = append(r.Rulings, m)
	}
	for _, o := range s.Revocations {
		r.Rulings = append(r.Rulings, o)
	}
	return r.withHold(s.Hold)
}
