package lookup

import (
	"slices"

	"github.com/helixprov/helixprov/pkg/helix"
)

// ByAddress returns the ids of the accounts with an address.
func (ix *Index) ByAddress(address string) []string {
	ix.mu.Lock()
	defer ix.mu.Unlock()
	mailbox, domain := ix.table.hashAddress(address)
	rows := slices.Collect(ix.table.find(byMailbox, mailbox))
	return ix.table.ids(slices.DeleteFunc(rows, func(r *row) bool { return r.domain != domain }))
}

// ByMailbox returns the ids of the accounts with an address, at any domain.
func (ix *Index) ByMailbox(address string) []string {
	ix.mu.Lock()
	defer ix.mu.Unlock()
	mailbox, _ := ix.table.hashAddress(address)
	return ix.table.ids(slices.Collect(ix.table.find(byMailbox, mailbox)))
}

// ByLogin returns the id of the account with a login, or "".
func (ix *Index) ByLogin(login string) string {
	ix.mu.Lock()
	defer ix.mu.Unlock()
	if ids := ix.table.ids(slices.Collect(ix.table.find(byLogin, ix.table.hash(login)))); len(ids) > 0 {
		return ids[0]
	}
	return ""
}

// Note takes in an account that the caller has read or written.
func (ix *Index) Note(u helix.User) {
	ix.mu.Lock()
	defer ix.mu.Unlock()
	ix.table.put(u)
}

// Forget drops an account that the caller knows to be gone.
func (ix *Index) Forget(id string) {
	ix.mu.Lock()
	defer ix.mu.Unlock()
	ix.table.remove(id)
}

func (ix *Index) size() int {
	ix.mu.Lock()
	defer ix.mu.Unlock()
	return ix.table.size
}

// mark returns a function that drops each account that was not noted since.
func (ix *Index) mark() (sweep func()) {
	ix.mu.Lock()
	defer ix.mu.Unlock()
	puts := ix.table.puts
	return func() {
		ix.mu.Lock()
		defer ix.mu.Unlock()
		ix.table.keepSince(puts)
	}
}
