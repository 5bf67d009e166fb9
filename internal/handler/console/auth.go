package console

import (
	"errors"
	"log/slog"
	"net/http"

	"github.com/helixprov/helixprov/internal/platform/signin"
)

func (v *visit) signIn() error { return v.gate.Begin(v.w, v.r, v.query("to")) }

func (v *visit) callback() error {
	returnTo, err := v.gate.Finish(v.w, v.r)
	if refusal, ok := errors.AsType[*signin.Refusal](err); ok {
		v.log.WarnContext(v.ctx, "sign-in refused", slog.String("reason", refusal.Reason))
		return problem{http.StatusForbidden, "You could not be signed in", refusal.Reason + " Try once more. If it fails again, show this page to your IT team.", toSignIn}
	}
	if err != nil {
		return err
	}
	return v.goTo(returnTo)
}

func (v *visit) signOut() error {
	v.gate.End(v.w)
	return v.goTo("/auth/signed-out")
}

// signedOut is a page of its own, since any other would sign the visitor in again.
func (v *visit) signedOut() error {
	p := problem{Title: "You are signed out", Advice: "You may still be signed in at your company's sign-in page. On a shared computer, sign out there too.", Next: toSignIn}
	return problemPage.show(v, p.Title, p)
}
