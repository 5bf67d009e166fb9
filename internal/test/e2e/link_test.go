package e2e_test

import (
	"strings"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/rule/history"
	leaves "github.com/helixprov/helixprov/internal/rule/leaver"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
	"github.com/helixprov/helixprov/pkg/helix/helixtest"
)

// link does what the command does, and lets the stack settle.
func (w *world) link(personID string, user helix.User, further bool) {
	w.t.Helper()
	var from lifecycle.Record
	if owner := must(w.Ledger().Owner(w.t.Context(), user.ID))(w.t); owner != "" {
		from = w.record(owner)
	}
	w.ok(must(operate.NewLinking(w.record(personID), from, user, further, w.Now()))(w.t).Make(w.t.Context(), w.Ledger(), "sam"))
	w.pass(time.Minute)
}

func (w *world) findings() []string {
	return w.audit("{}").rows("findings.csv", "finding", "person_id")
}

func TestAFurtherAccountIsNeverUpdatedAndEachDeletionCounts(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{RemovalLimit: "2"}))
	w.send(ines())
	admin := w.addAs("Admin", "Account", "adm-1", inesLogin)
	w.link("E1", admin, true)
	w.link("E1", w.add("adm-2", ""), true)
	w.send(move(event.Person{ID: "E1", LastName: "Berg"}))
	w.equal("the further account", w.user("adm-1"), admin)
	w.equal("findings", w.findings(), []string{})
	w.equal("whether an item has a newer format", w.newerItems() > 0, true)

	w.send(leaver("E1"))
	w.wantLogins("adm-2")
	w.equal("findings", w.findings(), []string{"leaver_present|E1"})
	w.decide("E1", lifecycle.Approved)
	w.pass(time.Minute)
	w.wantLogins()
	w.equal("items of a newer format", w.newerItems(), 0)

	w.send(ines())
	w.wantLogins(inesLogin)
	w.wantDead()
}

func TestAFurtherAccountOutlivesNeitherAFaultNorTheScope(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{Scope: itOnly}))
	w.upload(rosterHeader + "E1,Ines,Faber," + inesLogin + ",IT,2020-01-06,,Active\n")
	w.link("E1", w.add("adm-1", ""), true)
	w.link("E1", w.add("adm-2", ""), true)
	w.failHelix(helixtest.OpDelete, helixtest.Fault{}, helixtest.BadGateway(), helixtest.BadGateway(), helixtest.BadGateway(), helixtest.BadGateway())
	w.upload(rosterHeader + "E1,Ines,Faber," + inesLogin + ",Sales,2020-01-06,,Active\n")
	w.pass(2 * time.Hour)
	w.wantLogins()
	w.wantHistory("E1", history.Created, history.Linked, history.Linked, history.Deleted, history.Deleted, history.Deleted)
}

func TestAChangeOfHRSystemsLeavesNothingOfTheOldIDs(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{Scope: itOnly}))
	row := func(id, end string) string {
		return rosterHeader + id + ",Ines,Faber," + inesLogin + ",IT,2020-01-06," + end + ",\n"
	}
	w.upload(row("old", ""))
	w.link("old", w.add("adm-ines", ""), true)
	user := w.user(inesLogin)
	w.link("new", user, false)
	w.upload(row("new", ""))
	w.Advance(time.Hour)
	w.upload(row("old", "")) // the old system sends once more,
	w.Advance(time.Hour)
	w.upload(row("old", "2027-02-28")) // and is then wound up
	w.equal("the account", w.user(inesLogin), user)
	w.wantLogins("adm-ines", inesLogin)
	w.equal("findings", w.findings(), []string{})
	w.equal("leavers", must(operate.Leavers(t.Context(), w.Ledger(), time.Time{}, w.Now(), w.Now(), time.UTC))(t), []leaves.Leaver{})
	w.wantReviews()
	w.wantDead()

	w.upload(strings.Replace(row("new", ""), ",IT,", ",Sales,", 1))
	w.wantLogins()
}

func TestAMistypedIDCanBeTakenBack(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	w.send(ines())
	w.send(on("2027-03-05", leaver("E1")))
	user := w.user(inesLogin)
	w.link("E11", user, false)
	w.equal("the earlier id", must(operate.EarlierID(t.Context(), w.Ledger(), "E11", user.ID))(t).ID, "E1")
	w.link("E1", user, false)
	w.equal("findings", w.findings(), []string{})
	w.until("2027-03-06T00:05:00Z")
	w.wantLogins()

	w.send(join("E11", "Sam", "Okoro"))
	w.wantLogins("sam.okoro@corp.example")
	w.wantDead()
}

func TestALinkToAMistypedIDDeletesNothing(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	w.link("E5", w.addAs("Tomas", "Novak", "tnovak", "t.novak@old.example"), false)
	w.link("E6", w.addAs("Rae", "Chen", "rchen", "rae@corp.example"), false)
	w.upload(rosterHeader + "E5,Gus,Weiss,gus@corp.example,IT,2017-03-06,2025-06-30,\n")
	w.wantReviews(lifecycle.IdentityChange)
	w.wantLogins("rchen", "tnovak")
	w.Advance(2 * day)
	w.equal("findings", w.findings(), []string{"leaver_present|E5", "open_review|E5", "unmanaged|E6"})
}
