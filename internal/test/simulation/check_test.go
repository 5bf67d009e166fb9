package simulation_test

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/handler/provision"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/engine"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/internal/tool/dlq"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
	"github.com/helixprov/helixprov/pkg/helix/helixtest"
)

// fail puts the whole story in the message, which is all that rapid keeps of
// a failure that it cannot repeat.
func (r *run) fail(c career, format string, args ...any) {
	r.t.Helper()
	story := fmt.Appendf(nil, "%s: %s\n", c.id, fmt.Sprintf(format, args...))
	for i := range c.facts {
		body, _ := queue.Encode(c.event(i))
		story = fmt.Appendln(story, body)
	}
	for _, o := range r.outcomes {
		if strings.TrimSuffix(o.PersonID, "-hired") == strings.TrimSuffix(c.id, "-hired") {
			story = fmt.Appendf(story, "%s %s %s %s %s %s %.200s\n", o.PersonID, o.Type, o.EventID, o.Result, o.User.ID, o.Notes, o.Detail)
		}
	}
	r.t.Fatalf("%s", story)
}

func (r *run) isOf(c career, u helix.User) bool {
	bystander := slices.ContainsFunc(r.untouched, func(b helix.User) bool { return b.ID == u.ID && !strings.HasPrefix(b.PrincipalID, "admin-") })
	return !bystander && strings.HasPrefix(strings.ToLower(u.Email), c.human)
}

func (r *run) check() {
	for _, ch := range r.changes {
		if slices.ContainsFunc(r.untouched, func(u helix.User) bool { return u.ID == ch.user.ID }) {
			r.t.Fatalf("an unrelated or protected account was touched: %+v", ch)
		}
	}
	var entries []history.Entry
	for _, c := range r.cast {
		theirs, err := r.Ledger().History(r.t.Context(), c.id)
		r.ok(err)
		entries = append(entries, theirs...)
		r.checkNeverTwoAccounts(c)
		r.checkDeletionsWereAskedFor(c, theirs)
		r.checkLinksAreTheirs(c, theirs)
		if succeeded := c.shared && !strings.HasSuffix(c.id, "-hired"); !succeeded && !c.protected {
			r.checkEndState(c)
		}
	}
	slices.SortFunc(entries, func(a, b history.Entry) int { return strings.Compare(a.ID, b.ID) })
	r.checkHistoryHasEveryChange(entries)
	r.checkRemovalLimit(entries)
}

func (r *run) checkEndState(c career) {
	want, users := model(c), r.Portal.Users()
	i := slices.IndexFunc(users, func(u helix.User) bool { return r.isOf(c, u) })
	if i < 0 {
		if want.exists && !want.mayBeGone {
			r.fail(c, "has no account, want %+v", want)
		}
		return
	}
	u := users[i]
	details := []string{u.Email, u.FirstName, u.LastName, u.FullName}
	if !want.exists || !r.mode.ForbidPatch && !slices.Equal(details, []string{want.email, want.first, want.last, want.first + " " + want.last}) {
		r.fail(c, "has the account %q, want %+v", details, want)
	}
}

// checkNeverTwoAccounts looks at every moment, and not only at the end.
func (r *run) checkNeverTwoAccounts(c career) {
	accounts := 0
	if c.existing != nil {
		accounts++
	}
	for _, ch := range r.changes {
		if r.isOf(c, ch.user) {
			accounts += map[helixtest.Op]int{helixtest.OpCreate: 1, helixtest.OpDelete: -1}[ch.op]
		}
		if accounts > 1 {
			r.fail(c, "got a second account: %+v", ch)
		}
	}
}

func (r *run) checkLinksAreTheirs(c career, entries []history.Entry) {
	for _, e := range entries {
		if e.Action != history.Adopted {
			continue
		}
		if r.counts["adoptions"]++; !r.isOf(c, e.User()) {
			r.fail(c, "was linked to someone else's account: %+v", e.User())
		}
	}
}

