package lookup_test

import (
	"context"
	"errors"
	"fmt"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/tenant/listing"
	"github.com/helixprov/helixprov/internal/tenant/lookup"
	"github.com/helixprov/helixprov/pkg/helix"
	"github.com/helixprov/helixprov/pkg/helix/helixtest"
)

type tenant struct {
	*helixtest.Server
	index *lookup.Index
	now   time.Time
	users []helix.User
}

// listed returns a tenant whose index has just been filled.
func listed(t *testing.T, users int) *tenant {
	t.Helper()
	w := &tenant{Server: helixtest.NewServer(helixtest.Config{}), now: time.Now()}
	t.Cleanup(w.Close)
	client, err := helix.New(helix.Config{URL: w.URL, Credentials: helix.Static(w.Credentials())})
	if err != nil {
		t.Fatal(err)
	}
	w.index = lookup.New(client, func() time.Time { return w.now })
	w.add(users)
	w.refresh(t, 0, false)
	return w
}

func (w *tenant) add(n int) {
	for range n {
		name := fmt.Sprint("user", len(w.users))
		w.users = append(w.users, w.Add(helix.User{PrincipalID: name, Email: name + "@corp.example"}))
	}
}

// refresh lets time pass, and returns how many pages a refresh then reads.
func (w *tenant) refresh(t *testing.T, after time.Duration, complete bool) int {
	t.Helper()
	before := w.Calls(helixtest.OpSearch)
	w.now = w.now.Add(after)
	if err := w.index.Refresh(t.Context(), w.now, complete); err != nil {
		t.Fatal(err)
	}
	return w.Calls(helixtest.OpSearch) - before
}

func (w *tenant) wantAll(t *testing.T, users []helix.User) {
	t.Helper()
	for _, u := range users {
		if ids := w.index.ByAddress(u.Email); len(ids) != 1 || ids[0] != u.ID || w.index.ByLogin(u.PrincipalID) != u.ID {
			t.Fatalf("%s is not found by both keys: %v", u.PrincipalID, ids)
		}
	}
}

func TestANewListingHasEditsAndDeletionsByHand(t *testing.T) {
	for name, leaver := range map[string]bool{"after five minutes": false, "at once for a leaver": true} {
		t.Run(name, func(t *testing.T) {
			w := listed(t, 1500)
			gone, edited := w.users[0], w.users[1]
			w.Remove(gone.ID)
			w.users[1].Email = "edited@corp.example"
			w.Add(w.users[1])
			if leaver {
				w.refresh(t, time.Second, true)
			} else {
				w.refresh(t, 5*time.Minute, false)
			}
			w.wantAll(t, w.users[1:])
			if w.index.ByLogin(gone.PrincipalID) != "" || len(w.index.ByMailbox(gone.Email))+len(w.index.ByMailbox(edited.Email)) > 0 {
				t.Error("a deleted account or an old address is still found")
			}
		})
	}
}

func TestAListingThatFailsLosesNobodyAndProvesNothing(t *testing.T) {
	w := listed(t, 1500)
	w.now = w.now.Add(time.Second)
	w.Inject(func(c helixtest.Call) helixtest.Fault {
		if c.Page == 1 {
			return helixtest.BadGateway()
		}
		return helixtest.Fault{}
	})
	if err := w.index.Refresh(t.Context(), w.now, true); err == nil {
		t.Fatal("the listing did not fail")
	}
	w.wantAll(t, w.users)
	w.Inject(nil)
	if pages := w.refresh(t, 0, true); pages != 2 {
		t.Errorf("the next refresh read %d pages", pages)
	}
}

func TestALongListIsNotReadAgainForABurstOfNewUsers(t *testing.T) {
	w := listed(t, (listing.ShortList+1)*listing.PageSize)
	old := len(w.users)
	for _, step := range []struct{ added, pages int }{{10, 1}, {6500, 8}, {0, 1}} {
		w.add(step.added)
		if pages := w.refresh(t, time.Second, false); pages != step.pages {
			t.Errorf("%d new users took %d pages, want %d", step.added, pages, step.pages)
		}
		w.wantAll(t, w.users[old:])
	}
}

type tooLarge struct{ calls int }

func (p *tooLarge) SearchPage(context.Context, helix.Paging, ...helix.Filter) (helix.Page, error) {
	p.calls++
	return helix.Page{Users: []helix.User{{ID: "1"}}, Pages: 1201, Total: lookup.MaxUsers + 1}, nil
}

func TestTooLargeATenantIsRefusedAtItsFirstPage(t *testing.T) {
	var portal tooLarge
	err := lookup.New(&portal, time.Now).Refresh(t.Context(), time.Now(), false)
	if !errors.Is(err, lookup.ErrTooLarge) || portal.calls != 1 {
		t.Errorf("after %d calls: %v", portal.calls, err)
	}
}
