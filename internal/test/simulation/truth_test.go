package simulation_test

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/pkg/helix"
	"github.com/helixprov/helixprov/pkg/helix/helixtest"
)

// details are a name and an address, true or not.
type details struct{ first, last, email string }

func detailsOf(u helix.User) details { return details{u.FirstName, u.LastName, u.Email} }

// human is the truth about someone, whatever HR says of them. It is the model
// of the runs in which HR errs.
type human struct {
	details           // as they are now
	former  []details // that were true once
	id      string
	left    time.Time // zero if they stay
	old     helix.User

	// login is what their account must be called, if that is checked.
	login string

	// misread says that a bad file is all that there was to make their account from.
	misread bool
}

func (h *human) had(d details) bool { return d == h.details || slices.Contains(h.former, d) }

func (h *human) become(d details) { h.former, h.details = append(h.former, h.details), d }

func (h *human) goneBy(t time.Time) bool { return !h.left.IsZero() && !h.left.After(t) }

// Each name is used once, since a namesake's address leaves no sign.
var (
	givenNames = strings.Fields(`Ada Bruno Chloe Dmitri Elif Farid Greta Hugo Imani Jonas Keiko Lars Mirela Nuno Olga Pavel Quinn Rosa Sven Tara
		Umar Vera Wanda Xavier Yusuf Zofia Amir Bianca Cyrus Dalia Emil Fiona Gustav Helga Igor Jolene Kofi Leila Marco Noor Otto Priya Ravi Selma Timo Ulla Viktor Wilma`)
	familyNames = strings.Fields(`Okoro Petrov Quist Rossi Sato Tanner Ueda Varga Weber Xiong Yilmaz Zeman Abara Berger Costa Dubois Eriksen Fuchs Garcia Horvat
		Ivanov Jansen Kowal Lindt Moreau Novak Ortiz Pham Rahman Silva Toth Urban Vogel Walsh Young Zander Acar Brandt Cohen Diaz Engel Flores Gupta Haas Iyer Jung Klein Lopez`)
)

// office is a world whose HR department errs.
type office struct {
	*world
	humans []*human
	story  []string // what HR and the operator did
}

func (o *office) newHuman() *human {
	n := len(o.humans)
	h := &human{id: fmt.Sprint("E", n), details: details{first: givenNames[n], last: familyNames[n]}}
	h.email = strings.ToLower(h.first + "." + h.last + "@corp.example")
	o.humans = append(o.humans, h)
	return h
}

// addAccount gives h an account from before the stack.
func (o *office) addAccount(h *human, login string, d details) {
	h.old, h.login = o.Portal.Add(helix.User{PrincipalID: login, Email: d.email, FirstName: d.first, LastName: d.last}), login
}

func (o *office) find(is func(*human) bool) *human {
	for _, h := range slices.Backward(o.humans) { // a reused id means its newest holder
		if is(h) {
			return h
		}
	}
	return nil
}

// owner returns whom an account was made for, whatever has become of it since.
func (o *office) owner(userID string) *human {
	made := slices.IndexFunc(o.changes, func(ch change) bool { return ch.op == helixtest.OpCreate && ch.user.ID == userID })
	return o.find(func(h *human) bool {
		return h.old.ID == userID || made >= 0 && (h.first == o.changes[made].user.FirstName || h.first == o.changes[made].user.LastName)
	})
}

func (o *office) accounts(h *human) []helix.User {
	return slices.DeleteFunc(o.Portal.Users(), func(u helix.User) bool { return o.owner(u.ID) != h })
}

func (o *office) tell(format string, args ...any) {
	o.story = append(o.story, o.Now().Format("Jan 2 15:04:05 ")+fmt.Sprintf(format, args...))
}

func (o *office) fail(h *human, format string, args ...any) {
	o.t.Helper()
	story := slices.Clone(o.story)
	for _, out := range o.outcomes {
		if out.PersonID == h.id {
			story = append(story, fmt.Sprintf("%s %s %s %s %.200s", out.Type, out.EventID, out.Result, out.User.PrincipalID, out.Detail))
		}
	}
	o.t.Fatalf("%s %v: %s\nwith %+v\n%s", h.id, h.details, fmt.Sprintf(format, args...), o.Parameters, strings.Join(story, "\n"))
}

// checkNoHarm looks at every write and every link. The operator approves only
// what is true, so no harm has an approval to excuse it.
func (o *office) checkNoHarm() {
	accounts := map[*human]int{}
	for _, ch := range o.changes {
		h := o.owner(ch.user.ID)
		if h == nil {
			o.t.Fatalf("an account that is nobody's was written: %+v", ch)
		}
		accounts[h] += map[helixtest.Op]int{helixtest.OpCreate: 1, helixtest.OpDelete: -1}[ch.op]
		switch {
		case ch.op == helixtest.OpDelete && !h.goneBy(ch.at):
			o.fail(h, "lost their account at %v, and had not left", ch.at)
		case ch.op != helixtest.OpDelete && !h.had(detailsOf(ch.user)) && !h.misread:
			o.fail(h, "their account was given %v at %v", detailsOf(ch.user), ch.at)
		case accounts[h] > 1, accounts[h] == 1 && h.old.ID != "":
			o.fail(h, "got a second account at %v", ch.at)
		}
	}
	for _, h := range o.humans {
		entries, err := o.Ledger().History(o.t.Context(), h.id)
		o.ok(err)
		for _, e := range entries {
			if e.Action == history.Review {
				o.counts["reviews opened"]++
			}
			if owner := o.owner(e.User().ID); e.Action == history.Adopted && (owner == nil || owner.id != h.id) {
				o.fail(h, "was linked to someone else's account: %+v", e.User())
			}
		}
	}
}

// checkTenant compares the tenant with the truth, which knows nothing of how events arrived.
func (o *office) checkTenant() {
	for _, h := range o.humans {
		switch accounts := o.accounts(h); {
		case !h.left.IsZero() && len(accounts) == 0:
		case !h.left.IsZero() || len(accounts) != 1:
			o.fail(h, "left at %v, and has the accounts %+v", h.left, accounts)
		case detailsOf(accounts[0]) != h.details || h.login != "" && accounts[0].PrincipalID != h.login:
			o.fail(h, "should be %q, and has %v as %q", h.login, detailsOf(accounts[0]), accounts[0].PrincipalID)
		}
	}
}
