package story_test

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/rule/engine"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/refusal"
)

// question asks about a copy of a world. The next ">" has the answer in the place of the state.
type question func(world) []string

var questions = map[string]func(play, paragraph) (question, error){"show": show, "position": position, "try": try, "dry-run": try, "leavers": leavers, "check": check, "why": explain}

// show takes an id, and answers with every name and address that the ledger has for it.
func show(_ play, para paragraph) (question, error) {
	id := strings.TrimPrefix(para.text, "show ")
	return func(w world) []string {
		r := w.person(id)
		var values []string
		for _, v := range slices.Concat(r.FirstName, r.LastName, r.Email) {
			if !slices.Contains(values, v.Value) {
				values = append(values, v.Value)
			}
		}
		return []string{fmt.Sprintf("on record for %s: %s", id, cmp.Or(strings.Join(values, ", "), "nothing"))}
	}, nil
}

// position takes ids, and answers with each one's position and every move in their history.
func position(_ play, para paragraph) (question, error) {
	return func(w world) (lines []string) {
		for _, id := range strings.Fields(para.text)[1:] {
			p := w.person(id)
			lines = append(lines, fmt.Sprintf("position of %s: %s", id, cmp.Or(p.Position(w.now).Describe(), "none")))
			for _, move := range p.moves {
				lines = append(lines, "  moved "+move)
			}
		}
		return lines
	}, nil
}

// try takes an act, and answers with the outcome that a worker would report of each of its messages.
func try(p play, para paragraph) (question, error) {
	verb, text, _ := strings.Cut(para.text, " ")
	a, err := p.read(new(reader), paragraph{text: text, block: para.block})
	if a == nil {
		return nil, cmp.Or(err, errors.New("it needs an act"))
	}
	return func(w world) (lines []string) {
		for _, m := range a.do(p.stage, &w, p.now.Add(-time.Millisecond)) {
			k := &worker{world: w, rules: p.rules, personID: m.personID, dryRun: verb == "dry-run", point: &recalled{}}
			if k.dryRun {
				m.queue = ""
			}
			lines = append(lines, m.personID+": "+report(k.handle(m)))
		}
		return lines
	}, err
}

func report(o engine.Outcome, err error) string {
	if refused, ok := errors.AsType[*refusal.Error](err); ok {
		return fmt.Sprintf("%s as %s\n>   %s", engine.DeadLettered, refused.Reason, refused.Detail)
	} else if err != nil {
		return fmt.Sprintf("%s; %v", engine.Retrying, err)
	}
	parts := []string{strings.TrimSpace(fmt.Sprint(o.Result, " ", o.User.PrincipalID))}
	if o.Kind != "" && o.Kind != lifecycle.RemovalLimit {
		parts = append(parts, string(o.Kind))
	}
	if o.LeftAlone != "" {
		parts = append(parts, o.LeftAlone+" is left alone")
	}
	if !o.DueAt.IsZero() {
		parts = append(parts, "due at "+operate.Instant(o.DueAt.Round(2*actsAhead)))
	}
	return strings.Join(append(parts, o.Notes...), "; ")
}
