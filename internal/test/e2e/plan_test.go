package e2e_test

import (
	"cmp"
	"flag"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/handler/intake"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/platform/rulebook"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/source/roster"
	"github.com/helixprov/helixprov/internal/tool/dlq"
	"github.com/helixprov/helixprov/internal/tool/plan"
	"github.com/helixprov/helixprov/pkg/event"
)

var planSeeds = flag.Int("plans", 5, "how many companies TestApplyingGivesWhatWasPlanned invents")

func (w *world) forecast() *plan.Forecast {
	rules := rulebook.From(w.Env(io.Discard).Settings())
	return must(plan.Load(w.t.Context(), plan.Config{Rules: rules, Now: w.Now(), Helix: must(w.Helix())(w.t), Ledger: w.Ledger()}))(w.t)
}

func (w *world) planRoster(text string) plan.Plan {
	f := w.forecast()
	records := must(roster.Read([]byte(text), roster.Options{}))(w.t).Records
	f.Apply("staff.csv", must(intake.NewPlanner(f, w.Env(io.Discard).Settings()).Plan(w.t.Context(), lifecycle.Roster, f.Next(), records))(w.t))
	return f.Plan()
}

func (w *world) planEvents(events ...event.Event) plan.Plan {
	f := w.forecast()
	for _, e := range events {
		prepared, _, err := queue.Prepare([]byte(must(queue.Encode(at(w.Now(), e)))(w.t)), f.Next())
		w.ok(err)
		f.Send(prepared)
	}
	return f.Plan()
}

// account is what a plan can foresee of an account.
type account struct{ Email, First, Last, Owner string }

func (w *world) accounts() map[string]account {
	byLogin := map[string]account{}
	for _, u := range w.Portal.Users()[1:] {
		byLogin[u.PrincipalID] = account{u.Email, u.FirstName, u.LastName, must(w.Ledger().Owner(w.t.Context(), u.ID))(w.t)}
	}
	return byLogin
}

// followed returns the accounts after the plan's steps up to a time, and the
// people who have met a review or a refusal by then.
func followed(before map[string]account, p plan.Plan, until time.Time) (after map[string]account, stopped map[string]bool) {
	after, stopped = maps.Clone(before), map[string]bool{}
	lines := slices.DeleteFunc(slices.Clone(p.Lines), func(l plan.Line) bool { return l.At != nil && l.At.After(until) })
	// A login can be deleted and created anew, or created and deleted later.
	slices.SortStableFunc(lines, func(a, b plan.Line) int { return cmp.Or(a.At, &p.At).Compare(*cmp.Or(b.At, &p.At)) })
	for _, l := range lines {
		a := after[l.PrincipalID]
		switch l.Action {
		case plan.Delete:
			delete(after, l.PrincipalID)
		case plan.Review, plan.Refuse:
			stopped[string(l.Action)+" "+l.PersonID] = true
		case plan.Create, plan.Link, plan.Update:
			for _, d := range l.Changes {
				if field := map[string]*string{"email": &a.Email, "first_name": &a.First, "last_name": &a.Last}[d.Field]; field != nil {
					*field = d.To
				}
			}
			a.Owner = l.PersonID
			after[l.PrincipalID] = a
		case plan.Move, plan.None:
		}
	}
	return after, stopped
}

// hire is one row of an invented company's roster.
type hire struct{ id, first, last, email, department, start, end string }

type company struct {
	*world
	random *rand.Rand
	staff  []hire
}

func pick[T any](c *company, choices ...T) T { return choices[c.random.IntN(len(choices))] }

func (c *company) date(days int) string { return c.Now().AddDate(0, 0, days).Format(time.DateOnly) }

// recruit adds someone, who may have an account of any quality in the tenant.
func (c *company) recruit() {
	n := len(c.staff)
	h := hire{
		id: fmt.Sprint("E", n), first: pick(c, "Ada", "Bo", "Cem", "Dara", "Emil"), last: fmt.Sprint("Roe", string(rune('a'+n/26)), string(rune('a'+n%26))),
		department: pick(c, "IT", "IT", "IT", "Sales"), start: pick(c, "2020-01-06", "2020-01-06", c.date(2)), end: pick(c, "", "", "", "", "2026-06-30", c.date(3)),
	}
	h.email = strings.ToLower(h.last) + "@corp.example"
	if h.end == "2026-06-30" {
		h.start = "2020-01-06"
	}
	login := strings.ToLower(h.last)
	switch c.random.IntN(12) {
	case 0, 1, 2, 3:
		c.addAs(h.first, h.last, login, h.email)
	case 4:
		c.addAs(h.first, "Maiden", login, h.email)
	case 5:
		c.addAs("Someone", "Else", login, h.email)
	case 6:
		c.addAs(h.first, h.last, login, h.email)
		c.addAs(h.first, h.last, login+"2", h.email)
	case 7:
		c.addAs(h.first, h.last, "adm-"+login, h.email)
	case 8:
		c.addAs("Other", "Person", h.email, "other."+h.email)
	}
	c.staff = append(c.staff, h)
}

