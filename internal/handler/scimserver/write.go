package scimserver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/source/scim"
	"github.com/helixprov/helixprov/pkg/event"
)

// wakeTimeout keeps a slow queue from holding up the reply to a change that is stored.
const wakeTimeout = 3 * time.Second

const refusedLeave = "A request of the identity provider's that may have been meant to deactivate this user was refused, and the provider's log says why. If they have left, run 'helixprov dismiss'."

// maxTwins is the most users whose externalId is taken to be one person's, and not a placeholder.
const maxTwins = 10

var (
	errNoUser    = scim.Refuse(http.StatusNotFound, "there is no user with this id")
	errNameTaken = &scim.Error{Status: http.StatusConflict, Type: scim.Uniqueness, Detail: "another user has this userName, in some letter case"}
)

// inScim turns the ledger's refusals into the client's.
func inScim(err error) error {
	switch {
	case errors.Is(err, ledger.ErrNoScimUser):
		return errNoUser
	case errors.Is(err, ledger.ErrNameTaken):
		return errNameTaken
	}
	return err
}

func (s *server) create(ctx context.Context, req request, shown scim.Selection) (reply, error) {
	change, err := scim.ParseUser(req.body)
	if err != nil {
		return reply{}, err
	}
	user, err := change.Apply(scim.User{})
	if err != nil {
		return reply{}, err
	}
	var stored ledger.ScimUser
	if k := user.ExternalKey(); k.Value != "" { // Okta can send a rename as a deactivation and a creation
		twins, err := s.ledger.ScimIDsByKey(ctx, ledger.ScimKeyOf(k.String()))
		if err != nil {
			return reply{}, err
		}
		if len(twins) <= maxTwins {
			stored.Push.Twins = twins
		}
	}
	stored, err = s.ledger.AddScimUser(ctx, s.with(req, stored, user))
	if err != nil {
		return reply{}, inScim(err)
	}
	r, err := req.show(stored, shown)
	r.status, r.location, r.warning = http.StatusCreated, req.location(stored.ID), s.wake(ctx, stored)
	return r, err
}

// change tells the operator too if it refuses what may be a leave, since Okta will not send that again.
func (s *server) change(ctx context.Context, req request, id string, shown scim.Selection, parse func([]byte) (scim.Change, error)) (reply, error) {
	r, err := s.carryOut(ctx, req, id, shown, parse)
	if refusal, ok := errors.AsType[*scim.Error](err); !ok || refusal.Type == "" || !scim.MayDeactivate(req.body) {
		return r, err
	}
	stored, failure := s.ledger.ChangeScimUser(ctx, id, func(u ledger.ScimUser) (ledger.ScimUser, error) {
		if u.Push.Active {
			var to event.Type
			u.Push, to = u.Push.Next(lifecycle.Pushed{RequestID: req.id, Active: true, Person: u.Push.Person, Aliases: u.Push.Aliases, Doubt: refusedLeave}, s.now())
			u.Pending = cmp.Or(u.Pending, to)
		}
		return u, nil
	})
	if failure != nil {
		return reply{}, inScim(failure)
	}
	return reply{personID: id, warning: s.wake(ctx, stored)}, err
}

func (s *server) carryOut(ctx context.Context, req request, id string, shown scim.Selection, parse func([]byte) (scim.Change, error)) (reply, error) {
	change, err := parse(req.body)
	if err != nil {
		return reply{}, err
	}
	stored, err := s.edit(ctx, req, id, change.Apply)
	var passedOver error
	if refusal, ok := errors.AsType[*scim.Error](err); ok && change.Deactivates(refusal) {
		passedOver = fmt.Errorf("only the deactivation was applied; the rest would have been refused as %s", refusal.Type)
		stored, err = s.edit(ctx, req, id, func(u scim.User) (scim.User, error) { return u.Deactivated(), nil })
	}
	if err != nil {
		return reply{}, err
	}
	r, err := req.show(stored, shown)
	r.warning = errors.Join(passedOver, s.wake(ctx, stored))
	return r, err
}

func (s *server) edit(ctx context.Context, req request, id string, apply func(scim.User) (scim.User, error)) (ledger.ScimUser, error) {
	stored, err := s.ledger.ChangeScimUser(ctx, id, func(stored ledger.ScimUser) (ledger.ScimUser, error) {
		user, err := load(stored)
		if err == nil {
			user, err = apply(user)
		}
		if err != nil {
			return stored, err
		}
		return s.with(req, stored, user), nil
	})
	return stored, inScim(err)
}

func (s *server) delete(ctx context.Context, req request, id string) (reply, error) {
	stored, err := s.ledger.ChangeScimUser(ctx, id, func(u ledger.ScimUser) (ledger.ScimUser, error) {
		u.Resource, u.Name, u.Keys = nil, "", nil
		u.Push, u.Pending = u.Push.Next(lifecycle.Pushed{RequestID: req.id, Deleted: true}, s.now())
		return u, nil
	})
	if err != nil {
		return reply{}, inScim(err)
	}
	return reply{status: http.StatusNoContent, personID: id, warning: s.wake(ctx, stored)}, nil
}

// with returns stored as it is to be, given the user that a request has made of it.
func (s *server) with(req request, stored ledger.ScimUser, user scim.User) ledger.ScimUser {
	return Stored(stored, user, lifecycle.Pushed{RequestID: req.id, Grace: s.grace}, s.now())
}

// Stored returns stored with user as its resource, and with the events that follow. pushed needs only the request's id and the grace.
func Stored(stored ledger.ScimUser, user scim.User, pushed lifecycle.Pushed, now time.Time) ledger.ScimUser {
	stored.Resource, stored.Name, stored.Keys = user.Stored(), ledger.ScimKeyOf(user.NameKey().String()), nil
	for _, k := range user.SharedKeys() {
		stored.Keys = append(stored.Keys, ledger.ScimKeyOf(k))
	}
	pushed.Active, pushed.Aliases, pushed.Position = user.Active(stored.Push.Active), user.Aliases(), user.Position()
	pushed.Person, pushed.Doubt = user.Person()
	var to event.Type
	stored.Push, to = stored.Push.Next(pushed, now)
	stored.Pending = cmp.Or(to, stored.Pending)
	return stored
}

// wake only saves time, so its failure is not the request's.
func (s *server) wake(ctx context.Context, u ledger.ScimUser) error {
	if u.Pending == "" {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, wakeTimeout)
	defer cancel()
	_, err := queue.Send(ctx, s.sqs, s.queues[u.Pending], queue.Wake{PersonID: u.ID}.Body())
	return err
}