func (r *run) checkDeletionsWereAskedFor(c career, entries []history.Entry) {
	for i, e := range entries {
		if e.Action != history.Deleted {
			continue
		}
		asked := slices.ContainsFunc(r.deliveries, func(d delivery) bool {
			for j, f := range c.facts {
				if c.event(j).ID == d.event.ID {
					return f.kind == event.Offboard && !f.cancel && !d.at.After(e.At) && !f.takesEffect().After(e.At)
				}
			}
			return false
		})
		linked := slices.ContainsFunc(entries[:i], func(earlier history.Entry) bool {
			return (earlier.Action == history.Created || earlier.Action == history.Adopted) && earlier.User().ID == e.User().ID
		})
		if !asked || !linked || !r.isOf(c, e.User()) || len(e.Whole) == 0 {
			r.fail(c, "a deletion was not called for, or is not on record whole: %+v", e)
		}
	}
}

// checkHistoryHasEveryChange wants each account's changes once, and no others.
func (r *run) checkHistoryHasEveryChange(entries []history.Entry) {
	ops := map[history.Action]helixtest.Op{history.Created: helixtest.OpCreate, history.Updated: helixtest.OpUpdate, history.Deleted: helixtest.OpDelete}
	line := func(op helixtest.Op, u helix.User) string {
		return fmt.Sprintln(op, u.PrincipalID, u.Email, u.FirstName, u.LastName)
	}
	happened, recorded := map[string]string{}, map[string]string{}
	for _, ch := range r.changes {
		happened[ch.user.ID] += line(ch.op, ch.user)
	}
	for _, e := range entries {
		if op, ok := ops[e.Action]; ok {
			recorded[e.User().ID] += line(op, e.User())
		}
	}
	for _, c := range r.cast {
		for _, ch := range r.changes {
			if id := ch.user.ID; r.isOf(c, ch.user) && happened[id] != recorded[id] {
				r.fail(c, "user %s went through\n%sand the history has\n%s", id, happened[id], recorded[id])
			}
		}
	}
	if len(recorded) != len(happened) {
		r.t.Fatalf("the history has %q, and Helix had %q", recorded, happened)
	}
}

func (r *run) checkRemovalLimit(entries []history.Entry) {
	var times []time.Time
	for _, ch := range r.changes {
		approved := slices.ContainsFunc(entries, func(e history.Entry) bool { return e.Action == history.Approved && e.User().ID == ch.user.ID })
		if ch.op != helixtest.OpDelete || approved {
			continue
		}
		if times = append(times, ch.at); len(times) > r.limit && ch.at.Sub(times[len(times)-1-r.limit]) < time.Hour {
			r.t.Fatalf("more than %d deletions in an hour: %v", r.limit, times)
		}
	}
}

func (r *run) checkEveryEventIsAccountedFor() {
	r.checkQueuesAreEmpty()
	letters, err := dlq.Open(r.Stack).List(r.t.Context())
	r.ok(err)
	for _, c := range r.cast {
		excused := map[refusal.Reason]bool{
			refusal.Conflict: c.shared, refusal.Protected: c.protected, refusal.Forbidden: r.mode.ForbidPatch,
			refusal.Unmatched: slices.ContainsFunc(c.facts, func(f fact) bool { return f.kind == event.Offboard && f.email == "" }),
		}
		for _, l := range letters {
			if l.PersonID == "" || l.PersonID == c.id && !excused[l.Reason] {
				r.fail(c, "has a dead letter that nothing excuses: %+v", l)
			}
		}
		for i := range c.facts {
			id := c.event(i).ID
			applied := slices.ContainsFunc(r.outcomes, func(o provision.Outcome) bool {
				return o.EventID == id && o.Result != engine.Retrying && o.Result != engine.DeadLettered
			})
			if !applied && !slices.ContainsFunc(letters, func(l dlq.Letter) bool { return strings.Contains(l.Body, `"`+id+`"`) }) {
				r.fail(c, "the event %s was lost", id)
			}
		}
	}
}