// change makes a month's changes, some of them mistakes, and returns them as events too.
func (c *company) change() (events []event.Event) {
	for i := range c.staff {
		h := &c.staff[i]
		switch c.random.IntN(22) {
		case 0, 1:
			h.last += "x"
			events = append(events, move(event.Person{ID: h.id, LastName: h.last}))
		case 2:
			h.email = "new." + h.email
			events = append(events, on(pick(c, "", c.date(2)), move(event.Person{ID: h.id, Email: h.email})))
		case 3, 4:
			h.end = pick(c, c.date(-1), c.date(2), c.date(3))
			events = append(events, on(h.end, leave(h.id, h.email)))
		case 5:
			h.department = either(h.department == "IT", "Sales", "IT")
		case 6, 9:
			h.first, h.last, h.email = "Zed", "Stranger"+h.id, "zed"+h.id+"@corp.example"
			events = append(events, move(event.Person{ID: h.id, FirstName: h.first, LastName: h.last, Email: h.email}))
		case 10, 11:
			events = append(events, event.Event{Type: event.Offboard, Person: event.Person{ID: h.id, FirstName: "Zed", LastName: "Stranger"}})
		case 7:
			h.start, h.end = c.date(pick(c, 0, 2)), ""
			events = append(events, on(h.start, event.Event{Type: event.Onboard, Person: event.Person{ID: h.id, FirstName: h.first, LastName: h.last, Email: h.email}}))
		case 8:
			if r := must(c.Ledger().Get(c.t.Context(), h.id))(c.t); r.Account != nil {
				c.ok(c.Ledger().Link(c.t.Context(), h.id, ledger.Link{User: c.addAs(h.first, "Admin", fmt.Sprint("root", c.random.Uint32()), ""), Further: true}, "sam"))
			}
		}
	}
	for range 3 {
		c.recruit()
		h := c.staff[len(c.staff)-1]
		events = append(events, on(h.start, event.Event{Type: event.Onboard, Person: event.Person{ID: h.id, FirstName: h.first, LastName: h.last, Email: h.email}}))
	}
	return events
}

func (c *company) roster() string {
	text := rosterHeader
	for _, h := range c.staff {
		text += strings.Join([]string{h.id, h.first, h.last, h.email, h.department, h.start, h.end, ""}, ",") + "\n"
	}
	return text
}

// stops returns who has met a review or a refusal since the given dead letters were read.
func (c *company) stops(known []dlq.Letter, failedRows map[string]string) map[string]bool {
	stopped := map[string]bool{}
	for _, v := range c.reviews() {
		for _, one := range v.Cases() {
			stopped["review "+one.PersonID] = true
		}
	}
	for _, l := range must(dlq.Open(c.Stack).List(c.t.Context()))(c.t) {
		if !slices.ContainsFunc(known, func(k dlq.Letter) bool { return k.ID == l.ID }) {
			stopped["refuse "+l.PersonID] = true
		}
	}
	for id, result := range failedRows {
		if strings.HasPrefix(result, "error") {
			stopped["refuse "+id] = true
		}
	}
	return stopped
}

