package listing_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"strconv"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/helixprov/helixprov/internal/tenant/listing"
	"github.com/helixprov/helixprov/pkg/helix"
	"github.com/helixprov/helixprov/pkg/helix/helixtest"
)

const (
	pageSize = 100
	long     = 130 * pageSize
)

// portal answers calls in a random order, which a server on loopback would not.
type portal struct {
	before    func(p *portal, paging helix.Paging) error // runs ahead of each answer
	fixedSize bool

	mu                sync.Mutex
	random            *rand.Rand
	users             []helix.User // oldest first
	made              int
	calls, busy, peak int
}

func newPortal(users int, seed uint64) *portal {
	p := &portal{random: rand.New(rand.NewPCG(seed, 0))}
	p.create(users)
	return p
}

func (p *portal) create(n int) {
	for range n {
		p.made++
		p.users = append(p.users, helix.User{ID: strconv.Itoa(p.made), CreatedDateTime: time.Unix(int64(p.made), 0).UTC().Format(time.RFC3339)})
	}
}

func (p *portal) remove(n int) {
	i := p.random.IntN(len(p.users) - n)
	p.users = slices.Delete(p.users, i, i+n)
}

func (p *portal) SearchPage(_ context.Context, paging helix.Paging, _ ...helix.Filter) (helix.Page, error) {
	p.mu.Lock()
	p.calls, p.busy, p.peak = p.calls+1, p.busy+1, max(p.peak, p.busy+1)
	delay := time.Duration(1 + p.random.IntN(1e9))
	p.mu.Unlock()
	time.Sleep(delay)
	p.mu.Lock()
	defer p.mu.Unlock()
	p.busy--
	if p.before != nil {
		if err := p.before(p, paging); err != nil {
			return helix.Page{}, err
		}
	}
	size, total := min(paging.Size, pageSize), len(p.users)
	if p.fixedSize {
		size = pageSize
	}
	page := helix.Page{Size: size, Pages: (total + size - 1) / size, Total: total}
	for i := paging.Page * size; i < min((paging.Page+1)*size, total); i++ {
		if paging.Descending {
			page.Users = append(page.Users, p.users[total-1-i])
		} else {
			page.Users = append(page.Users, p.users[i])
		}
	}
	return page, nil
}

// readAll fails unless everyone who was there throughout is visited, and nobody twice.
func readAll(t *testing.T, p *portal) (visited []helix.User) {
	t.Helper()
	early, visits := p.made, map[string]int{}
	err := listing.Read(t.Context(), p, nil, func(u helix.User) error {
		visits[u.ID]++
		visited = append(visited, u)
		return nil
	})
	if err != nil || len(visits) != len(visited) {
		t.Fatalf("%d visits to %d users: %v", len(visited), len(visits), err)
	}
	for _, u := range p.users {
		if n, _ := strconv.Atoi(u.ID); n <= early && visits[u.ID] == 0 {
			t.Fatalf("user %s was missed", u.ID)
		}
	}
	return visited
}

func TestOnlyALongListIsReadSeveralPagesAtATime(t *testing.T) {
	for users, want := range map[int]struct{ peak, calls int }{0: {1, 1}, 120 * pageSize: {1, 120}, long: {listing.Concurrency, 150}} {
		synctest.Test(t, func(t *testing.T) {
			p := newPortal(users, 1)
			if !listing.Descending(readAll(t, p)) || p.peak != want.peak || p.calls > want.calls {
				t.Errorf("%d users took %d calls, %d at a time, or were out of order", users, p.calls, p.peak)
			}
		})
	}
}

func TestNobodyIsMissedWhileTheTenantShifts(t *testing.T) {
	for name, change := range map[string]func(*portal){
		"creations":               func(p *portal) { p.create(9) },
		"deletions":               func(p *portal) { p.remove(3) },
		"both, at the same total": func(p *portal) { p.create(7); p.remove(7) },
		"more than a page at once": func(p *portal) {
			if p.calls%10 == 0 {
				p.remove(2 * pageSize)
			}
		},
	} {
		t.Run(name, func(t *testing.T) {
			for seed := range uint64(4) {
				synctest.Test(t, func(t *testing.T) {
					p := newPortal(long, seed)
					p.before = func(p *portal, _ helix.Paging) error {
						if p.random.IntN(3) == 0 {
							change(p)
						}
						return nil
					}
					readAll(t, p)
				})
			}
		})
	}
}

