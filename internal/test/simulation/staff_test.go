package simulation_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"time"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/pkg/event"
)

// The sources that tell of a member.
const (
	byEvents = "events"
	byRoster = "roster"
	byScim   = "scim"
)

var never = epoch.AddDate(10, 0, 0)

// member is the truth about someone whose source is always right.
type member struct {
	*assignment
	source string
	ids    []string // all that they have had
	hired  time.Time
	away   []span // in which they are to have no account

	dismissed, forgotten time.Time

	// unknown says that a request to end their access met a 404, which raises an alarm.
	unknown bool
}

func (m *member) awayAt(t time.Time) bool {
	return !m.dismissed.IsZero() && !m.dismissed.After(t) || slices.ContainsFunc(m.away, func(s span) bool { return !s.from.After(t) && t.Before(s.until) })
}

// leave returns the one that no return follows, or nil.
func (m *member) leave() *span {
	if n := len(m.away); n > 0 && m.away[n-1].until.Equal(never) {
		return &m.away[n-1]
	}
	return nil
}

// staff is an office whose people come from events, rosters and an identity provider.
type staff struct {
	*provider
	members []*member
	sent    []event.Event
	audited time.Time
}

func (s *staff) member(personID string) *member {
	i := slices.IndexFunc(s.members, func(m *member) bool { return slices.Contains(m.ids, personID) })
	if i < 0 {
		s.fail(s.humans[0], "nobody has the id %q", personID)
	}
	return s.members[i]
}

func (s *staff) hire(source string) {
	m := &member{assignment: &assignment{human: s.newHuman(), active: true}, source: source, hired: s.Now().Truncate(day).AddDate(0, 0, -1)}
	m.userName, m.ids, s.members = "sso-"+m.id, []string{m.id}, append(s.members, m)
	if source == byScim {
		s.enrol(m)
	} else {
		s.say(m, event.Event{Type: event.Onboard, Person: m.as(m.id)})
	}
	s.tell("%s joins, by %s", m.id, source)
}

// live makes one change in the office, and lets some time pass.
func (s *staff) live() {
	s.act()
	s.pass(pick(s.t, "gap", time.Minute, time.Minute, time.Minute, 5*time.Hour, day))
}

func (s *staff) act() {
	s.Advance(time.Second)
	m := pick(s.t, "who", s.members...)
	moves := []string{"hire", "audit", "attend"}
	switch leave := m.leave(); {
	case !m.forgotten.IsZero() && m.source != byEvents || m.deleted:
	case !m.dismissed.IsZero():
		moves = append(moves, "forget", "forget")
	case leave == nil && !m.awayAt(s.Now()) && m.hired.Before(s.Now()):
		moves = append(moves, "leave", "leave", "give notice", "give notice", "give notice", "marry", "dismiss")
	case leave == nil && m.source == byEvents && m.away[len(m.away)-1].from.After(s.Now()):
		moves = append(moves, "stay", "stay", "stay")
	case leave == nil:
	case leave.from.After(s.Now()):
		moves = append(moves, "stay", "stay", "stay", "postpone", "rehire")
	case m.source == byScim:
		moves = append(moves, "stay", "stay", "stay", "forget", "forget", "delete")
	default:
		moves = append(moves, "rehire", "rehire", "forget", "forget")
	}
	move := pick(s.t, "move", moves...)
	s.tell("%s: %s", m.id, move)
	s.make(m, move)
}

func (s *staff) make(m *member, move string) {
	today, e := s.Now().Truncate(day), event.Event{Type: event.Offboard, Person: event.Person{ID: m.id}}
	switch {
	case move == "hire":
		s.hire(pick(s.t, "source", byEvents, byRoster, byScim))
	case move == "audit":
		s.audit()
	case move == "attend":
		s.answer()
	case move == "dismiss":
		s.dismiss(m, m.id)
	case move == "forget":
		s.forget(m)
	case move == "delete":
		m.deleted = true
		status, _ := s.ask("DELETE /Users/"+m.id, "")
		m.unknown = m.unknown || status == http.StatusNotFound
	case move == "marry":
		m.become(details{m.first, m.last + "-Lind", m.email})
		s.say(m, event.Event{Type: event.Update, Person: m.as(m.id)})
	case move == "stay":
		last := &m.away[len(m.away)-1]
		last.until, m.active, e.Cancel = s.Now(), true, true
		s.say(m, e)
	case move == "rehire" && (m.source == byEvents || m.awayAt(s.Now())): // a roster has one employment for each person
		m.hired = later(m.leave().from, today).AddDate(0, 0, 2)
		m.leave().until, m.forgotten = m.hired, time.Time{}
		s.say(m, event.Event{Type: event.Onboard, EffectiveAt: m.hired.Format(time.RFC3339), Person: m.as(m.id)})
	case move == "postpone":
		m.leave().from = m.leave().from.AddDate(0, 0, 3)
		e.EffectiveAt = m.leave().from.Format(time.RFC3339)
		s.say(m, e)
	case move == "give notice" && m.source != byScim:
		m.away = append(m.away, span{today.AddDate(0, 0, pick(s.t, "days", 2, 5)), never})
		e.EffectiveAt = m.leave().from.Format(time.RFC3339)
		s.say(m, e)
	case move == "leave" && m.hired.Before(today), move == "give notice":
		m.away, m.active = append(m.away, span{s.Now(), never}), false
		s.say(m, e)
	}
}

