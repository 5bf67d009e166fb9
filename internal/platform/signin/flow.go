package signin

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"path"
	"strings"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"
)

// The reasons of a [Refusal].
const (
	notBegun    = "This sign-in took too long, was already used, or was not started in this browser."
	denied      = "The sign-in was cancelled, or your organization has not given you this application."
	failed      = "Your organization's sign-in service reported an error."
	spent       = "Your organization's sign-in service no longer accepts this sign-in."
	unproven    = "The answer from your organization's sign-in service could not be verified."
	expired     = "The answer from your organization's sign-in service has expired."
	misdirected = "The answer from your organization's sign-in service belongs to another sign-in."
	oversized   = "The answer from your organization's sign-in service has names that are too long."
)

// Begin sends the browser to the issuer. [Gate.Finish] gives returnTo back, or "/"
// if it is not a plain path of this site. After an error nothing has been written.
func (g *Gate) Begin(w http.ResponseWriter, r *http.Request, returnTo string) error {
	ctx, cancel := context.WithTimeout(r.Context(), patience)
	defer cancel()
	_, oauth, err := g.prepare(ctx, r)
	if err != nil {
		return err
	}
	s, err := g.sealer(ctx)
	if err != nil {
		return err
	}
	state, a := rand.Text(), attempt{Nonce: rand.Text(), Verifier: oauth2.GenerateVerifier(), ReturnTo: localPath(returnTo)}
	if err := s.keepAttempt(w, r, state, a); err != nil {
		return err
	}
	w.Header().Set("Cache-Control", "no-store")
	//nolint:gosec // the target is the issuer's own endpoint
	http.Redirect(w, r, oauth.AuthCodeURL(state, oidc.Nonce(a.Nonce), oauth2.S256ChallengeOption(a.Verifier)), http.StatusSeeOther)
	return nil
}

// Finish takes the issuer's answer at [CallbackPath] and sets the session's cookie.
// It writes no status or body. An error is a [*Refusal], or else means that the
// issuer or a secret is unavailable. Either leaves an earlier session as it was,
// so that no link can sign someone out.
func (g *Gate) Finish(w http.ResponseWriter, r *http.Request) (returnTo string, err error) {
	ctx, cancel := context.WithTimeout(r.Context(), patience)
	defer cancel()
	w.Header().Set("Cache-Control", "no-store")
	s, err := g.sealer(ctx)
	if err != nil {
		return "", err
	}
	answer := r.URL.Query()
	a, ok := s.takeAttempt(w, r, answer.Get("state"))
	switch {
	case !ok:
		return "", &Refusal{notBegun}
	case answer.Has("iss") && answer.Get("iss") != g.cfg.Issuer: // RFC 9207
		return "", &Refusal{misdirected}
	case answer.Get("error") == "access_denied":
		return "", &Refusal{denied}
	case answer.Has("error") || answer.Get("code") == "":
		return "", &Refusal{failed}
	}
	who, err := g.redeem(ctx, r, answer.Get("code"), a)
	if err != nil {
		return "", err
	}
	if err := g.keepSession(w, s, who); err != nil {
		return "", err
	}
	return a.ReturnTo, nil
}

// prepare gathers what both halves of the flow need.
func (g *Gate) prepare(ctx context.Context, r *http.Request) (*provider, *oauth2.Config, error) {
	client, err := g.cfg.Client(ctx)
	if err != nil {
		return nil, nil, fmt.Errorf("read the console's client: %w", err)
	}
	if client.ID == "" || client.Secret == "" {
		return nil, nil, errors.New("the console's secret must have client_id and client_secret")
	}
	p, err := g.provider(ctx)
	if err != nil {
		return nil, nil, err
	}
	redirect := &url.URL{Scheme: "https", Host: r.Host, Path: CallbackPath}
	if isLoopback(redirect) {
		redirect.Scheme = "http"
	}
	return p, p.oauth(client, redirect.String()), nil
}

// maxReturn keeps the cookies of several tabs within API Gateway's 10 KB of headers.
const maxReturn = 512

// localPath returns target if no browser can take it for another site, and else "/".
// Browsers drop tabs and line breaks, and read a backslash as a slash.
func localPath(target string) string {
	p, _, _ := strings.Cut(target, "?")
	if len(target) > maxReturn || strings.ContainsFunc(target, notPlain) ||
		!strings.HasPrefix(p, "/") || strings.Contains(p, `\`) || strings.Contains(p, "//") || p == CallbackPath {
		return "/"
	}
	if clean := path.Clean(p); p != clean && p != clean+"/" {
		return "/"
	}
	return target
}

// notPlain reports whether r is anything but a visible character of ASCII.
func notPlain(r rune) bool { return r <= ' ' || r > '~' }