func TestALongListIsReadWhateverSizesAndOrdersPortalTakes(t *testing.T) {
	refuse := func(refused func(helix.Paging) bool) func(*portal, helix.Paging) error {
		return func(_ *portal, paging helix.Paging) error {
			if refused(paging) {
				return helix.ErrRejected
			}
			return nil
		}
	}
	for name, adjust := range map[string]func(*portal){
		"size ignored":      func(p *portal) { p.fixedSize = true },
		"odd sizes refused": func(p *portal) { p.before = refuse(func(g helix.Paging) bool { return g.Size%pageSize != 0 }) },
		"order refused":     func(p *portal) { p.before = refuse(func(g helix.Paging) bool { return g.Descending }) },
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				p := newPortal(long, 1)
				adjust(p)
				readAll(t, p)
			})
		})
	}
}

// errorOf returns the client's error for a fault.
func errorOf(t *testing.T, fault helixtest.Fault) error {
	t.Helper()
	server := helixtest.NewServer(helixtest.Config{Mode: helixtest.Mode{Outage: fault}})
	defer server.Close()
	server.SetDown(true)
	client, err := helix.New(helix.Config{URL: server.URL, Credentials: helix.Static(server.Credentials())})
	if err == nil {
		_, err = client.SearchPage(t.Context(), helix.Paging{})
	}
	return err
}

func TestALongListOutlastsHiccupsAndThrottlingButNotAnOutage(t *testing.T) {
	for name, c := range map[string]struct {
		fault helixtest.Fault
		when  func(*portal) bool
		want  error
	}{
		"hiccups":            {helixtest.BadGateway(), func(p *portal) bool { return p.calls%40 == 0 }, nil},
		"one call at a time": {helixtest.Throttled(time.Second), func(p *portal) bool { return p.busy > 0 }, nil},
		"a long wait":        {helixtest.Throttled(time.Minute), func(p *portal) bool { return p.calls > 1 }, helix.ErrUnavailable},
		"an outage":          {helixtest.Maintenance(), func(p *portal) bool { return p.calls > 1 }, helix.ErrUnavailable},
	} {
		t.Run(name, func(t *testing.T) {
			fault := errorOf(t, c.fault)
			synctest.Test(t, func(t *testing.T) {
				p := newPortal(long, 1)
				p.before = func(p *portal, _ helix.Paging) error {
					if c.when(p) {
						return fault
					}
					return nil
				}
				if c.want == nil {
					readAll(t, p)
				} else if err := listing.Read(t.Context(), p, nil, func(helix.User) error { return nil }); !errors.Is(err, c.want) || p.calls > 9 {
					t.Errorf("after %d calls: %v", p.calls, err)
				}
			})
		})
	}
}

func TestAFailureEndsALongListingAndAllItsCalls(t *testing.T) {
	failure := errors.New("no room")
	for _, inVisit := range []bool{false, true} {
		synctest.Test(t, func(t *testing.T) {
			p := newPortal(long, 1)
			p.before = func(_ *portal, paging helix.Paging) error {
				if !inVisit && paging.Page > 50 {
					return failure
				}
				return nil
			}
			err := listing.Read(t.Context(), p, nil, func(u helix.User) error {
				if inVisit && u.ID == "5000" {
					return failure
				}
				return nil
			})
			if !errors.Is(err, failure) || p.busy != 0 {
				t.Errorf("got %v, with %d calls under way", err, p.busy)
			}
		})
	}
}

func TestIDsThatOnlyLookAlikeAreDifferentUsers(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p, visits := newPortal(0, 1), 0
		for _, id := range []string{"7", "07", "+7", "4100", "a7", "99999999999999999999", "99999999999999999998", "7", "a7"} {
			p.users = append(p.users, helix.User{ID: id})
		}
		err := listing.Read(t.Context(), p, nil, func(helix.User) error { visits++; return nil })
		if visits != 7 || !errors.Is(err, listing.ErrUnsettled) {
			t.Errorf("%d visits: %v", visits, err)
		}
	})
}
