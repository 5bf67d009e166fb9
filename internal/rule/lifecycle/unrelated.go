package lifecycle

import (
	"github.com/helixprov/helixprov/internal/rule/names"
	"github.com/helixprov/helixprov/pkg/helix"
)

// Unrelated reports whether the first name and the address of b are both other than a's.
// A last name in common says nothing, since relatives and strangers share one.
func Unrelated(a, b helix.User) bool {
	x, y := NameOf(a), NameOf(b)
	return x.Complete() && x != y && Mailbox(a.Email) != Mailbox(b.Email) && (!names.Related(x, y) || !names.CloseFirst(x, y))
}

// NameOf returns the name that an account has.
func NameOf(u helix.User) names.Name {
	if u.FirstName == "" && u.LastName == "" {
		return names.Name{Full: u.FullName}
	}
	return names.Name{First: u.FirstName, Last: u.LastName}
}
