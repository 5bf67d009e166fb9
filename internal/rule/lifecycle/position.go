package lifecycle

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/helixprov/helixprov/pkg/event"
)

// Position is where someone stands in the company. It never reaches Helix, and no
// step, review or proof rests on it. An empty detail is not known, or unchanged.
type Position struct {
	Manager    string `json:"manager,omitempty"` // an address, or a person's id
	Department string `json:"department,omitempty"`
	Title      string `json:"title,omitempty"`
}

// positionKeys name the details, in the order of [Position.details].
var positionKeys = [...]string{"manager", "department", "title"}

func (p *Position) details() [len(positionKeys)]*string {
	return [...]*string{&p.Manager, &p.Department, &p.Title}
}

// PositionOf returns the position that an event's person has.
func PositionOf(p event.Person) Position { return Position{p.Manager, p.Department, p.Title} }

// On returns person with p as their position.
func (p Position) On(person event.Person) event.Person {
	person.Manager, person.Department, person.Title = p.Manager, p.Department, p.Title
	return person
}

// Usable returns p without the details that an event could not carry.
func (p Position) Usable() Position {
	for _, d := range p.details() {
		if *d = strings.TrimSpace(*d); !utf8.ValidString(*d) || strings.ContainsFunc(*d, unicode.IsControl) || utf8.RuneCountInString(*d) > event.MaxText {
			*d = ""
		}
	}
	return p
}

// Describe names the details that p has.
func (p Position) Describe() string {
	var parts []string
	for i, d := range p.details() {
		if *d != "" {
			parts = append(parts, positionKeys[i]+" "+strconv.Quote(*d))
		}
	}
	return strings.Join(parts, ", ")
}

// Or returns p, with other's details where it has none.
func (p Position) Or(other Position) Position {
	return Position{cmp.Or(p.Manager, other.Manager), cmp.Or(p.Department, other.Department), cmp.Or(p.Title, other.Title)}
}

// Beyond returns the details of p that other lacks, or has another value for. Letter case
// makes no other value, and nor do the leading zeros that a spreadsheet takes from an id.
func (p Position) Beyond(other Position) Position {
	if Unpadded(p.Manager) == Unpadded(other.Manager) && other.Manager != "" {
		p.Manager = ""
	}
	for i, d := range p.details() {
		if strings.EqualFold(*d, *other.details()[i]) {
			*d = ""
		}
	}
	return p
}

// Lacking returns the details of p that other has no value for.
func (p Position) Lacking(other Position) Position { return other.Or(p).Beyond(other) }

// Shift is a detail of a position that had one value, and has another.
type Shift struct{ Field, From, To string }

// Shifts returns what changes from p to next. A first value is no change.
func (p Position) Shifts(next Position) (shifts []Shift) {
	next = next.Beyond(p)
	for i, from := range p.details() {
		if to := *next.details()[i]; *from != "" && to != "" {
			shifts = append(shifts, Shift{positionKeys[i], *from, to})
		}
	}
	return shifts
}

// Placement is a position as one statement gave it.
type Placement struct {
	Position
	From  time.Time `json:"from,omitzero"` // set while an update waits for its date
	Cause Cause     `json:"cause"`
}

// Placements are what statements have given, oldest first, each with only the details that are or will
// be in effect. They are a [Field] for each detail, in a form that has a statement's cause only once.
type Placements []Placement

func (all Placements) field(detail int) (f Field) {
	for _, p := range all {
		if value := *p.details()[detail]; value != "" {
			f = append(f, Version{value, p.From, p.Cause})
		}
	}
	slices.SortFunc(f, compareVersions)
	return f
}

// At returns the newest value of each detail that is in effect at now.
func (all Placements) At(now time.Time) (at Position) {
	if len(all) == 1 && !all[0].From.After(now) { // most people have never moved
		return all[0].Position
	}
	for i, d := range at.details() {
		*d = all.field(i).At(now).Value
	}
	return at
}

// with returns all with added, with the same result in any order and however often.
func (all Placements) with(added Placement, now time.Time) (merged Placements) {
	if added.Position == (Position{}) {
		return all
	}
	if len(all) == 0 && added.From.IsZero() {
		return Placements{added}
	}
	for detail, value := range added.details() {
		for _, v := range all.field(detail).with(Version{*value, added.From, added.Cause}, now, false) {
			i := slices.IndexFunc(merged, func(p Placement) bool { return p.Cause.Same(v.Cause) && p.From.Equal(v.From) })
			if i < 0 {
				i, merged = len(merged), append(merged, Placement{From: v.From, Cause: v.Cause})
			}
			*merged[i].details()[detail] = v.Value
		}
	}
	slices.SortFunc(merged, func(a, b Placement) int { return cmp.Or(compareCauses(a.Cause, b.Cause), a.From.Compare(b.From)) })
	return merged.trimmed()
}

// Scheduled placements may take so many bytes, of which a cause is reckoned to take causeBytes.
const (
	maxScheduledBytes = 16 << 10
	causeBytes        = 500
)

// trimmed leaves out the furthest of too many scheduled placements. To refuse
// their statement would let a position stand in the way of an account.
func (all Placements) trimmed() Placements {
	size := 0
	for _, p := range slices.SortedFunc(slices.Values(all), func(a, b Placement) int { return a.From.Compare(b.From) }) {
		if p.From.IsZero() {
			continue
		}
		if size += len(p.Manager) + len(p.Department) + len(p.Title) + causeBytes; size > maxScheduledBytes {
			return slices.DeleteFunc(all, func(other Placement) bool { return !other.From.Before(p.From) })
		}
	}
	return all
}

// Place returns r with p, unless that is from before the person was forgotten.
func (r Record) Place(p Placement, now time.Time) Record {
	if p.Cause.OccurredAt.After(r.Forgotten) {
		r.Placements = r.Placements.with(p, now)
	}
	return r
}

// newest is when the last of all occurred.
func (all Placements) newest() (at time.Time) {
	for _, p := range all {
		at = later(at, p.Cause.OccurredAt)
	}
	return at
}
