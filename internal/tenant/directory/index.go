package directory

import (
	"slices"
	"strings"

	"github.com/helixprov/helixprov/pkg/helix"
)

// index holds only what finds an account, to keep a large tenant small.
type index struct {
	keys      map[string]keys // by user id
	byAddress map[string][]string
	byLogin   map[string]string
}

type keys struct{ address, login string }

func newIndex() index {
	return index{keys: map[string]keys{}, byAddress: map[string][]string{}, byLogin: map[string]string{}}
}

func (x index) put(u helix.User) {
	k := keys{strings.ToLower(u.Email), strings.ToLower(u.PrincipalID)}
	x.remove(u.ID)
	x.keys[u.ID] = k
	if k.login != "" {
		x.byLogin[k.login] = u.ID
	}
	if k.address != "" {
		x.byAddress[k.address] = append(x.byAddress[k.address], u.ID)
	}
}

func (x index) remove(id string) {
	k, ok := x.keys[id]
	if !ok {
		return
	}
	delete(x.keys, id)
	if x.byLogin[k.login] == id {
		delete(x.byLogin, k.login)
	}
	x.byAddress[k.address] = slices.DeleteFunc(x.byAddress[k.address], func(other string) bool { return other == id })
}

// ByAddress returns the ids of the accounts with an address.
func (d *Directory) ByAddress(address string) []string {
	d.mu.Lock()
	defer d.mu.Unlock()
	return slices.Clone(d.index.byAddress[strings.ToLower(address)])
}

// ByLogin returns the id of the account with a login, or "".
func (d *Directory) ByLogin(login string) string {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.index.byLogin[strings.ToLower(login)]
}

// Note takes in an account that the caller has read or written.
func (d *Directory) Note(u helix.User) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.index.put(u)
}

// Forget drops an account that the caller knows to be gone.
func (d *Directory) Forget(id string) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.index.remove(id)
}

func (d *Directory) size() int {
	d.mu.Lock()
	defer d.mu.Unlock()
	return len(d.index.keys)
}
