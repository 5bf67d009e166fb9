// Package signin signs people in to the console with OpenID Connect: the code
// flow with PKCE, state and nonce, against one issuer.
//
// A page asks [Gate.Who]. On [ErrSignedOut] it calls [Gate.Begin], and the route
// at [CallbackPath] calls [Gate.Finish]. All that is remembered lies in sealed
// cookies, so any instance can answer any request.
//
// No error of this package quotes a token, a secret or a person's details.
package signin

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"sync/atomic"
	"time"
)

// CallbackPath is where the issuer sends the browser back to.
const CallbackPath = "/auth/callback"

// ErrSignedOut means that a request has no session, or an altered or expired one.
var ErrSignedOut = errors.New("not signed in")

// Client is the console's registration with the issuer.
type Client struct {
	ID     string `json:"client_id"`
	Secret string `json:"client_secret"`
}

// Config describes a [Gate].
type Config struct {
	// Issuer must pass [CheckIssuer].
	Issuer string

	// Client is called for each sign-in, so that a new secret takes hold.
	Client func(context.Context) (Client, error)

	// Key returns the text, of at least 32 characters, from which the sealing keys
	// are derived. It is called for each request. A new text signs everyone out.
	Key func(context.Context) (string, error)

	// Groups are the values of the claims "roles" and "groups" that matter.
	// An identity has no others. Another set signs everyone out.
	Groups []string

	// HTTP calls the issuer. Nil means a client with a time-out.
	HTTP *http.Client

	// Now must agree with the issuer's clock. Nil means [time.Now].
	Now func() time.Time
}

// Identity is what the issuer said of someone when they signed in.
type Identity struct {
	// Address is in lower case. It is empty if the issuer gave none that can be trusted.
	Address string

	// Name is for display only, and may be empty.
	Name string

	// Aliases are all the addresses and logins that the issuer named, trusted or
	// not, in lower case. They may be a reason to refuse, and never one to allow.
	Aliases []string

	// Groups are those of [Config.Groups] that the person has, sorted.
	Groups []string

	// Overage is set if the issuer left the groups out because there were too many.
	Overage bool
}

// Refusal is a sign-in that gets nothing. [Gate.Finish] returns it as a pointer.
type Refusal struct {
	// Reason is a fixed sentence, fit for a page and for the log.
	Reason string
}

func (r *Refusal) Error() string { return r.Reason }

// Gate signs people in and recognises them. It is safe for concurrent use.
type Gate struct {
	cfg        Config
	discovered atomic.Pointer[provider]
}

// New returns a gate. It calls neither the issuer nor the functions of cfg.
func New(cfg Config) (*Gate, error) {
	if err := CheckIssuer(cfg.Issuer); err != nil {
		return nil, err
	}
	if cfg.Client == nil || cfg.Key == nil {
		return nil, errors.New("sign-in needs a client and a key")
	}
	cfg.Groups = slices.Compact(slices.Sorted(slices.Values(cfg.Groups)))
	cfg.Groups = slices.DeleteFunc(cfg.Groups, func(group string) bool { return group == "" })
	if len(cfg.Groups) > maxGroups {
		return nil, fmt.Errorf("sign-in can tell %d roles and groups apart, and %d are listed", maxGroups, len(cfg.Groups))
	}
	if cfg.Now == nil {
		cfg.Now = time.Now
	}
	cfg.HTTP = direct(cfg.HTTP)
	return &Gate{cfg: cfg}, nil
}
