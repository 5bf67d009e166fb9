package story_test

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/tool/operate"
)

// outcomes describes the states of a settled play. If the order matters, it has each, with "or" between.
func (p play) outcomes() string {
	crowd := map[string]bool{}
	for _, a := range p.acts {
		for id := range a.crowd {
			crowd[id] = true
		}
	}
	var all set
	for _, s := range p.states {
		lines := sumUp(s.describe(), crowd)
		for i := 0; i < len(s.queue); i += entry {
			lines = append(lines, "keeps failing: "+p.messages[s.queue.number(i)].name)
		}
		all = all.with("> " + cmp.Or(strings.Join(lines, "\n> "), "no account"))
	}
	return strings.Join(all, "\n> or\n")
}

// line is a fact about a person, if any.
type line struct{ personID, text string }

// describe says what an operator would find: the accounts, and whatever waits or went wrong.
func (w *world) describe() (lines []line) {
	add := func(personID, format string, args ...any) { lines = append(lines, line{personID, fmt.Sprintf(format, args...)}) }
	for _, u := range w.users {
		id, whose := w.ownerOf(u.ID), "unlinked"
		if id != "" {
			whose = "of " + id
		}
		if ordinary := w.person(id).Ordinary(); id != "" && (ordinary == nil || ordinary.User.ID != u.ID) {
			whose += ", further"
		}
		if u.again {
			whose += ", made again"
		}
		address := map[bool]string{true: ", " + u.Email}[u.Email != u.PrincipalID]
		add(cmp.Or(id, u.owner), "account %s: %s%s; %s", u.PrincipalID, lifecycle.JoinNames(u.User), address, whose)
	}
	for _, p := range w.people {
		r := p.Tidy(w.now)
		for _, v := range r.Reviews() {
			add(r.ID, "review of %s, %s: %s%s", r.ID, v.Kind, history.Describe(r.Proposal(v, w.now)), strings.TrimSuffix("\n>   "+v.Doubt, "\n>   "))
		}
		if _, why := r.WithheldLeave(); len(r.Reviews()) == 0 && r.Waits.Delay.IsZero() && (why != "" || r.Want(w.now) == lifecycle.Absent && r.WhyKept(w.now) != "") {
			add(r.ID, "finding on %s: %s", r.ID, cmp.Or(why, r.WhyKept(w.now)))
		}
		if due := r.NextDate(w.now); p.isDue(w.now) {
			add(r.ID, "paused for %s: %s", r.ID, p.due.Queue)
		} else if !due.At.IsZero() {
			add(r.ID, "due for %s: %s at %s", r.ID, due.Queue, operate.Instant(due.At.Round(2*actsAhead)))
		}
	}
	for _, letter := range w.letters {
		id, reason, _ := strings.Cut(letter, " ")
		add(id, "dead letter of %s: %s", id, reason)
	}
	return lines
}

var number = regexp.MustCompile(`[0-9]+`)

// sumUp writes once, with a count, the lines that differ only in the id of one of a crowd.
func sumUp(lines []line, crowd map[string]bool) (texts []string) {
	counts := map[string]int{}
	for _, l := range lines {
		if crowd[l.personID] {
			head, doubt, hasDoubt := strings.Cut(l.text, "\n")
			l.text = number.ReplaceAllStringFunc(head, func(n string) string { return map[bool]string{true: "#", false: n}[n == l.personID] })
			if hasDoubt {
				l.text += "\n" + doubt
			}
			counts[l.text]++
		}
		if !slices.Contains(texts, l.text) {
			texts = append(texts, l.text)
		}
	}
	for i, text := range texts {
		if counts[text] > 0 {
			texts[i] = fmt.Sprintf("%d × %s", counts[text], text)
		}
	}
	return texts
}
