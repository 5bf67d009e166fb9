package e2e_test

import (
	"context"
	"fmt"
	"sync"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/rule/engine"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix/helixtest"
)

func TestEachFunctionAdoptsByAddressAndLeavesLookAlikesAlone(t *testing.T) {
	t.Parallel()
	eachMode(t, stack.Parameters{}, func(w *world, mode helixtest.Mode) {
		w.addAs("INES", "FABER", "joiner", "Ines.Faber@Corp.Example")
		w.addAs("Mo", "Old-New", "mover", "MOVER@corp.example")
		w.add("leaver", "Lee@corp.example")
		alike := []any{w.add("a1", "klee@corp.example"), w.add("a2", "lee@corp.example.org"), w.add("a3", "xines.faber@corp.example")}

		w.send(ines(), move(event.Person{ID: "E2", Email: "mover@corp.example", FirstName: "Mo", LastName: "New"}), leave("E3", "lee@corp.example"))
		w.wantLogins("a1", "a2", "a3", "joiner", "mover")
		w.equal("look-alikes", []any{w.user("a1"), w.user("a2"), w.user("a3")}, alike)
		w.wantHistory("E3", history.Adopted, history.Deleted)
		if !mode.ForbidPatch {
			w.equal("names", []string{w.user("joiner").LastName, w.user("mover").LastName}, []string{"Faber", "New"})
		}
	})
}

func TestAdoptionSeesAnAccountMadeByHandSinceTheLastListing(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	for i := range 1500 {
		w.add(fmt.Sprint("user", i), fmt.Sprintf("user%d@corp.example", i))
	}
	w.send(joiner("P1"))
	w.pass(time.Second)
	w.addNew("by-hand", "INES.FABER@corp.example")
	searches := w.Portal.Calls(helixtest.OpSearch)
	e := join("E1", "New", "Name")
	e.Person.Email = inesLogin
	w.send(e)
	w.equal("outcome", []any{w.last().Result, w.last().User.PrincipalID}, []any{engine.Adopted, "by-hand"})
	w.equal("pages read", w.Portal.Calls(helixtest.OpSearch)-searches, 1)
}

func TestALeaverIsNotDeclaredWithoutAccountOnAPartialListing(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{Portal: helixtest.Config{Mode: helixtest.Mode{MaxPageSize: 2}}})
	for _, login := range []string{"lee", "b", "c", "d", "e"} {
		w.add(login, login+"@corp.example")
	}
	w.failHelix(helixtest.OpSearch, helixtest.Fault{}, helixtest.Maintenance())
	w.send(leave("E1", "lee@corp.example"))
	w.equal("result", w.last().Result, engine.Retrying)
	w.pass(time.Minute)
	w.wantLogins("b", "c", "d", "e")
}

func TestNamesakesInOneBatchAreNumbered(t *testing.T) {
	t.Parallel()
	eachMode(t, stack.Parameters{LoginPattern: "{f}{last}"}, func(w *world, _ helixtest.Mode) {
		w.add("JMuller", "first@corp.example")
		w.send(crowd(7, func(id string) event.Event {
			e := join(id, "Jörg", "Müller")
			e.Person.Email = id + "@corp.example"
			return e
		})...)
		w.pass(time.Hour)
		w.wantLogins("JMuller", "jmuller2", "jmuller3", "jmuller4", "jmuller5", "jmuller6", "jmuller7", "jmuller8")
		w.wantDead()
	})
}

func TestTwoPeopleWithOneAddressGetOneAccountAndOneConflict(t *testing.T) {
	t.Parallel()
	eachMode(t, stack.Parameters{LoginPattern: "{id}"}, func(w *world, _ helixtest.Mode) {
		w.send(join("E1", "Ines", "Faber"), join("E2", "Ines", "Faber"))
		w.pass(time.Hour)
		w.equal("accounts", len(w.logins()), 1)
		w.wantDead(refusal.Conflict)
	})
}

func TestAnAccountThatIsDeletedWhileBeingAdoptedIsNotLinked(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	w.send(ines())
	var once sync.Once
	w.onAWS(func(_ context.Context, c awsCall) error {
		if c.function == "onboard" && c.op == "GetItem" { // it has read the account, and asks whose it is
			once.Do(func() {
				w.enqueue(leave("E1", ""))
				must(w.Drain(t.Context()))(t)
			})
		}
		return nil
	})
	w.send(join("E2", "Ines", "Faber"))
	w.pass(time.Minute)
	w.wantHistory("E2", history.Created)
	w.wantLogins(inesLogin)
}
