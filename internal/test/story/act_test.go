package story_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/rule/engine"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/source/roster"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

// act is something that HR, an operator or the calendar does.
type act struct {
	title string

	// do changes a world at the act's time, and returns the messages that it sends.
	do   func(s *stage, w *world, at time.Time) []message
	wait time.Duration

	settles  bool // whether workers finish first
	operates bool // whether it is an operator's
	rejects  bool
	mistaken bool // whether what it says is untrue

	names []event.Person    // whom it speaks of, and as what
	truth map[string]truth  // what is so from now on, by person
	crowd map[string]bool   // whose messages are delivered in one order only
	rows  []employee.Record // of a roster
}

// truth is whether someone has left, whatever HR says.
type truth struct {
	told, leaves, rehired bool
	from                  time.Time
}

func (t truth) leftBy(now time.Time) bool { return t.leaves && !t.from.After(now) }

// verbs fill in an act from the words after the verb, and the indented lines below it.
var verbs = map[string]func(a *act, words, block []string) error{
	"roster": readRoster, "request": readRequest,
	"onboard": oneEvent, "update": oneEvent, "offboard": oneEvent, "cancel": oneEvent,
	"account": readAccount, "delete-by-hand": deleteByHand, "wait": readWait,
	"approve": decide(lifecycle.Approved), "reject": decide(lifecycle.Rejected),
	"dismiss": dismiss, "restore": restore, "link": link, "unlink": unlink, "forget": forget,
	"pause": pause(true), "resume": pause(false),
	"hand": hand, "approve-ahead": approveAhead, "not-theirs": notTheirs, "replay": replay,
	"sponsor": readSponsor, "extend": extend, "dismiss-account": dismissAccount, "certify": certify,
	"hr": readHR, "read": readRead, "revoke": revoke, "scim": readScim, "helix": readHelix,
}

var (
	tick       = &act{do: func(_ *stage, w *world, until time.Time) []message { w.now = until; return nil }}
	resumption = &act{do: func(_ *stage, w *world, _ time.Time) []message { w.paused = false; return nil }}
)

const usualHeader = "Employee ID,First Name,Last Name,Work Email,Department,Hire Date,Termination Date"

// readRoster takes the name of its source, if any, and rows, after a header if it is not the usual one. A row whose id is
// a range, such as 10..49, stands for a crowd, with each one's id in the place of #.
func readRoster(a *act, words, block []string) error {
	source := strings.Join(words, " ")
	rows := []string{usualHeader}
	a.crowd = map[string]bool{}
	for _, row := range block {
		id, rest, _ := strings.Cut(row, ",")
		var from, to int
		if strings.Contains(id, " ") {
			rows[0] = row
		} else if n, _ := fmt.Sscanf(id, "%d..%d", &from, &to); n < 2 {
			rows = append(rows, row)
		} else {
			for i := from; i <= to; i++ {
				a.crowd[roster.Qualified(source, strconv.Itoa(i))], rows = true, append(rows, fmt.Sprint(i, ",", strings.ReplaceAll(rest, "#", strconv.Itoa(i))))
			}
		}
	}
	file, err := roster.Read([]byte(strings.Join(rows, "\n")+"\n"), roster.Options{Source: source})
	for _, r := range file.Records {
		a.names = append(a.names, event.Person{ID: r.ID, FirstName: r.FirstName, Email: r.Email})
	}
	a.rows, a.do = file.Records, readingOf(file.Records)
	return err
}

// reading is all that intake's messages about a roster depend on.
type reading struct {
	rows   *[]employee.Record
	at     time.Time
	ledger hash
}

func readingOf(rows []employee.Record) func(*stage, *world, time.Time) []message {
	return func(s *stage, w *world, at time.Time) (messages []message) {
		key := reading{rows: &rows, at: at}
		for _, p := range w.people {
			key.ledger = key.ledger.mix(p.recordHash)
		}
		if messages, known := s.readings[key]; known {
			return messages
		}
		defer func() { s.readings[key] = messages }()
		for _, r := range rows { // a stack refuses a source that it does not list
			must(s.sources.Options(r.Source.Name))
		}
		s.reading = w
		for d := range employee.Telling(must(s.planner.Plan(context.Background(), lifecycle.Roster, at, rows)), at) {
			messages = append(messages, sent(d.PersonID, d.Statement(), at))
		}
		return messages
	}
}

