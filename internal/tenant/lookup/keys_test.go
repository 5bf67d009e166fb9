package lookup_test

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/helixprov/helixprov/internal/tenant/lookup"
	"github.com/helixprov/helixprov/pkg/helix"
)

func TestLookUpsAgreeWithAPlainList(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	id := func() string { return fmt.Sprint(pick("", "0", "u-", "92233720368547758"), random.IntN(40)) }
	login := func() string { return pick("", fmt.Sprint(pick("ÅSA", "åsa"), random.IntN(60))) }
	address := func() string {
		return pick("", "ann", "ANN", "bo", fmt.Sprint("p", random.IntN(40))) + pick("", "@", "@a.example", "@A.example", "@b.example")
	}
	mailbox := func(address string) string { return strings.Split(address, "@")[0] }

	index := lookup.New(nil, nil)
	var list []helix.User
	those := func(has func(helix.User) bool) (ids []string) {
		for _, u := range list {
			if has(u) {
				ids = append(ids, u.ID)
			}
		}
		return ids
	}
	for range 5000 {
		u := helix.User{ID: id(), PrincipalID: login(), Email: address()}
		if len(list) > 0 && random.IntN(4) == 0 {
			u = list[random.IntN(len(list))]
		}
		list = slices.DeleteFunc(list, func(other helix.User) bool { return other.ID == u.ID })
		if random.IntN(5) == 0 {
			index.Forget(u.ID)
		} else {
			index.Note(u)
			for i := range list {
				if strings.EqualFold(list[i].PrincipalID, u.PrincipalID) {
					list[i].PrincipalID = "" // a login has one holder
				}
			}
			list = append(list, u)
		}

		a, l := address(), login()
		got := fmt.Sprint(index.ByAddress(a), index.ByMailbox(a), []string{index.ByLogin(l)})
		want := fmt.Sprint(
			those(func(u helix.User) bool { return a != "" && strings.EqualFold(u.Email, a) }),
			those(func(u helix.User) bool {
				return a != "" && u.Email != "" && strings.EqualFold(mailbox(u.Email), mailbox(a))
			}),
			those(func(u helix.User) bool { return l != "" && strings.EqualFold(u.PrincipalID, l) }))
		if got != want {
			t.Fatalf("%q and %q find %s, want %s", a, l, got, want)
		}
	}
}

func TestAnAccountTakesUnder64Bytes(t *testing.T) {
	const accounts = 50_000
	heap := func() int64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	before, index := heap(), lookup.New(nil, nil)
	for i := range accounts {
		address := fmt.Sprintf("someone.with.a.long.name%d@corp.example", i)
		index.Note(helix.User{ID: fmt.Sprint(100_000_000_000_000 + i), PrincipalID: address, Email: address})
	}
	if each := (heap() - before) / accounts; each >= 64 {
		t.Errorf("an account takes %d bytes", each)
	}
	runtime.KeepAlive(index)
}
