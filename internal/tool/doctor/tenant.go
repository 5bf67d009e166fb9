package doctor

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/helixprov/helixprov/internal/platform/secret"
	"github.com/helixprov/helixprov/internal/tenant/listing"
	"github.com/helixprov/helixprov/pkg/helix"
)

// statusSpy remembers the status of the latest reply, which the client hides
// when a call succeeds.
type statusSpy struct {
	secret.Trust
	status atomic.Int64
}

func (s *statusSpy) RoundTrip(r *http.Request) (*http.Response, error) {
	resp, err := s.Trust.RoundTrip(r)
	if err == nil {
		s.status.Store(int64(resp.StatusCode))
	}
	return resp, err
}

// examination is the checks of one tenant.
type examination struct {
	Doctor
	client *helix.Client
	spy    *statusSpy
}

// Tenant checks the tenant at url. It stops at a failure that the rest would only repeat.
func (d Doctor) Tenant(ctx context.Context, url string, key secret.Helix) {
	e := examination{Doctor: d, spy: &statusSpy{}}
	if d.failed("ca certificate", e.spy.Set(key.CACertificate), "Export the certificate as PEM, which is also called Base-64 encoded X.509.") {
		return
	}
	var err error
	e.client, err = helix.New(helix.Config{URL: url, Credentials: helix.Static(key.Credentials), Transport: e.spy})
	if d.failed("url", err, "Use the address of the tenant's Portal, as in the browser, without a path.") {
		return
	}
	d.ok("url", "%s", url)
	self, err := e.client.UserInfo(ctx, helix.UserInfoOptions{})
	if d.callFailed("login", err) {
		return
	}
	d.ok("login", "as user %s, of type %s", self.ID, self.Type)
	d.ok("tenant", "%s (id %s)", self.TenantName, self.TenantID)
	switch {
	case slices.Contains(self.Permissions, "*"):
		d.ok("permissions", "all")
	case len(self.Permissions) == 0:
		d.warn("permissions", "Helix lists none for this key", "In Portal, give the key a role that may manage users. Then run this with --write.")
	default:
		d.warn("permissions", strings.Join(self.Permissions, ", "), "BMC does not say which permission each call needs. Run this with --write to try them all.")
	}

	sample, ok := e.listing(ctx)
	if ok && sample.Email == "" {
		d.warn("search", "no user has an address to search for", "Run this again when the tenant has a user.")
	} else if ok {
		e.search(ctx, sample)
	}
	if ok && d.Write {
		e.testUser(ctx)
	}
}

// listing returns a user with an address, if there is one.
func (e examination) listing(ctx context.Context) (sample helix.User, ok bool) {
	types := map[helix.UserType]int{}
	listed := map[string]bool{}
	err := listing.Read(ctx, e.client, nil, func(u helix.User) error {
		if types[u.Type]++; len(sample.Email) < 3 {
			sample = u
		}
		listed[u.ID] = true
		return nil
	})
	if e.callFailed("listing", err) {
		return sample, false
	}
	e.ok("listing", "users: %d, of whom PERSON %d, EXTERNAL_PERSON %d, API %d", len(listed), types[helix.Person], types[helix.ExternalPerson], types[helix.API])

	page, err := e.client.SearchPage(ctx, listing.NewestFirst(0, listing.PageSize), listing.AllTypes())
	switch {
	case errors.Is(err, helix.ErrRejected), err == nil && !listing.Descending(page.Users):
		e.warn("paging", "the tenant does not list the newest users first", "None is needed, but in a tenant of several pages each look-up reads them all, at least twice.")
	case !e.callFailed("paging", err):
		e.ok("paging", "newest first; asked for pages of %d and got pages of %d", listing.PageSize, page.Size)
	}

	plain, lacking := 0, map[helix.UserType]int{}
	for u, err := range e.client.ListUsers(ctx, helix.Paging{Size: listing.PageSize}) {
		if e.callFailed("plain list", err) {
			return sample, true
		}
		if plain++; !listed[u.ID] {
			lacking[u.Type]++
		}
	}
	if len(lacking) > 0 {
		e.warn("plain list", "it has users that the complete listing lacks, by type: "+strings.TrimPrefix(fmt.Sprint(lacking), "map"),
			"Unless they were created just now, audits leave them out, and a leaver's account among them is not found. Link each such person by their user id.")
	} else {
		e.ok("plain list", "a list that names no types has %d of the %d users", plain, len(listed))
	}
	return sample, true
}

// search is for information: the functions compare addresses and logins themselves.
func (e examination) search(ctx context.Context, sample helix.User) {
	var failure error
	finds := func(field, value string) bool {
		page, err := e.client.SearchPage(ctx, helix.Paging{}, helix.Filter{Field: field, Values: []string{value}})
		failure = errors.Join(failure, err)
		return slices.ContainsFunc(page.Users, func(u helix.User) bool { return u.ID == sample.ID })
	}
	otherCase := strings.ToUpper(sample.Email)
	if otherCase == sample.Email {
		otherCase = strings.ToLower(sample.Email)
	}
	exact, anyCase, part := finds("email", sample.Email), finds("email", otherCase), finds("email", string([]rune(sample.Email)[1:]))
	switch {
	case e.callFailed("search", failure):
	case !exact:
		e.warn("search", "a search for a user's exact address does not find them", "Do not rely on filtered audits in this tenant. Nothing else uses the search.")
	case part:
		e.ok("search", "matches part of an address")
	case anyCase:
		e.ok("search", "matches whole addresses, in any letter case")
	default:
		e.ok("search", "matches whole addresses, in the exact letter case")
	}

	page, err := e.client.SearchPage(ctx, helix.Paging{Size: 1}, helix.Filter{Field: "principal_id", Values: []string{TestUserPrefix + "nobody"}})
	switch {
	case errors.Is(err, helix.ErrRejected):
		e.ok("search by login", "is refused")
	case e.callFailed("search by login", err):
	case page.Total > 0:
		e.warn("search by login", "the filter is ignored", "Do not filter audits on principal_id. Nothing else uses it.")
	default:
		e.ok("search by login", "works")
	}
}