// sent returns a statement as a worker takes it from its queue.
func sent(personID string, s lifecycle.Statement, at time.Time) message {
	var parts []string
	for _, e := range s.Events {
		parts = append(parts, map[bool]string{false: string(e.Type), true: "cancel"}[e.Cancel])
	}
	if s.Position != nil {
		parts = append(parts, "a position")
	}
	if s.Withholding != nil {
		parts = append(parts, "word of a review")
	}
	return message{personID: personID, queue: s.Queue(at), statement: s, name: fmt.Sprintf("the message about %s (%s)", personID, strings.Join(parts, ", "))}
}

func oneEvent(a *act, _, _ []string) error { return readRequest(a, nil, []string{a.title}) }

// readRequest takes events that come together, each as "VERB ID [FIRST [LAST]] [ADDRESS] [KEY=VALUE]...".
func readRequest(a *act, _, block []string) error {
	var events []event.Event
	var earlier []time.Duration
	for _, line := range block {
		words := strings.Fields(line)
		if len(words) < 2 {
			return errors.New("an event needs an id")
		}
		e := event.Event{Type: event.Type(words[0]), Person: event.Person{ID: words[1]}}
		if words[0] == "cancel" {
			e.Type, e.Cancel = event.Offboard, true
		}
		var ago string
		if err := describe(words[2:], &e.Person.FirstName, &e.Person.LastName, &e.Person.Email,
			map[string]*string{"on": &e.EffectiveAt, "zone": &e.TimeZone, "login": &e.Person.PrincipalID, "auth": &e.Person.AuthType, "ago": &ago,
				"manager": &e.Person.Manager, "department": &e.Person.Department, "title": &e.Person.Title}); err != nil {
			return err
		}
		d, err := duration(ago)
		if e.OccurredAt = time.Unix(1e9, 0); errors.Join(err, queue.Check(e, e.OccurredAt)) != nil {
			return errors.Join(err, queue.Check(e, e.OccurredAt))
		}
		events, earlier, a.names = append(events, e), append(earlier, d), append(a.names, e.Person)
	}
	a.do = func(_ *stage, _ *world, at time.Time) (messages []message) {
		byPerson := map[string][]event.Event{}
		for i, e := range events {
			e.OccurredAt = at.Add(time.Duration(i)*time.Microsecond - earlier[i])
			byPerson[e.Person.ID] = append(byPerson[e.Person.ID], e)
		}
		for _, e := range events {
			if id := e.Person.ID; byPerson[id] != nil {
				messages, byPerson[id] = append(messages, sent(id, lifecycle.Statement{Events: byPerson[id]}, at)), nil
			}
		}
		return messages
	}
	return nil
}

// describe reads "[FIRST [LAST]] [ADDRESS] [KEY=VALUE]...", where first= and last= are keys too.
func describe(words []string, first, last, address *string, keys map[string]*string) error {
	keys["first"], keys["last"] = first, last
	for _, word := range words {
		switch key, value, isPair := strings.Cut(word, "="); {
		case isPair && keys[key] != nil:
			*keys[key] = value
		case !isPair && strings.Contains(word, "@"):
			*address = word
		case !isPair && *first == "":
			*first = word
		case !isPair && *last == "":
			*last = word
		default:
			return fmt.Errorf("%q is not understood", word)
		}
	}
	return nil
}

// readAccount puts an account in the tenant, or changes it by hand. A login with a range is a crowd's.
func readAccount(a *act, words, _ []string) error {
	if len(words) == 0 {
		return errors.New("an account needs a login")
	}
	var accounts []account
	from, to := 0, 0
	if n, _ := fmt.Sscanf(words[0], "%d..%d", &from, &to); n == 2 {
		words = words[1:]
	}
	for i := from; i <= to; i++ {
		own := strings.Fields(strings.ReplaceAll(strings.Join(words, " "), "#", strconv.Itoa(i)))
		u := account{User: helix.User{ID: "old " + own[0], PrincipalID: own[0], Status: "ENABLE", Type: helix.Person, CreatedDateTime: "2015-01-01"}}
		if err := describe(own[1:], &u.FirstName, &u.LastName, &u.Email,
			map[string]*string{"of": &u.owner, "status": &u.Status, "made": &u.CreatedDateTime, "type": (*string)(&u.Type)}); err != nil {
			return err
		}
		u.FullName, u.CreatedDateTime = lifecycle.JoinNames(u.User), u.CreatedDateTime+"T00:00:00Z"
		accounts = append(accounts, u)
	}
	a.settles = true
	a.do = func(_ *stage, w *world, _ time.Time) []message {
		for _, u := range accounts {
			if old := w.user(w.ByLogin(u.PrincipalID)); old != nil {
				u.ID, u.CreatedDateTime, u.again = old.ID, old.CreatedDateTime, old.again
			}
			w.putUser(u)
		}
		return nil
	}
	return nil
}

