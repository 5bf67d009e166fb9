package helixtest

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/helixprov/helixprov/pkg/helix"
)

const timeLayout = "2006-01-02T15:04:05.000000"

// longAgo is when added users were created, unless they say otherwise.
var longAgo = time.Date(2015, time.January, 1, 0, 0, 0, 0, time.UTC)

type account struct {
	helix.User
	listedFrom time.Time
}

// tenant is the set of users.
type tenant struct {
	accounts []*account // in the order they were added
	byID     map[string]*account
	byLogin  map[string]*account          // lower case: single sign-on ignores letter case
	keys     map[helix.Credentials]string // the user id of each personal access key
	serial   int64
	last     *selection // the latest search, kept until something changes
}

func newTenant() tenant {
	return tenant{byID: map[string]*account{}, byLogin: map[string]*account{}, keys: map[helix.Credentials]string{}}
}

func (t *tenant) put(u helix.User, listedFrom time.Time) helix.User {
	t.serial++
	for u.ID == "" {
		// Portal's ids have 15 digits and tell nothing about a user's age.
		id := strconv.FormatInt(1e14+t.serial%1e4*61_803_398_874_989%9e14+t.serial/1e4, 10)
		if t.byID[id] == nil {
			u.ID = id
		} else {
			t.serial++
		}
	}
	u.TenantID = cmp.Or(u.TenantID, tenantID)
	u.Status = cmp.Or(u.Status, "ENABLE")
	u.Type = cmp.Or(u.Type, helix.Person)
	u.AuthType = cmp.Or(u.AuthType, "IMS_AUTH")
	u.CreatedDateTime = cmp.Or(u.CreatedDateTime, longAgo.Add(time.Duration(t.serial)*time.Second).Format(timeLayout))
	u.Raw = nil

	t.remove(u.ID)
	a := &account{User: u, listedFrom: listedFrom}
	t.accounts = append(t.accounts, a)
	t.byID[u.ID], t.byLogin[strings.ToLower(u.PrincipalID)] = a, a
	t.last = nil
	return u
}

func (t *tenant) remove(id string) {
	a := t.byID[id]
	if a == nil {
		return
	}
	t.accounts = slices.DeleteFunc(t.accounts, func(b *account) bool { return a == b })
	delete(t.byID, id)
	delete(t.byLogin, strings.ToLower(a.PrincipalID))
	t.last = nil
}

// Add puts a user in the tenant as an administrator would, replacing any user
// with the same id, and returns it with its defaults filled in: a new id, type
// PERSON, and a creation time in 2015. The user may have any status, and any
// type: a plain list has those of a type that no request can name.
func (s *Server) Add(u helix.User) helix.User {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.tenant.put(u, time.Time{})
}

// Remove deletes a user as an administrator would.
func (s *Server) Remove(id string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.tenant.remove(id)
}

// Users returns all users, the server's own access key included, in the order
// they were added.
func (s *Server) Users() []helix.User {
	s.mu.Lock()
	defer s.mu.Unlock()
	users := make([]helix.User, len(s.tenant.accounts))
	for i, a := range s.tenant.accounts {
		users[i] = a.User
	}
	return users
}
