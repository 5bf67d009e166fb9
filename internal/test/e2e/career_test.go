package e2e_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/rule/engine"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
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
