package e2e_test

import (
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/rule/engine"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
	"github.com/helixprov/helixprov/internal/tool/stack"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
	"github.com/helixprov/helixprov/pkg/helix/helixtest"
)

const inesLogin = "ines.faber@corp.example"

func TestJoinMoveLeave(t *testing.T) {
	t.Parallel()
	eachMode(t, stack.Parameters{}, func(w *world, mode helixtest.Mode) {
		w.send(ines())
		created := w.user(inesLogin)
		w.equal("new account", []string{created.Email, created.FullName, created.AuthType}, []string{inesLogin, "Ines Faber", "IMS_AUTH"})

		w.send(move(event.Person{ID: "E1", LastName: "Lind", Email: "ines.lind@corp.example"}))
		moved, change := w.user(inesLogin), history.Updated
		if mode.ForbidPatch {
			w.wantDead(refusal.Forbidden)
			w.equal("account after a refused PATCH", moved, created)
			change = history.Refused
		} else {
			w.wantDead()
			w.equal("moved account", []string{moved.ID, moved.Email, moved.FullName}, []string{created.ID, "ines.lind@corp.example", "Ines Lind"})
		}

		w.send(leave("E1", ""))
		w.wantLogins()
		w.wantHistory("E1", history.Created, change, history.Deleted)
		w.equal("queued", w.queued(), 0)
		w.equal("metrics", []int{w.metric("Created"), w.metric("Deleted")}, []int{1, 1})
		w.equal("outcome lines", strings.Count(w.logs.String(), `"outcome"`), 3)
	})
}

// The stories of docs/events.md. A word is the type, the day it is recorded,
// and after > the day it is effective.
func TestStories(t *testing.T) {
	t.Parallel()
	for story, want := range map[string]string{
		"on1 off5":           ".####........",
		"on1>8 off3":         ".............",
		"on1>4 off2>9 on3>6": "......###....",
		"on1 off2>8 on4":     ".#######.....",
		"on1 off2>5 off3>9":  ".########....",
		"on1 off2>4 off6>10": ".###..####...",
		"on1 off2>6 cancel4": ".############",
		"on1 off2>5 on3>9":   ".####....####",
		"on3 off3":           ".............",
	} {
		t.Run(story, func(t *testing.T) {
			w := start(t, sandbox.Config{})
			dayN := func(text string) time.Time { return epoch.Add(time.Duration(must(strconv.Atoi(text))(t)) * day) }
			var got strings.Builder
			for today := range len(want) {
				now := dayN(strconv.Itoa(today))
				w.ok(w.RunUntil(t.Context(), now))
				for word := range strings.FieldsSeq(story) {
					kind := strings.TrimRight(word, "0123456789>")
					recorded, effective, dated := strings.Cut(word[len(kind):], ">")
					e := at(dayN(recorded), leave("E1", inesLogin))
					if e.Cancel = kind == "cancel"; kind == "on" {
						e = at(dayN(recorded), ines())
					}
					if dated {
						e.EffectiveAt = dayN(effective).Format(time.RFC3339)
					}
					if e.OccurredAt.Equal(now) {
						w.enqueue(e)
					}
				}
				w.pass(time.Hour)
				got.WriteByte(".#"[len(w.logins())])
			}
			w.equal("account by day", got.String(), want)
			w.wantDead()
		})
	}
}

func TestDatesTakeEffectInThePersonsZone(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{TimeZone: "America/Los_Angeles"}))
	first := on("2027-03-05", ines())
	first.TimeZone = "Asia/Tokyo"
	w.send(first, on("2027-03-10", move(event.Person{ID: "E1", LastName: "Lind"})), on("2027-03-14", leave("E1", "")))

	for _, step := range []struct{ instant, lastName string }{
		{"2027-03-04T14:59:00Z", ""}, {"2027-03-04T15:00:00Z", "Faber"},
		{"2027-03-10T07:59:00Z", "Faber"}, {"2027-03-10T08:00:00Z", "Lind"},
		{"2027-03-15T06:59:00Z", "Lind"}, {"2027-03-15T07:00:00Z", ""}, // the clocks changed on the last day
	} {
		w.until(step.instant)
		w.equal("last name at "+step.instant, w.user(inesLogin).LastName, step.lastName)
	}
}

func TestRepeatedAndOutdatedEventsCostNoHelixCall(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	joined, moved := at(epoch, ines()), at(epoch.Add(-time.Hour), move(event.Person{ID: "E1", LastName: "Earlier"}))
	w.send(joined)
	calls := w.Portal.Calls()
	w.send(joined, moved, joined)
	w.equal("calls while employed", w.Portal.Calls(), calls)

	left := at(w.Now(), leave("E1", inesLogin))
	w.send(left)
	w.pass(500 * day)
	calls = w.Portal.Calls()
	w.send(joined, left, moved)
	w.equal("calls after leaving", w.Portal.Calls(), calls)
	w.wantLogins()
}

func TestAnUpdateThatOvertakesItsOnboardIsKept(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{LoginPattern: "{f}{last}"}))
	w.send(move(event.Person{ID: "E1", LastName: "Lind"}))
	w.equal("result", w.last().Result, engine.NoAccount)
	w.send(at(epoch.Add(-day), ines()))
	w.equal("full name", w.user("ifaber").FullName, "Ines Lind")
	w.wantDead()
}

func TestOnlyOffboardDeletesAndOnlyOnboardCreates(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	w.send(ines())
	w.send(leave("E1", ""))
	cancel := leave("E1", "")
	cancel.Cancel = true
	w.send(cancel)
	w.equal("who restored it", []any{w.last().Type, w.last().Result}, []any{event.Onboard, engine.Created})
}

func TestALoginCannotChangeAndTheRestStillApplies(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	w.send(ines())
	w.send(move(event.Person{ID: "E1", PrincipalID: "other", AuthType: "LDAP", FirstName: "Inès"}))
	w.equal("first name", w.user(inesLogin).FirstName, "Inès")
	w.contains("notes", strings.Join(w.last().Notes, " "), "principal_id was not applied", "auth_type was not applied")
}

func TestHistorySaysWhichEventWhatBeforeAndWhatAfter(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	w.send(ines())
	change := move(event.Person{ID: "E1", LastName: "Lind"})
	change.ID, change.Source = "evt-2", "hr"
	w.send(change)
	account := w.user(inesLogin)
	w.send(leave("E1", ""))

	entries := w.wantHistory("E1", history.Created, history.Updated, history.Deleted)
	e := entries[1]
	w.equal("update", []string{e.Event.ID, e.Event.Source, e.Before.LastName, e.After.LastName}, []string{"evt-2", "hr", "Faber", "Lind"})
	var whole helix.User
	w.ok(json.Unmarshal(entries[2].Whole, &whole))
	whole.Raw = nil
	w.equal("whole record of the deleted account", whole, account)
}

func TestIdsOfAnyLengthAndShapeStayApart(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	ids := []string{"12345678901234567890123", "12345678901234567890124", `"` + strings.Repeat("x", 3000) + `a"`, `"` + strings.Repeat("x", 3000) + `b"`, `"a#b/../c"`}
	for i, id := range ids {
		w.sendRaw(event.Onboard, fmt.Sprintf(`{"occurred_at":"2027-01-01T00:00:00Z","effective_at":"2027-03-02","person":{"id":%s,"email":"p%d@corp.example","first_name":"P","last_name":"Q"}}`, id, i))
	}
	w.pass(day)
	w.equal("accounts", len(w.logins()), len(ids))
}
