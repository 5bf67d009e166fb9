// Package plan foresees what events would do to a tenant, and writes nothing.
//
// A [Forecast] is a copy in memory of the tenant and the ledger. It takes the
// steps that the workers would, one person at a time, by the workers' own rules.
// It cannot know what Helix will refuse, or which of two workers comes first.
package plan

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

// Action is what a line does. The names are public.
type Action string

// The actions.
const (
	Delete Action = "delete"
	Review Action = "review"
	Refuse Action = "refuse" // a dead letter, or a row that cannot be read
	Link   Action = "link"
	Update Action = "update"
	Create Action = "create"
	Move   Action = "move" // in the company, which changes nothing in Helix
	None   Action = "none"
)

// actions are in the order of a plan: what cannot be undone comes first.
var actions = []Action{Delete, Review, Refuse, Link, Update, Create, Move, None}

// Line is one step. Its JSON form is the output of "plan --json".
type Line struct {
	PersonID    string               `json:"person_id"`
	Action      Action               `json:"action"`
	UserID      string               `json:"user_id"` // empty for an account that is yet to be created
	PrincipalID string               `json:"principal_id"`
	Changes     []history.Difference `json:"changes"`
	At          *time.Time           `json:"at"` // nil for at once
	Detail      string               `json:"detail"`
	Name        string               `json:"name"`
}

// Plan is all that would happen.
type Plan struct {
	At    time.Time
	Lines []Line

	// Overflow is set if the removal limit would hold some of the deletions.
	Overflow *lifecycle.Overflow
	Limit    int

	// Warnings are whatever else keeps the plan from happening as shown.
	Warnings []string
}

func (p *Plan) sort() {
	at := func(l Line) time.Time { return *cmp.Or(l.At, &p.At) }
	slices.SortStableFunc(p.Lines, func(a, b Line) int {
		if a.Action != b.Action {
			return slices.Index(actions, a.Action) - slices.Index(actions, b.Action)
		}
		return at(a).Compare(at(b))
	})
}

// Section is the lines of one action.
type Section struct {
	Action    Action
	Title     string
	Lines     []Line
	Scheduled int
}

// Sections returns the lines by action, with an empty section for each that has none.
func (p Plan) Sections() []Section {
	titles := []string{"Delete", "Wait for a review", "Refuse", "Link", "Change", "Create", "Move", "No change"}
	sections, rest := make([]Section, len(actions)), p.Lines
	for i, action := range actions {
		s := Section{Action: action, Title: titles[i]}
		n := 0
		for ; n < len(rest) && rest[n].Action == action; n++ {
			if rest[n].At != nil {
				s.Scheduled++
			}
		}
		s.Lines, rest = rest[:n], rest[n:]
		sections[i] = s
	}
	return sections
}

// Count returns how many lines have an action.
func (p Plan) Count(action Action) int { return len(p.Sections()[slices.Index(actions, action)].Lines) }

// Totals sums the plan up in a line.
func (p Plan) Totals() string {
	var parts []string
	for i, s := range p.Sections() {
		if s.Action == Move && len(s.Lines) == 0 { // many sources give no position
			continue
		}
		part := fmt.Sprintf("%d %s", len(s.Lines), []string{"to delete", "to review", "refused", "to link", "to change", "to create", "to move", "unchanged"}[i])
		if s.Scheduled > 0 {
			part += fmt.Sprintf(" (%d of them later)", s.Scheduled)
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, ", ")
}

// Cautions are the warnings, that of the removal limit first.
func (p Plan) Cautions() []string {
	if p.Overflow == nil {
		return p.Warnings
	}
	when := "at once"
	if p.Overflow.At.After(p.At) {
		when = "at " + instant(p.Overflow.At)
	}
	return append([]string{fmt.Sprintf("The removal limit of %d an hour will hold %d of the deletions %s, and any later ones, until they are approved.",
		p.Limit, p.Overflow.Held, when)}, p.Warnings...)
}

func instant(t time.Time) string { return t.UTC().Format("2006-01-02 15:04Z") }

// When says when the step is taken.
func (l Line) When() string {
	if l.At == nil {
		return "now"
	}
	return instant(*l.At)
}

// What gives the line's changes, old → new, and its detail.
func (l Line) What() string {
	var parts []string
	if l.Action != Create {
		for _, d := range history.Telling(l.Changes) {
			parts = append(parts, d.Arrow())
		}
	} else if address := l.Changes[0].To; address != l.PrincipalID { // the name has its own column
		parts = append(parts, address)
	}
	if l.Detail != "" {
		parts = append(parts, l.Detail)
	}
	return strings.Join(parts, "; ")
}
