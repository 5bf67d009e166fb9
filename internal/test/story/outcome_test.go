package story_test

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/rule/engine"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/match"
)

// outcomes describes the states of a settled play. If the order matters, it has each, with "or" between.
// If questions were asked, it has only their answers.
func (p play) outcomes(asked []question) string {
	crowd := map[string]bool{}
	for _, a := range p.acts {
		for id := range a.crowd {
			crowd[id] = true
		}
	}
	var all set
	for _, s := range p.states {
		lines := sumUp(slices.Concat(s.describe(), s.lookalikes(p.rules)), crowd)
		for i := 0; i < len(s.queue); i += entry {
			lines = append(lines, "keeps failing: "+p.messages[s.queue.number(i)].name)
		}
		if len(asked) > 0 {
			lines = nil
			for _, q := range asked {
				lines = append(lines, q(s.world)...)
			}
		}
		all = all.with("> " + cmp.Or(strings.Join(lines, "\n> "), "no account"))
	}
	return strings.Join(all, "\n> or\n")
}

// line is a fact about a person, if any.
type line struct{ personID, text string }

// describe says what an operator would find: the accounts, and whatever waits or went wrong.
func (w *world) describe() (lines []line) {
	add := func(personID, format string, args ...any) {
		lines = append(lines, line{personID, fmt.Sprintf(format, args...)})
	}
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
		address := map[bool]string{true: ", " + u.Email}[u.Email != u.PrincipalID && u.Email != ""]
		add(cmp.Or(id, u.owner), "account %s: %s%s; %s", u.PrincipalID, cmp.Or(lifecycle.JoinNames(u.User), "no name"), address, whose)
	}
	for _, p := range w.people {
		r := p.Tidy(w.now)
		if !survivesStorage(p.Record) {
			add(r.ID, "the ledger would lose some of the record of %s", r.ID)
		}
		for _, result := range p.results {
			add(r.ID, "%s", result)
		}
		for _, v := range r.Reviews() {
			add(r.ID, "review of %s, %s: %s%s", r.ID, v.Kind, history.Describe(r.Proposal(v, w.now)), strings.TrimSuffix("\n>   "+v.Doubt, "\n>   "))
		}
		if s := operate.SponsorshipOf(r, w.now, time.UTC); s != nil && s.State != operate.SponsorshipOver {
			add(r.ID, "sponsorship %s: %s, %s; %s", r.ID, map[bool]string{false: "made", true: "taken"}[s.Taken], s.State, s.Terms())
		}
		if why := r.Unanswered(w.now); why != "" && len(r.Accounts()) > 0 {
			add(r.ID, "finding on %s: nobody answers for it, since %s", r.ID, why)
		} else if _, why := r.WithheldLeave(); len(r.Reviews()) == 0 && r.Waits.Delay.IsZero() && (why != "" && r.Account != nil || r.Want(w.now) == lifecycle.Absent && r.WhyKept(w.now) != "") {
			add(r.ID, "finding on %s: %s", r.ID, cmp.Or(why, r.WhyKept(w.now)))
		}
		if why := r.Disputed(w.now); why != "" && r.Account != nil {
			add(r.ID, "finding on %s: restored, but %s", r.ID, why)
		}
		if due := r.NextDate(w.now); p.isDue(w.now) {
			add(r.ID, "paused for %s: %s", r.ID, p.due.Queue)
		} else if !p.due.At.IsZero() && r.Plan(w.now).Action != lifecycle.None && r.Waits.Delay.IsZero() && !w.hasLetter(r.ID) {
			add(r.ID, "unfinished for %s: %s, due by %s", r.ID, p.due.Queue, operate.Instant(p.due.At.Round(2*actsAhead)))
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

// survivesStorage makes up for a world's keeping its records as they are, where the ledger keeps JSON.
func survivesStorage(r lifecycle.Record) bool {
	var read lifecycle.Stored
	written := must(json.Marshal(r.Stored()))
	return json.Unmarshal(written, &read) == nil && bytes.Equal(must(json.Marshal(read.Record().Stored())), written)
}

// lookalikes names the unlinked accounts that an audit would report as perhaps a leaver's.
func (w *world) lookalikes(rules engine.Rules) (lines []line) {
	var leavers match.Leavers
	for _, p := range w.people {
		if l, left := match.LeaverOf(p.Record, w.now); left && len(p.Reviews()) == 0 {
			leavers.Add(l)
		}
	}
	for _, u := range w.users {
		standing := match.Standing{Linked: w.ownerOf(u.ID) != "", Protected: rules.Protected.Why(u.User, "") != ""}
		for _, l := range leavers.Lookalikes(u.User, standing) {
			lines = append(lines, line{l.PersonID, fmt.Sprintf("finding on %s: the unlinked %s may be theirs", l.PersonID, u.PrincipalID)})
		}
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
			own := l.personID[strings.Index(l.personID, ":")+1:] // without its source's name
			l.text = number.ReplaceAllStringFunc(head, func(n string) string { return map[bool]string{true: "#", false: n}[n == own] })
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
