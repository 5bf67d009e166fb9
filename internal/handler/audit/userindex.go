package audit

import "github.com/helixprov/helixprov/pkg/helix"

// userIndex is the users of one export, without their Raw. They are on disk, and are
// known by their position; memory holds only their ids and the indexes.
type userIndex struct {
	*spool[helix.User]
	ids       texts
	byID      hashIndex
	byAddress hashIndex
	byLogin   hashIndex
}

func newUserIndex(dir string) (*userIndex, error) {
	users, err := newSpool[helix.User](dir)
	return &userIndex{spool: users}, err
}

func (r *userIndex) add(u helix.User) error {
	position := r.len()
	r.ids.set(position, u.ID)
	r.byID = r.byID.with(u.ID, position)
	r.byAddress = r.byAddress.with(u.Email, position)
	r.byLogin = r.byLogin.with(u.PrincipalID, position)
	u.Raw = nil
	return r.spool.add(u)
}

// seal makes the indexes ready for use, after the last add.
func (r *userIndex) seal() {
	r.byID.sort()
	r.byAddress.sort()
	r.byLogin.sort()
}

// position finds the user with exactly that id.
func (r *userIndex) position(id string) (position int, listed bool) {
	for _, position := range r.byID.find(id) {
		if r.ids.at(position) == id {
			return position, true
		}
	}
	return 0, false
}
