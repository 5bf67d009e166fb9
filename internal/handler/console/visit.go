package console

import (
	"context"
	"crypto/subtle"
	"errors"
	"log/slog"
	"net/http"
	"net/url"
	"time"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/platform/signin"
)

const (
	// maxWork leaves time to say what happened before the API gives up, at 30 seconds.
	maxWork = 22 * time.Second

	maxForm = 64 << 10
)

// visit is one request, and whoever made it.
type visit struct {
	*console
	w   http.ResponseWriter
	r   *http.Request
	ctx context.Context

	who  signin.Identity
	role Role
}

// answer lets a request through to its route only if [visit.admit] does, and logs what came of it.
// The log has the route's pattern, since a query may have a name.
func (c *console) answer(route Route, w http.ResponseWriter, r *http.Request) {
	ctx, cancel := context.WithTimeout(r.Context(), maxWork)
	defer cancel()
	v := &visit{console: c, w: w, r: r.WithContext(ctx), ctx: ctx}
	err := function.Safely(func() error {
		if err := v.admit(route); err != nil {
			return err
		}
		return route.serve(v)
	})
	attrs := []slog.Attr{slog.String("route", route.Pattern), slog.String("role", v.role.String())}
	switch p, expected := errors.AsType[problem](err); {
	case err == nil, errors.Is(err, errSigningIn):
		c.log.LogAttrs(ctx, slog.LevelInfo, "answered", attrs...)
	case expected:
		c.log.LogAttrs(ctx, slog.LevelInfo, "refused", append(attrs, slog.Int("status", p.status), slog.String("reason", p.Title))...)
		v.show(p)
	default:
		c.log.LogAttrs(ctx, slog.LevelError, "failed", append(attrs, slog.String("error", function.Loggable(err)))...)
		v.show(failure(ctx.Err() != nil, r.Method == http.MethodPost))
	}
}

// errSigningIn means that the visitor has been sent to the issuer.
var errSigningIn = errors.New("signing in")

func (v *visit) admit(route Route) (err error) {
	if route.Role == Stranger {
		return nil
	}
	posts := v.r.Method != http.MethodGet && v.r.Method != http.MethodHead
	switch v.who, err = v.gate.Who(v.r); {
	case errors.Is(err, signin.ErrSignedOut) && posts:
		return errSignedOut
	case errors.Is(err, signin.ErrSignedOut) && v.r.URL.RawQuery != "" && v.r.Header.Get("Sec-Fetch-Site") == "same-origin":
		// It may be a search, and the content policy lets no form lead to the issuer.
		return problem{http.StatusUnauthorized, errSignedOut.Title, "A sign-in lasts eight hours.", link{"/auth/sign-in?to=" + url.QueryEscape(v.r.URL.RequestURI()), "Sign in, and go on"}}
	case errors.Is(err, signin.ErrSignedOut):
		if err := v.gate.Begin(v.w, v.r, v.r.URL.RequestURI()); err != nil {
			return err
		}
		return errSigningIn
	case err != nil:
		return err
	}
	if v.role = v.grants.roleOf(v.who.Groups); v.role < route.Role {
		return v.lacks(route.Role)
	}
	if posts {
		return v.checkForm()
	}
	return nil
}

// checkForm believes the browser that a form comes from another site, and the token that it does not.
func (v *visit) checkForm() error {
	if new(http.CrossOriginProtection).Check(v.r) != nil {
		return errForeignForm
	}
	v.r.Body = http.MaxBytesReader(v.w, v.r.Body, maxForm)
	if v.r.ParseForm() != nil {
		return errBadForm
	}
	if subtle.ConstantTimeCompare([]byte(v.field("token")), []byte(signin.FormToken(v.r))) != 1 {
		return errForeignForm
	}
	return nil
}

func (v *visit) field(name string) string { return v.r.PostForm.Get(name) }
func (v *visit) query(name string) string { return v.r.URL.Query().Get(name) }

// remark returns the visitor's own words in a field, as the history keeps them.
func (v *visit) remark(name string) (string, error) {
	text, err := operate.Remark(v.field(name))
	if err != nil {
		return "", problem{status: http.StatusBadRequest, Title: "That text is too long", Advice: "Nothing was done. Go back, and keep it to 1,000 characters."}
	}
	return text, nil
}

// mayAct says why the visitor cannot act in a role, on what concerns the given people, if so.
func (v *visit) mayAct(needed Role, concerns func(names []string) bool) error {
	switch {
	case v.role < needed:
		return v.lacks(needed)
	case v.who.Address == "":
		return errNoAddress
	case concerns != nil && concerns(v.names()):
		return errOwnAccount
	}
	return nil
}

// names are all that the visitor may go by.
func (v *visit) names() []string { return append([]string{v.who.Address}, v.who.Aliases...) }

// goTo ends a POST, so that reloading the next page repeats nothing.
func (v *visit) goTo(path string) error {
	http.Redirect(v.w, v.r, path, http.StatusSeeOther)
	return nil
}
