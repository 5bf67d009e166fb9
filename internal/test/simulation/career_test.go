package simulation_test

import (
	"fmt"
	"strings"
	"time"

	"pgregory.net/rapid"

	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

const (
	day      = 24 * time.Hour
	castSize = 6
)

var epoch = time.Date(2027, time.March, 1, 0, 0, 0, 0, time.UTC)

// fact is something that HR records.
type fact struct {
	kind               event.Type
	cancel             bool
	recorded           time.Time
	effective          time.Time // zero for at once
	email, first, last string
}

func (f fact) takesEffect() time.Time {
	if f.effective.After(f.recorded) {
		return f.effective
	}
	return f.recorded
}

// career is all the facts about one HR id, oldest first.
type career struct {
	id    string
	facts []fact

	// human is in each address of the human, who can have two careers.
	human string

	// existing is the account from before the stack, if there is one.
	existing  *helix.User
	protected bool
	shared    bool // whether the human has another career
}

func (c career) event(i int) event.Event {
	f := c.facts[i]
	e := event.Event{
		ID: fmt.Sprintf("%s/%d", c.id, i), Type: f.kind, Cancel: f.cancel, OccurredAt: f.recorded,
		Person: event.Person{ID: c.id, Email: f.email, FirstName: f.first, LastName: f.last},
	}
	if !f.effective.IsZero() {
		e.EffectiveAt = f.effective.Format(time.RFC3339)
	}
	return e
}

// Few names and few dates make for namesakes, and for leavers in one hour.
var (
	firstNames = rapid.SampledFrom([]string{"Ines", "Ivo", "Zoë"})
	lastNames  = rapid.SampledFrom([]string{"Faber", "Müller", "Muller"})
	gaps       = rapid.SampledFrom([]time.Duration{time.Second, time.Minute, time.Hour, day, 3 * day})
	patterns   = rapid.SampledFrom([]string{"{f}{last}", "{email}"})
	moves      = rapid.SampledFrom([]string{"rename", "readdress", "leave", "leave", "cancel", "onboard"})
)

func chance(t *rapid.T, label string, oneIn int) bool {
	return rapid.IntRange(1, oneIn).Draw(t, label) == oneIn
}

func drawDate(t *rapid.T, recorded time.Time) time.Time {
	if chance(t, "undated", 2) {
		return time.Time{}
	}
	return recorded.Truncate(day).AddDate(0, 0, rapid.IntRange(-1, 4).Draw(t, "days ahead"))
}

func drawCast(t *rapid.T) []career {
	var cast []career
	for len(cast) < castSize {
		human := fmt.Sprintf("h%d-", len(cast))
		hire := fact{
			kind: event.Onboard, recorded: epoch.Add(gaps.Draw(t, "hired")),
			email: human + "0@corp.example", first: firstNames.Draw(t, "first"), last: lastNames.Draw(t, "last"),
		}
		hire.effective = drawDate(t, hire.recorded)
		c := career{id: fmt.Sprint("E", len(cast)), human: human, facts: []fact{hire}}
		if chance(t, "has an account", 3) {
			c.existing = &helix.User{PrincipalID: "old-" + human, Email: strings.ToUpper(hire.email), FirstName: hire.first, LastName: hire.last}
			if chance(t, "under another name", 4) {
				c.existing.FirstName, c.existing.LastName = "Old", "Name"
			}
			c.existing.FullName = c.existing.FirstName + " " + c.existing.LastName
		}
		if len(cast) < castSize-1 && chance(t, "contractor", 5) {
			cast = append(cast, drawConversion(t, c)...)
		} else {
			cast = append(cast, drawCareer(t, c))
		}
	}
	return cast
}

// drawConversion is a contractor who is hired under a new id, with the same address.
func drawConversion(t *rapid.T, contractor career) []career {
	hire := contractor.facts[0]
	end := fact{kind: event.Offboard, recorded: hire.takesEffect().Add(gaps.Draw(t, "term")), email: hire.email}
	end.effective = drawDate(t, end.recorded)
	contractor.facts, contractor.shared = append(contractor.facts, end), true

	hire.recorded, hire.first = end.recorded, "Employed"
	hire.effective = end.takesEffect().Add(gaps.Draw(t, "break") - time.Second)
	return []career{contractor, {id: contractor.id + "-hired", human: contractor.human, facts: []fact{hire}, shared: true}}
}

func drawCareer(t *rapid.T, c career) career {
	now := c.facts[0] // what HR holds as it goes
	if c.existing != nil {
		if c.protected = chance(t, "protected", 5); c.protected {
			c.existing.PrincipalID = "admin-" + c.human
		}
		if chance(t, "hired before the stack", 2) {
			c.facts[0].kind = event.Update
		}
	}
	for i := range rapid.SampledFrom([]int{2, 4, 6, 3, 5, 1, 0}).Draw(t, "facts") {
		now.recorded = now.recorded.Add(gaps.Draw(t, "gap"))
		f := fact{kind: event.Update, recorded: now.recorded, effective: drawDate(t, now.recorded)}
		switch moves.Draw(t, "move") {
		case "rename":
			now.last = lastNames.Draw(t, "new name")
			f.last = now.last
		case "readdress":
			// Were a new address the first to arrive, an account under another name would have neither sign.
			if c.existing == nil || c.existing.FirstName == now.first {
				now.email = fmt.Sprintf("%s%d@corp.example", c.human, i+1)
			}
			f.email = now.email
		case "leave":
			if f.kind = event.Offboard; chance(t, "with address", 2) {
				f.email = now.email
			}
		case "cancel":
			f.kind, f.cancel, f.effective = event.Offboard, true, time.Time{}
		default:
			// Were a joiner with a new address the first to arrive, nothing could
			// tie it to an account from before the stack.
			if c.existing != nil {
				now.email = c.facts[0].email
			}
			f.kind, f.email, f.first, f.last = event.Onboard, now.email, now.first, now.last
		}
		c.facts = append(c.facts, f)
	}
	return c
}

// bystanders are accounts that resemble the cast's, and are nobody's.
func bystanders(cast []career) []helix.User {
	users := []helix.User{
		{PrincipalID: "IFaber", Email: "ingo.faber@corp.example", FirstName: "Ingo", LastName: "Faber"},
		{PrincipalID: "KEY2", Type: helix.API},
	}
	for i, c := range cast[:3] {
		hire := c.facts[0]
		address := []string{"x" + hire.email, hire.email + ".org", strings.Replace(hire.email, "@", "+ops@", 1)}[i]
		users = append(users, helix.User{PrincipalID: "x" + address, Email: address, FirstName: hire.first, LastName: hire.last})
	}
	return users
}
