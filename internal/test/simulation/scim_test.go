package simulation_test

import (
	"encoding/json"
	"flag"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"sync"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/pkg/helix/helixtest"
)

var pushes = flag.Int("pushes", 400, "how many changes to draw for identity providers; those of deleted users are left out")

const pushesInARun = 20

// assignment is a human as the identity provider has them.
type assignment struct {
	*human
	userName string
	active   bool
	deleted  bool
	kept     []span // in which no account of theirs may be deleted
}

type span struct{ from, until time.Time }

// provider is a world that is provisioned over SCIM, by a client that is always right.
type provider struct {
	*office
	grace    time.Duration
	assigned []*assignment
}

func TestScimClients(t *testing.T) {
	modes := slices.DeleteFunc(helixtest.Modes(), func(m helixtest.Mode) bool { return m.ForbidPatch })
	simulate(t, modes, (*pushes-1)/pushesInARun+1, func(t *rapid.T, mode helixtest.Mode) tally {
		hours := rapid.SampledFrom([]int{24, 0}).Draw(t, "grace")
		p := &provider{office: &office{world: newWorld(t, mode, epoch, stack.Parameters{ScimGraceHours: fmt.Sprint(hours)})}, grace: time.Duration(hours) * time.Hour}
		defer p.close()
		for range 4 {
			h := p.newHuman()
			if h.login = "sso-" + h.id; chance(t, "has an account", 3) {
				p.addAccount(h, h.login, h.details)
			}
			p.assigned = append(p.assigned, &assignment{human: h, userName: h.login})
			p.create(p.assigned[len(p.assigned)-1])
		}
		for range pushesInARun {
			if gap := rapid.SampledFrom([]time.Duration{-1, 0, time.Minute, 23 * time.Hour, 2 * day}).Draw(t, "gap"); gap >= 0 {
				p.pass(gap)
			}
			p.change(t, p.assigned[rapid.IntRange(0, len(p.assigned)-1).Draw(t, "who")])
		}
		p.pass(day)
		p.faults.stop()
		p.pass(2 * day)
		p.check()
		return p.tally()
	})
}

// ask repeats a request until it has an answer, as both clients do.
func (p *provider) ask(request, body string) (status int, reply string) {
	for {
		status, reply, err := p.AskScim(p.t.Context(), request, body)
		if p.ok(err); status != http.StatusTooManyRequests && status < 500 {
			return status, reply
		}
		p.Advance(time.Second)
	}
}

func (a *assignment) resource() string {
	return fmt.Sprintf(`{"userName":%q,"active":%t,"name":{"givenName":%q,"familyName":%q},"emails":[{"type":"work","value":%q}]}`, a.userName, a.active, a.first, a.last, a.email)
}

func (p *provider) create(a *assignment) {
	p.activate(a)
	p.ask("POST /Users", a.resource()) // a 409 is its own earlier try
	_, reply := p.ask("GET /Users?filter="+url.QueryEscape(fmt.Sprintf("userName eq %q", a.userName)), "")
	var list struct{ Resources []struct{ ID string } }
	if p.ok(json.Unmarshal([]byte(reply), &list)); len(list.Resources) != 1 {
		p.fail(a.human, "the look-up gives %s", reply)
	}
	a.id = list.Resources[0].ID
}

// activate allows for a deletion that was due, and whose worker had already begun.
func (p *provider) activate(a *assignment) {
	a.active, a.kept = true, append(a.kept, span{p.Now().Add(15 * time.Minute), epoch.AddDate(1, 0, 0)})
}

func (p *provider) change(t *rapid.T, a *assignment) {
	if a.deleted {
		return
	}
	p.counts["changes over SCIM"]++
	move := rapid.SampledFrom([]string{"switch", "switch", "switch", "switch", "marry", "readdress", "readdress", "delete"}).Draw(t, "move")
	p.tell("%s: %s", a.id, move)
	operation, returns := "", false
	switch {
	case move == "delete":
		a.active, a.deleted = false, true
		for i, s := range a.kept {
			a.kept[i].until = slices.MinFunc([]time.Time{s.until, p.Now()}, time.Time.Compare)
		}
		p.ask("DELETE /Users/"+a.id, "") // a 404 is its own earlier try
		return
	case move == "switch" && a.active:
		a.active, a.kept[len(a.kept)-1].until = false, p.Now().Add(p.grace)
		operation = `{"op":"Replace","path":"active","value":"False"}`
	case move == "switch":
		a.active, returns, operation = true, true, `{"op":"replace","value":{"active":true}}`
	case move == "marry":
		a.become(details{a.first, familyNames[len(p.story)+len(p.humans)], a.email})
		operation = fmt.Sprintf(`{"op":"Add","path":"name.familyName","value":%q}`, a.last)
	default:
		if a.old.ID != "" { // were it the first to arrive, nothing but the login would point to the old account
			return
		}
		a.become(details{a.first, a.last, fmt.Sprintf("%s%d@corp.example", a.first, len(p.story))})
		operation = fmt.Sprintf(`{"op":"Replace","path":"emails[type eq \"work\"].value","value":%q}`, a.email)
	}
	request, body := "PATCH /Users/"+a.id, `{"Operations":[`+operation+`]}`
	if chance(t, "by PUT", 3) {
		request, body = "PUT /Users/"+a.id, a.resource()
	}
	var workers sync.WaitGroup
	workers.Go(func() { _, _ = p.Drain(t.Context()) })
	status, reply := p.ask(request, body)
	if workers.Wait(); status != http.StatusOK {
		p.fail(a.human, "%s gives %d %s", request, status, reply)
	}
	if returns {
		p.activate(a)
	}
}

func (p *provider) check() {
	p.checkQueuesAreEmpty()
	depth, err := p.Depth(p.t.Context(), p.DeadLetterQueueURL)
	if p.ok(err); depth.Total() > 0 {
		p.fail(p.humans[0], "there are dead letters")
	}
	for _, v := range p.reviews() {
		p.fail(p.find(func(h *human) bool { return h.id == v.PersonID }), "right data opened a review: %s", v.Doubt)
	}
	for _, a := range p.assigned {
		accounts := min(1, len(a.old.ID))
		for _, ch := range p.changes {
			if p.owner(ch.user.ID) != a.human {
				continue
			}
			accounts += map[helixtest.Op]int{helixtest.OpCreate: 1, helixtest.OpDelete: -1}[ch.op]
			early := ch.op == helixtest.OpDelete && slices.ContainsFunc(a.kept, func(s span) bool { return ch.at.After(s.from) && ch.at.Before(s.until) })
			if early || accounts > 1 {
				p.fail(a.human, "lost an account too early, or got a second: %+v", ch)
			}
		}
		if !a.active {
			a.left = p.Now()
		}
	}
	p.checkTenant()
}