func deleteByHand(a *act, words, _ []string) error {
	return operation(a, words, 1, func(w *world, _ time.Time) { w.dropUser(w.ByLogin(words[0])) })
}

func duration(text string) (time.Duration, error) {
	if days, isDays := strings.CutSuffix(text, "d"); isDays {
		n, err := strconv.Atoi(days)
		return time.Duration(n) * 24 * time.Hour, err
	}
	if text == "" {
		return 0, nil
	}
	return time.ParseDuration(text)
}

// readWait lets time pass. If workers do not finish first, they are that late.
func readWait(a *act, words, _ []string) (err error) {
	a.settles = true
	a.wait, err = duration(strings.Join(words, ""))
	a.do = func(_ *stage, w *world, _ time.Time) []message {
		if !a.settles {
			w.now = w.now.Add(a.wait)
		}
		return nil
	}
	return err
}

// operation makes a an operator's act, which needs so many words.
func operation(a *act, words []string, needed int, do func(*world, time.Time)) error {
	a.settles, a.operates = true, true
	a.do = func(_ *stage, w *world, at time.Time) []message { do(w, at); return nil }
	if len(words) < needed {
		return fmt.Errorf("it needs %d more words", needed-len(words))
	}
	return nil
}

// decide takes people's ids, or none for all. Of a person's two reviews, the step's goes first.
func decide(state lifecycle.ReviewState) func(*act, []string, []string) error {
	return func(a *act, ids, _ []string) error {
		a.rejects = state == lifecycle.Rejected
		return operation(a, ids, 0, func(w *world, at time.Time) {
			for _, p := range w.people {
				var shown []string
				for _, v := range p.Tidy(at).Reviews() {
					shown = append(shown, p.Tidy(at).Proposal(v, at).ID)
				}
				for i := 0; i < len(shown) && (len(ids) == 0 || slices.Contains(ids, p.ID)); i++ {
					r := w.person(p.ID).Tidy(at)
					for _, v := range r.Reviews() {
						if proposal := r.Proposal(v, at); proposal.ID == shown[i] && w.decide(r, v, state, at) {
							if state == lifecycle.Approved && !proposal.Notice {
								w.allow(p.ID, proposal)
							} else if proposal.Link { // they get an account of their own, with the details that were shown
								w.allow(p.ID, lifecycle.Proposal{Person: proposal.Person})
							}
						}
					}
				}
			}
		})
	}
}

func dismiss(a *act, words, _ []string) error {
	return operation(a, words, 1, func(w *world, at time.Time) {
		id := w.idOf(words[0])
		w.store(engine.Amended(w.person(id).Dismiss(at), at))
		w.allow(id, lifecycle.Proposal{Delete: true})
	})
}

// link takes "ID LOGIN", and then "also" for a further account. Like the others, it does nothing where the tool would refuse.
func link(a *act, words, _ []string) error {
	return operation(a, words, 2, func(w *world, at time.Time) {
		r, u, further := w.person(words[0]).Record, w.user(w.ByLogin(words[1])), slices.Contains(words, "also")
		switch {
		case u == nil || w.ownerOf(u.ID) != "" || ledger.CanLink(r, ledger.Link{User: u.User, Further: further}) != nil:
		case further:
			w.store(engine.Amended(r.WithFurther(u.User), at))
		default:
			w.store(engine.Amended(r.Turning(u.ID).Assigned(u.User, at), at))
			w.allowed = w.allowed.without(func(mark string) bool { return mark == barredMark+r.ID })
		}
	})
}

func unlink(a *act, words, _ []string) error {
	return operation(a, words, 2, func(w *world, at time.Time) {
		if r, id := w.person(w.idOf(words[0])).Record, w.ByLogin(words[1]); r.Has(id) && r.Intent == nil {
			w.store(engine.Amended(r.Disown(id, "", at), at))
		}
	})
}

func forget(a *act, words, _ []string) error {
	return operation(a, words, 1, func(w *world, at time.Time) {
		if r := w.person(words[0]).Record; ledger.CanForget(r, at) == nil {
			w.store(engine.Amended(r.Erased(at), at, history.Entry{Action: history.Forgotten}))
		}
	})
}

func pause(paused bool) func(*act, []string, []string) error {
	return func(a *act, words, _ []string) error {
		defer func() { a.operates = false }() // it changes when things happen, and must not change what
		return operation(a, words, 0, func(w *world, _ time.Time) { w.paused = paused })
	}
}
