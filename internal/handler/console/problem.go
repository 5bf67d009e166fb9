package console

import (
	"errors"
	"net/http"
	"strings"

	"github.com/helixprov/helixprov/internal/platform/ledger"
)

// problem is an error that the visitor can understand. Its Title is logged, and so names nobody.
type problem struct {
	status        int
	Title, Advice string
	Next          link
}

func (p problem) Error() string { return p.Title }

type link struct{ Path, Text string }

var (
	toOverview = link{"/", "Go to the overview"}
	toReviews  = link{"/reviews", "See what is waiting"}
	toSearch   = link{"/people", "Search for a person"}
	toSignIn   = link{"/", "Sign in again"}

	errNoPage      = problem{http.StatusNotFound, "There is no such page", "The address may be mistyped, or cut short.", toOverview}
	errSignedOut   = problem{http.StatusUnauthorized, "You have been signed out", "Nothing was done. Sign in, and do it again.", toSignIn}
	errBadForm     = problem{http.StatusBadRequest, "That form could not be read", "Nothing was done. Go back, reload the page, and try again.", toOverview}
	errForeignForm = problem{http.StatusForbidden, "That did not come from this console", "Nothing was done. If you had the page open from before you last signed in, reload it and try again.", toOverview}
	errOwnAccount  = problem{http.StatusForbidden, "This is about your own account", "Nobody decides on their own account. Ask a colleague.", toReviews}
	errNoAddress   = problem{
		http.StatusForbidden, "Your sign-in has no verified address",
		"A decision is recorded under the decider's address, so you cannot decide. Ask your IT team to see the manual's page on signing in.", toOverview,
	}
	errBusy = problem{http.StatusConflict, "This person's record is being changed", "Nothing was done. Wait a minute, look again, and repeat it if it is still needed.", toOverview}
)

// lacks is the refusal of a visitor who does not have a role.
func (v *visit) lacks(needed Role) problem {
	p := problem{status: http.StatusForbidden, Title: "You have no access to this page", Advice: "It needs a role in this console. Ask your IT team for one. Then sign out, and in again."}
	switch {
	case v.who.Overage:
		p.Title = "Your groups were left out of your sign-in"
		p.Advice = "You are in too many groups for your identity provider to list them, so the console cannot see a role that comes from one. Ask your IT team to give you an app role instead."
	case v.role > Guest:
		p.Title, p.Next = "That is for "+needed.String()+"s", toOverview
		p.Advice = "You are a " + v.role.String() + ". Ask a colleague who has that role, or ask your IT team for it."
	}
	return p
}

// failure is what the visitor is told of an error that is not theirs.
func failure(slow, posted bool) problem {
	p := problem{http.StatusInternalServerError, "Something went wrong", "Try again in a minute. If it goes on, tell your IT team the time at which it happened.", toOverview}
	if slow {
		p.status, p.Title = http.StatusServiceUnavailable, "That took too long"
	}
	if posted {
		p.Advice = "It may or may not have been done, so look before you repeat it. If this goes on, tell your IT team the time at which it happened."
	}
	return p
}

// explained turns the ledger's refusal of a change into a problem. changed is that for a record which is no longer as it was shown.
func explained(err error, changed problem) error {
	switch {
	case errors.Is(err, ledger.ErrNoReview), errors.Is(err, ledger.ErrChanged), errors.Is(err, ledger.ErrLinked):
		return changed
	case errors.Is(err, ledger.ErrBusy), errors.Is(err, ledger.ErrUnsettled):
		return errBusy
	}
	return err
}

var problemPage = newPage[problem]("problem.html")

func (v *visit) show(p problem) {
	if v.role == Guest && !strings.HasPrefix(p.Next.Path, toCertifications.Path) { // they can open nothing else
		p.Next = link{toCertifications.Path, "See what is yours to decide"}
	}
	if problemPage.write(v, p.status, p.Title, p) != nil {
		http.Error(v.w, p.Title, p.status)
	}
}
