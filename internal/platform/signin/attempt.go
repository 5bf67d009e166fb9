package signin

import (
	"cmp"
	"net/http"
	"slices"
	"strings"
	"time"
)

const (
	// An attempt's cookie is named for its state, so that tabs do not overwrite each other's.
	attemptPrefix = "__Host-signin-"
	attemptLife   = 15 * time.Minute
	maxAttempts   = 5
)

// attempt is a sign-in that has begun.
type attempt struct {
	Nonce    string `json:"n"`
	Verifier string `json:"v"`
	ReturnTo string `json:"r"`
}

// keepAttempt sets the cookie of a new attempt, and drops all but the latest others.
func (s sealer) keepAttempt(w http.ResponseWriter, r *http.Request, state string, a attempt) error {
	if err := seal(s, w, attemptPrefix+state, a, attemptLife); err != nil {
		return err
	}
	others := slices.DeleteFunc(r.Cookies(), func(c *http.Cookie) bool { return !strings.HasPrefix(c.Name, attemptPrefix) })
	expires := map[*http.Cookie]int64{}
	for _, c := range others {
		e, _ := open[attempt](s, c) // one that does not open counts as the oldest
		expires[c] = e.Expires
	}
	slices.SortStableFunc(others, func(a, b *http.Cookie) int { return cmp.Compare(expires[a], expires[b]) })
	for _, c := range others[:max(0, len(others)+1-maxAttempts)] {
		dropCookie(w, c.Name)
	}
	return nil
}

// takeAttempt returns the attempt that this browser began with this state, and drops its cookie.
func (s sealer) takeAttempt(w http.ResponseWriter, r *http.Request, state string) (attempt, bool) {
	cookie, err := r.Cookie(attemptPrefix + state)
	if err != nil {
		return attempt{}, false
	}
	dropCookie(w, cookie.Name)
	e, ok := open[attempt](s, cookie)
	return e.Content, ok
}
