package signin

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"time"
)

const (
	sessionCookie = "__Host-session"
	sessionLife   = 8 * time.Hour
	maxGroups     = 1000
)

// session is an [Identity] in a cookie.
type session struct {
	Address string   `json:"a"`
	Name    string   `json:"n"`
	Aliases []string `json:"l"`
	Overage bool     `json:"o"`

	// Groups has a bit for each of Config.Groups, so that any number of long names fits.
	// The key depends on that list, so a bit never comes to mean another group.
	Groups []byte `json:"g"`
}

func (g *Gate) keepSession(w http.ResponseWriter, s sealer, who Identity) error {
	kept := session{Address: who.Address, Name: who.Name, Aliases: who.Aliases, Overage: who.Overage, Groups: make([]byte, (len(g.cfg.Groups)+7)/8)}
	for _, group := range who.Groups {
		if i, matters := slices.BinarySearch(g.cfg.Groups, group); matters {
			kept.Groups[i/8] |= 1 << (i % 8)
		}
	}
	err := seal(s, w, sessionCookie, kept, sessionLife)
	if errors.Is(err, errTooLarge) {
		// Leaving an alias out would let someone decide on their own account.
		return &Refusal{oversized}
	}
	return err
}

// Who returns who sent the request. It never calls the issuer. An error is
// [ErrSignedOut], or else means that the key is unavailable.
func (g *Gate) Who(r *http.Request) (Identity, error) {
	cookie, err := r.Cookie(sessionCookie)
	if err != nil {
		return Identity{}, ErrSignedOut
	}
	s, err := g.sealer(r.Context())
	if err != nil {
		return Identity{}, err
	}
	e, ok := open[session](s, cookie)
	if !ok {
		return Identity{}, ErrSignedOut
	}
	kept := e.Content
	who := Identity{Address: kept.Address, Name: kept.Name, Aliases: kept.Aliases, Overage: kept.Overage}
	for i, group := range g.cfg.Groups {
		if kept.Groups[i/8]&(1<<(i%8)) != 0 {
			who.Groups = append(who.Groups, group)
		}
	}
	return who, nil
}

// FormToken is known only to whoever has the request's session, or a page that was made for it. Trust it only after [Gate.Who].
func FormToken(r *http.Request) string {
	cookie, err := r.Cookie(sessionCookie)
	if err != nil {
		return ""
	}
	return fmt.Sprintf("%.16x", sha256.Sum256([]byte("form "+cookie.Value)))
}

// End has the browser forget its session. The person stays signed in at the issuer.
func (g *Gate) End(w http.ResponseWriter) { dropCookie(w, sessionCookie) }
