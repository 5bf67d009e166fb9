package lookup

import (
	"slices"
	"strings"

	"github.com/helixprov/helixprov/pkg/helix"
)

// keyMaps hold only what finds an account, to keep a large tenant small.
type keyMaps struct {
	keys      map[string]keys     // by user id
	byMailbox map[string][]string // by the part of the address before the @
	byLogin   map[string]string
}

type keys struct{ address, login string }

func newKeyMaps() keyMaps {
	return keyMaps{keys: map[string]keys{}, byMailbox: map[string][]string{}, byLogin: map[string]string{}}
}

func (x keyMaps) put(u helix.User) {
	k := keys{strings.ToLower(u.Email), strings.ToLower(u.PrincipalID)}
	x.remove(u.ID)
	x.keys[u.ID] = k
	if k.login != "" {
		x.byLogin[k.login] = u.ID
	}
	if k.address != "" {
		x.byMailbox[mailbox(k.address)] = append(x.byMailbox[mailbox(k.address)], u.ID)
	}
}

func (x keyMaps) remove(id string) {
	k, ok := x.keys[id]
	if !ok {
		return
	}
	delete(x.keys, id)
	if x.byLogin[k.login] == id {
		delete(x.byLogin, k.login)
	}
	box := mailbox(k.address)
	x.byMailbox[box] = slices.DeleteFunc(x.byMailbox[box], func(other string) bool { return other == id })
}

func mailbox(address string) string {
	box, _, _ := strings.Cut(address, "@")
	return box
}

// ByAddress returns the ids of the accounts with an address.
func (ix *Index) ByAddress(address string) []string {
	ix.mu.Lock()
	defer ix.mu.Unlock()
	address = strings.ToLower(address)
	return slices.DeleteFunc(slices.Clone(ix.maps.byMailbox[mailbox(address)]), func(id string) bool { return ix.maps.keys[id].address != address })
}

// ByMailbox returns the ids of the accounts with an address, at any domain.
func (ix *Index) ByMailbox(address string) []string {
	ix.mu.Lock()
	defer ix.mu.Unlock()
	return slices.Clone(ix.maps.byMailbox[mailbox(strings.ToLower(address))])
}

// ByLogin returns the id of the account with a login, or "".
func (ix *Index) ByLogin(login string) string {
	ix.mu.Lock()
	defer ix.mu.Unlock()
	return ix.maps.byLogin[strings.ToLower(login)]
}

// Note takes in an account that the caller has read or written.
func (ix *Index) Note(u helix.User) {
	ix.mu.Lock()
	defer ix.mu.Unlock()
	ix.maps.put(u)
}

// Forget drops an account that the caller knows to be gone.
func (ix *Index) Forget(id string) {
	ix.mu.Lock()
	defer ix.mu.Unlock()
	ix.maps.remove(id)
}

func (ix *Index) size() int {
	ix.mu.Lock()
	defer ix.mu.Unlock()
	return len(ix.maps.keys)
}