func later(a, b time.Time) time.Time { return slices.MaxFunc([]time.Time{a, b}, time.Time.Compare) }

// say has a member's source tell of a change. e is what a sender of events would make of it.
func (s *staff) say(m *member, e event.Event) {
	switch m.source {
	case byEvents:
		e.ID, e.OccurredAt = fmt.Sprint("event-", len(s.sent)), s.Now()
		s.sent = append(s.sent, e)
		s.send(e, false)
	case byRoster:
		s.sendRoster()
	default:
		s.push(m)
	}
}

func (s *staff) sendRoster() {
	text := "Employee ID,First Name,Last Name,Work Email,Hire Date,Termination Date\n"
	for _, m := range s.members {
		lastDay := ""
		if leave := m.leave(); leave != nil {
			lastDay = leave.from.AddDate(0, 0, -1).Format(time.DateOnly)
		}
		if m.source == byRoster {
			text += fmt.Sprintf("%s,%s,%s,%s,%s,%s\n", m.id, m.first, m.last, m.email, m.hired.Format(time.DateOnly), lastDay)
		}
	}
	s.counts["files"]++
	s.upload(text)
}

// push sends a user's state. One who is active and not found is created anew.
func (s *staff) push(m *member) {
	switch status, reply := s.ask("PUT /Users/"+m.id, m.resource()); {
	case status == http.StatusOK:
	case status != http.StatusNotFound:
		s.fail(m.human, "the provider gets %d %s", status, reply)
	case m.active:
		s.counts["SCIM users made anew"]++
		s.enrol(m)
		s.tell("%s is %s now", m.ids[len(m.ids)-2], m.id)
	default:
		m.unknown = true
	}
}

// enrol takes the user who has the member's userName, or else creates one.
func (s *staff) enrol(m *member) {
	status, _ := s.ask("POST /Users", m.resource())
	_, reply := s.ask("GET /Users?filter="+url.QueryEscape(fmt.Sprintf("userName eq %q", m.userName)), "")
	var list struct{ Resources []struct{ ID string } }
	if s.ok(json.Unmarshal([]byte(reply), &list)); len(list.Resources) != 1 {
		s.fail(m.human, "the look-up gives %s", reply)
	}
	m.id = list.Resources[0].ID
	if m.ids = append(m.ids, m.id); status == http.StatusConflict {
		s.push(m)
	}
}

// dismiss is "helixprov dismiss", which finds nobody whom the ledger lacks.
func (s *staff) dismiss(m *member, personID string) {
	s.Advance(3 * time.Minute) // past the lease of any worker that died
	r, err := s.Ledger().Get(s.t.Context(), personID)
	if s.ok(err); r.Unmentioned() && len(r.Accounts()) == 0 {
		return
	}
	if m.dismissed.IsZero() {
		m.dismissed = s.Now()
	}
	d, err := operate.PrepareDismissal(s.Stack, r)
	s.ok(err)
	s.ok(d.Foresee(s.t.Context(), nil))
	s.ok(d.Begin(s.t.Context(), "operator"))
	s.counts["dismissals"]++
}

// forget leaves out those whom the identity provider would create again, or has had under two ids.
func (s *staff) forget(m *member) {
	s.pass(3 * time.Minute)
	r, err := s.Ledger().Get(s.t.Context(), m.id)
	if s.ok(err); r.Unmentioned() || ledger.CanForget(r, s.Now()) != nil || len(s.accounts(m.human)) > 0 || m.source == byScim && (m.active || len(m.ids) > 2) {
		return
	}
	s.ok(s.Ledger().Forget(s.t.Context(), m.id, "operator"))
	m.forgotten = s.Now()
	s.counts["people forgotten"]++
}

// answer decides the open reviews truthfully, and reports whether there were any.
func (s *staff) answer() bool {
	open := s.reviews()
	for _, v := range open {
		for _, c := range v.Cases() {
			m := s.member(c.PersonID)
			approve := true
			switch away := m.awayAt(later(s.Now(), c.Left)); {
			case c.Delete && c.PersonID != m.id: // an id that the provider has given up says nothing of them
				approve = away
			case c.Delete, c.Account == nil && !c.Create:
				approve = away || !c.Delete && m.leave() != nil
			case c.Create:
				approve = m.dismissed.IsZero() && (m.leave() == nil || !away)
			}
			s.tell("the operator sees %s of %s, and says %t: %s", v.Kind, c.PersonID, approve, c.Proposed)
			s.decide(v.Kind, c, approve)
		}
	}
	return len(open) > 0
}
