package certify

import (
	"cmp"
	"fmt"
	"net/mail" //nolint:depguard // only to parse an address
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

// Operators stands for the address of those who get what is nobody else's to decide.
const Operators = "operators"

// Decider is who answers for an account. Without an address, it is the operators.
type Decider struct {
	Address  string `json:"address,omitempty"` // in lower case
	PersonID string `json:"person_id,omitempty"`
	Why      Why    `json:"why,omitempty"` // it is the operators
}

func (d Decider) String() string { return cmp.Or(d.Address, Operators) }

// Why is the reason that an account is the operators' to decide.
type Why string

// The reasons. Each reads as a clause.
const (
	Nobodys        Why = "the account is linked to nobody"
	NoManager      Why = "no manager is given"
	UnknownDecider Why = "the manager or sponsor is unknown"
	DeciderLeft    Why = "the manager or sponsor has left"
	NoAddress      Why = "the manager or sponsor has no address"
	OwnAccount     Why = "it is the decider's own account"
	GivenBack      Why = "an operator has taken it back"
)

// ParseDecider reads an address, or the word for the operators.
func ParseDecider(text string) (Decider, error) {
	text = strings.ToLower(strings.TrimSpace(text))
	if text == Operators {
		return Decider{Why: GivenBack}, nil
	}
	if parsed, err := mail.ParseAddress(text); err != nil || parsed.Address != text || len(text) > 254 {
		return Decider{}, fmt.Errorf("%.80q is neither one address without a name, nor the word %s", text, Operators)
	}
	return Decider{Address: text}, nil
}

// Person is what it takes to know someone as a decider.
type Person struct {
	ID      string `json:"id"`
	MovedTo string `json:"moved_to,omitempty"`
	Left    bool   `json:"left,omitempty"`

	// Addresses has the present ones, the best first. Former and Aliases count only if nobody has them as their own.
	Addresses []string `json:"addresses,omitempty"`
	Former    []string `json:"former,omitempty"`
	Aliases   []string `json:"aliases,omitempty"`
}

// PersonOf reports false for a record that stands for no person of its own.
func PersonOf(r lifecycle.Record, now time.Time) (Person, bool) {
	if to := r.MovedTo(); to != "" {
		return Person{ID: r.ID, MovedTo: to}, true
	}
	own := r.AsHolder(now)
	p := Person{ID: r.ID, Left: r.HasLeft(now), Addresses: own.Addresses(now), Aliases: slices.Clone(r.Aliases)}
	for _, v := range own.Email {
		if address := strings.ToLower(v.Value); !v.From.After(now) && !slices.Contains(p.Addresses, address) {
			p.Former = append(p.Former, address)
		}
	}
	if unpadded := r.UnpaddedID(); unpadded != r.ID {
		p.Aliases = append(p.Aliases, unpadded)
	}
	return p, !r.Impersonal() && r.Misspells() == ""
}

// Keys are the texts by which a [Directory] must find p.
func (p Person) Keys() []string {
	return slices.Concat([]string{p.ID}, p.Addresses, p.Former, p.Aliases)
}

// Directory returns at least the people who have a text among their keys, in any letter case.
type Directory func(key string) []Person

// DeciderOf gives an account to its sponsor, its holder's manager, or else the operators.
func DeciderOf(a Account, people Directory) Decider {
	named := cmp.Or(a.Sponsor.PersonID, a.Manager)
	switch {
	case a.PersonID == "":
		return Decider{Why: Nobodys}
	case named == "":
		return Decider{Why: NoManager}
	}
	switch p, known := people.Find(named); {
	case !known:
		return Decider{Why: UnknownDecider}
	case p.Left:
		return Decider{Why: DeciderLeft}
	case len(p.Addresses) == 0:
		return Decider{Why: NoAddress}
	case p.ID == a.PersonID || a.IsOwn(p.Addresses...):
		return Decider{Why: OwnAccount}
	default:
		return Decider{Address: p.Addresses[0], PersonID: p.ID}
	}
}

// maxMoves ends a search among ids that lead to each other.
const maxMoves = 10

// Find returns the one person whom an id or an address means. Two who fit equally well are nobody.
func (d Directory) Find(named string) (Person, bool) {
	p, known := d.best(named)
	for moves := 0; known && p.MovedTo != "" && moves < maxMoves; moves++ {
		p, known = d.best(p.MovedTo)
	}
	return p, known && p.MovedTo == ""
}

func (d Directory) best(named string) (Person, bool) {
	cut := strings.LastIndex(named, ":") + 1
	address, unpadded := strings.ToLower(named), named[:cut]+lifecycle.Unpadded(named[cut:])
	candidates := d(named)
	if unpadded != named {
		candidates = append(candidates, d(unpadded)...)
	}
	for _, fits := range []func(Person) bool{
		func(p Person) bool { return p.ID == named },
		func(p Person) bool { return !p.Left && slices.Contains(p.Addresses, address) },
		func(p Person) bool { return slices.Contains(p.Addresses, address) },
		func(p Person) bool { return slices.Contains(p.Former, address) },
		func(p Person) bool {
			return p.ID == unpadded || slices.Contains(p.Aliases, named) || slices.Contains(p.Aliases, unpadded)
		},
	} {
		fit := slices.DeleteFunc(slices.Clone(candidates), func(p Person) bool { return !fits(p) })
		if len(fit) > 0 {
			// One mailbox under two ids is one decider, and so are those who have all left.
			return fit[0], !slices.ContainsFunc(fit, func(p Person) bool {
				return p.ID != fit[0].ID && (!p.Left || !fit[0].Left) && (p.Left != fit[0].Left || cmp.Or(p.Addresses...) != cmp.Or(fit[0].Addresses...))
			})
		}
	}
	return Person{}, false
}
