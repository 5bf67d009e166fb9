package cli

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/match"
	"github.com/helixprov/helixprov/internal/tool/term"
	"github.com/helixprov/helixprov/pkg/event"
)

// warnOfStrangers tells of the ids that a batch probably mistypes. A ledger that
// cannot be read stops nothing, since sending needs only the queues.
func (a *app) warnOfStrangers(ctx context.Context, s stack.Stack, batch []outgoing) []operate.Stranger {
	if s.IsDryRun() { // it records nobody
		return nil
	}
	events := make([]event.Event, len(batch))
	for i, o := range batch {
		events[i] = o.event
	}
	strangers, err := operate.Strangers(ctx, s.Ledger(), events, s.Now())
	if err != nil && ctx.Err() == nil {
		a.err.Say(term.Warn, "Warning: the ids were not checked for typing errors, because the ledger cannot be read: %v", err)
	}
	for _, line := range aboutEach(strangers, whoIsMeant) {
		a.err.Say(term.Warn, "Warning: %s", line)
	}
	return strangers
}

// reportStrangers says what became of their events. That is a failure only for
// those who wait, since a script may well send an offboard ahead of its onboard.
func (a *app) reportStrangers(ctx context.Context, s stack.Stack, strangers []operate.Stranger, waited bool) error {
	strangers = slices.DeleteFunc(strangers, func(s operate.Stranger) bool { return s.Withdraws })
	if !waited {
		for _, line := range aboutEach(strangers, whatStands) {
			a.err.Say(term.Warn, "%s", line)
		}
		return nil
	}
	strangers, err := operate.StillStrangers(ctx, s.Ledger(), strangers)
	if len(strangers) == 0 {
		return err
	}
	lines := aboutEach(strangers, func(s operate.Stranger) string { return whoIsMeant(s) + "\n" + whatStands(s) })
	return errors.Join(found("%s", strings.Join(lines, "\n")), err)
}

func aboutEach(strangers []operate.Stranger, say func(operate.Stranger) string) (lines []string) {
	for _, s := range strangers[:min(len(strangers), operate.MaxSuggested)] {
		lines = append(lines, say(s))
	}
	if more := len(strangers) - len(lines); more > 0 {
		lines = append(lines, fmt.Sprintf("Nothing is known of %s either.", count(more, "further id")))
	}
	return lines
}

func whoIsMeant(s operate.Stranger) string {
	text := fmt.Sprintf("nothing is known of the id %q: it has no onboard and no account.", s.Event.Person.ID)
	if len(s.Near) > 0 {
		text += " Did you mean " + operate.Alternatives(s.Near) + "?"
	}
	return text
}

func whatStands(s operate.Stranger) string {
	switch id := s.Event.Person.ID; {
	case s.Event.Cancel:
		return fmt.Sprintf("The cancel for %q is recorded, and withdraws nobody else's departure.", id)
	case s.Event.Type == event.Update:
		return fmt.Sprintf("The update for %q is recorded in case its onboard is yet to arrive. If the id is mistyped, send the update again with the right one.", id)
	default:
		return fmt.Sprintf("The offboard for %q deletes no account, and is recorded in case its onboard is yet to arrive. To take it back, run: helixprov send offboard --id %s --cancel", id, shellWord(id))
	}
}

var plainWord = regexp.MustCompile(`^[\w@.+/:-]+$`)

// shellWord keeps an id from a file one word, and no command, when it is pasted into a shell.
func shellWord(text string) string {
	if plainWord.MatchString(text) {
		return text
	}
	return "'" + strings.ReplaceAll(term.Safe(text), "'", `'\''`) + "'"
}

// didYouMean asks, after a separator, about those whose id differs from who only in its spelling. It is empty if nobody's does.
func didYouMean(ctx context.Context, s stack.Stack, who, separator string) string {
	if !strings.ContainsFunc(who, unicode.IsDigit) || strings.Contains(who, "@") { // a name is not worth a read of the whole ledger
		return ""
	}
	all, _ := operate.Suggest(ctx, s.Ledger(), []string{who}, s.Now()) // the error stands without it
	if near := all[who]; len(near) > 0 && near[0].Nearness == match.Respelt {
		return separator + "Did you mean " + operate.Alternatives(near) + "?"
	}
	return ""
}

// misspelt is the refusal of a command for an id from a damaged file.
func misspelt(r lifecycle.Record, command string) error {
	return found("%s is only the id %s with other leading zeros; nothing was done. Run: helixprov %s %s", r.ID, r.Misspells(), command, shellWord(r.Misspells()))
}
