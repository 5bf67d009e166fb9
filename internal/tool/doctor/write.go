package doctor

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/rule/engine"
	"github.com/helixprov/helixprov/internal/tenant/listing"
	"github.com/helixprov/helixprov/pkg/helix"
)

// TestUserPrefix begins the login of the test user.
const TestUserPrefix = "helixprov-doctor-"

const listingPatience = 20 * time.Second

// testUser deletes only the id that its own creation returned.
func (e examination) testUser(ctx context.Context) {
	login := TestUserPrefix + strings.ToLower(rand.Text()[:8])
	user := helix.NewUser{
		PrincipalID: login, Email: login + "@helixprov.example", FirstName: "Helixprov", LastName: "Test (safe to delete)", AuthType: cmp.Or(e.AuthType, "IMS_AUTH"),
	}
	// An interrupted write would leave the user behind.
	steady := context.WithoutCancel(ctx)
	id, err := e.client.CreateUser(steady, user)
	if errors.Is(err, helix.ErrUnavailable) {
		e.failed("create", err, "The user "+login+" may exist all the same. If so, delete it in Portal.")
		return
	}
	if e.callFailed("create", err) {
		return
	}
	e.ok("create", "made %s (user %s), with HTTP %d", login, id, e.spy.status.Load())
	defer e.remove(steady, login, id)

	e.listed(ctx, id)
	if ctx.Err() != nil {
		return
	}
	e.refused(steady, "duplicate", user, helix.ErrExists)
	user.FirstName, user.LastName = "", ""
	e.refused(steady, "missing names", user, helix.ErrRejected, helix.ErrExists)

	const changed = "Changed"
	err = e.client.UpdateUser(steady, id, helix.Changes{FirstName: changed})
	if err == nil {
		var read helix.User
		if read, err = e.client.GetUser(steady, id); err == nil && (read.FirstName != changed || read.Email != user.Email) {
			err = fmt.Errorf("after a change of the first name alone, the user is %q with the address %q", read.FirstName, read.Email)
		}
	}
	if !e.callFailed("change", err) {
		e.ok("change", "the key may change other users, and fields that are left out stay")
	}
}

func (e examination) listed(ctx context.Context, id string) {
	began := time.Now()
	errFound := errors.New("found")
	for pause := time.Second; ; pause *= 2 {
		err := listing.Read(ctx, e.client, nil, func(u helix.User) error {
			if u.ID == id {
				return errFound
			}
			return nil
		})
		switch {
		case errors.Is(err, errFound):
			e.ok("new user listed", "within %d s", int(time.Since(began).Seconds())+1)
			return
		case e.callFailed("new user listed", err):
			return
		case time.Since(began)+pause > listingPatience || function.Sleep(ctx, pause) != nil:
			e.warn("new user listed", fmt.Sprintf("not within %d s", int(time.Since(began).Seconds())), fmt.Sprintf("None is needed for a delay of up to %v.", engine.ListingLag))
			return
		}
	}
}

// refused makes a creation that should fail, with the test user's own login.
func (e examination) refused(ctx context.Context, name string, user helix.NewUser, expected ...error) {
	id, err := e.client.CreateUser(ctx, user)
	if err == nil {
		e.failed(name, errors.New("Helix accepted it"), "This tenant lets two users have one login, which helixprov relies on it not to. Do not go live.") //nolint:staticcheck // Helix is a name
		e.remove(ctx, user.PrincipalID, id)
		return
	}
	e.recognised(name, err, expected...)
}

func (e examination) recognised(name string, err error, expected ...error) {
	for _, kind := range expected {
		if reply, ok := errors.AsType[*helix.Error](err); ok && errors.Is(err, kind) {
			e.ok(name, "is recognised: HTTP %d with code %d", reply.Status, reply.Code)
			return
		}
	}
	e.failed(name, cmp.Or(err, errors.New("the user can still be read")), "helixprov does not recognise this reply. Keep DryRun on, and report this line to the project.")
}

func (e examination) remove(ctx context.Context, login, id string) {
	if e.failed("delete", e.client.DeleteUser(ctx, id), "Delete the user "+login+" in Portal, and give the key a role that may delete users.") {
		return
	}
	e.ok("delete", "deleted %s", login)
	_, err := e.client.GetUser(ctx, id)
	e.recognised("unknown user", err, helix.ErrNotFound)
}