// holdTo applies what p was planned for, and compares at once and when all dates have passed.
func (c *company) holdTo(p plan.Plan, apply func() map[string]string, seen map[plan.Action]int) {
	before, letters, open := c.accounts(), must(dlq.Open(c.Stack).List(c.t.Context()))(c.t), c.stops(nil, nil)
	report := apply()
	for _, wait := range []time.Duration{10 * time.Minute, 5 * day} {
		c.pass(wait)
		want, wantStopped := followed(before, p, c.Now())
		got := c.accounts()
		// Someone who leaves may or may not get what their update in the same read would bring first.
		racing := func(personID string) bool {
			return strings.Contains(report[personID], "; new ") && !strings.HasPrefix(report[personID], "joiner")
		}
		maps.DeleteFunc(want, func(login string, a account) bool {
			return racing(a.Owner) && before[login] == account{} && got[login] == account{}
		})
		c.equal(fmt.Sprint("the accounts after ", wait), got, want)
		stopped := c.stops(letters, report)
		// An earlier review may go on unmentioned, and a planned one may end with the person's leave.
		maps.DeleteFunc(stopped, func(key string, _ bool) bool {
			return strings.HasPrefix(key, "review") && open[key] && !wantStopped[key]
		})
		maps.DeleteFunc(wantStopped, func(key string, _ bool) bool {
			return wait > time.Hour && strings.HasPrefix(key, "review") && !stopped[key]
		})
		maps.DeleteFunc(wantStopped, func(key string, _ bool) bool { return !stopped[key] && racing(strings.TrimPrefix(key, "refuse ")) })
		c.equal(fmt.Sprint("the reviews and refusals after ", wait), stopped, wantStopped)
	}
	for _, l := range p.Lines {
		seen[l.Action]++
	}
}

func TestApplyingGivesWhatWasPlanned(t *testing.T) {
	t.Parallel()
	seen := map[plan.Action]int{}
	for seed := range uint64(*planSeeds) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			c := &company{random: rand.New(rand.NewPCG(seed, 12))}
			c.world = start(t, with(stack.Parameters{
				Scope: itOnly, ProtectedLogins: "adm-*", RemovalLimit: "100", RemovalDelayHours: pick(c, "0", "0", "12"), MatchOn: pick(c, "", "", "", "address"),
			}))
			for range 14 {
				c.recruit()
			}
			for round := 0; round < 3 && !t.Failed(); round++ {
				var events []event.Event
				if round > 0 {
					events = c.change()
				}
				if round == 1 {
					c.holdTo(c.planEvents(events...), func() map[string]string { c.send(events...); return nil }, seen)
				} else {
					c.holdTo(c.planRoster(c.roster()), func() map[string]string { return c.upload(c.roster()) }, seen)
				}
			}
		})
	}
	if t.Log(seen); len(seen) < 7 && flag.Lookup("test.run").Value.String() == "" {
		t.Errorf("the plans had only these actions: %v", seen)
	}
}

func TestAPlanWritesNothingAndWarnsOfTheLimit(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{RemovalLimit: "5"}))
	w.send(crowd(8, joiner)...)
	w.send(crowd(2, leaver)...)
	tenant := w.Portal.Users()
	p := w.planEvents(crowd(8, leaver)...)
	w.equal("the totals", p.Totals(), "6 to delete, 0 to review, 0 refused, 0 to link, 0 to change, 0 to create, 2 unchanged")
	w.equal("the tenant", w.Portal.Users(), tenant)
	w.wantHistory("P007", history.Created)

	w.send(crowd(8, leaver)...)
	w.equal("held", must(w.Ledger().HeldCount(t.Context()))(t), p.Overflow.Held)
}

func TestAPlanOfTheHRSystemIsIntakesReadAndAppliesNothing(t *testing.T) {
	t.Parallel()
	eachVendor(t, func(v *vendor) {
		v.contains("the error of a read of nobody", v.preview().Error, "nobody")

		v.addAs("Gus", "Gone", "gone", "gus.gone@corp.example")
		v.put(inesInHR(), employee{id: "2", first: "Gus", last: "Gone", department: "IT", start: "2019-01-07", end: "2025-06-30", inactive: true})
		read, f := v.preview(), v.forecast()
		f.Apply("", must(intake.NewPlanner(f, v.Env(io.Discard).Settings()).Plan(v.t.Context(), read.Source, f.Next(), read.Records()))(v.t))
		want, _ := followed(v.accounts(), f.Plan(), v.Now())
		v.wantLogins("gone")
		v.ok(v.nightly())
		v.equal("the accounts", v.accounts(), want)
		v.wantLogins(inesLogin)
		v.wantDead()
	})
}

// preview is the read that "plan --hr" asks for.
func (v *vendor) preview() *intake.Preview {
	fetch := must(plan.RequestPreview(v.t.Context(), v.Stack))(v.t)
	v.equal("the read before intake has run", must(fetch(v.t.Context()))(v.t) == nil, true)
	v.pass(0)
	return must(fetch(v.t.Context()))(v.t)
}
