package console

import (
	"net/http"

	"github.com/helixprov/helixprov/internal/platform/signin"
)

// Route is a pattern of [http.ServeMux], and the least role that gets an answer from it.
type Route struct {
	Pattern string
	Role    Role

	serve func(*visit) error
}

// Routes are all that the console answers.
func Routes() []Route {
	return []Route{
		{"GET /style.css", Stranger, (*visit).style},
		{"GET " + signin.CallbackPath, Stranger, (*visit).callback},
		{"GET /auth/sign-in", Stranger, (*visit).signIn},
		{"GET /auth/signed-out", Stranger, (*visit).signedOut},
		{"POST /auth/sign-out", Guest, (*visit).signOut},

		{"GET /{$}", Guest, (*visit).home},
		{"POST /pause", Operator, (*visit).pause},
		{"POST /resume", Operator, (*visit).resume},

		{"GET /reviews", Reader, (*visit).reviews},
		{"GET /reviews/{id}", Reader, (*visit).review},
		{"GET /reviews/{id}/people.csv", Reader, (*visit).bulkFile},
		{"POST /reviews/{id}", Reviewer, (*visit).decide},

		{"GET /people", Reader, (*visit).people},
		{"GET /people/{id}", Reader, (*visit).person},
		{"POST /people/{id}/dismiss", Operator, (*visit).dismiss},
		{"POST /people/{id}/restore", Operator, (*visit).restore},

		{"GET /audits", Reader, (*visit).audits},
		{"GET /audits/leavers.csv", Reader, (*visit).leaversFile},
		{"GET /audits/{name}/{file}", Reader, (*visit).exportFile},

		{"GET /certifications", Guest, (*visit).certifications},
		{"GET /certifications/{name}", Guest, (*visit).certification},
		{"POST /certifications/{name}/keep", Guest, (*visit).keep},
		{"POST /certifications/{name}/remove", Guest, (*visit).remove},
		{"GET /certifications/{name}/{file}", Reader, (*visit).evidenceFile},
		{"POST /certifications", Operator, (*visit).startCertification},
		{"POST /certifications/{name}/assign", Operator, (*visit).assign},
		{"POST /certifications/{name}/close", Operator, (*visit).closeCertification},
		{"POST /certifications/{name}/advance", Operator, (*visit).advanceCertification},
		{"POST /certifications/{name}/cancel", Operator, (*visit).cancelCertification},

		{"/", Guest, func(*visit) error { return errNoPage }},
	}
}

func (c *console) handler() http.Handler {
	mux := http.NewServeMux()
	for _, route := range Routes() {
		mux.HandleFunc(route.Pattern, func(w http.ResponseWriter, r *http.Request) { c.answer(route, w, r) })
	}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		protect(w.Header())
		mux.ServeHTTP(w, r)
	})
}

// protect sets the headers of every reply. A page can load the style sheet and nothing else.
func protect(h http.Header) {
	h.Set("Content-Security-Policy", "default-src 'none'; style-src 'self'; img-src data:; form-action 'self'; base-uri 'none'; frame-ancestors 'none'")
	h.Set("Cache-Control", "no-store")
	h.Set("Cross-Origin-Opener-Policy", "same-origin")
	h.Set("Cross-Origin-Resource-Policy", "same-origin")
	h.Set("Referrer-Policy", "same-origin")
	h.Set("Strict-Transport-Security", "max-age=31536000")
	h.Set("X-Content-Type-Options", "nosniff")
}
