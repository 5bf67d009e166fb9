package sandbox

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"net"
	"net/http"
	"strconv"
	"time"

	"github.com/helixprov/helixprov/internal/handler/console"
	"github.com/helixprov/helixprov/internal/platform/signin"
	"github.com/helixprov/helixprov/internal/tool/issuer"
)

const consoleTimeout = 28 * time.Second // as in template.yaml

// Console describes a sandbox's console. The zero Console is ready to use.
type Console struct {
	// Port is where it listens on 127.0.0.1. If zero, any free one.
	Port int

	// People are those whom the sandbox's own issuer offers. If nil, they are [Visitors].
	// If Parameters name another issuer, put the registration with that in ConsoleSecretARN.
	People []issuer.Person
}

// Visitors has someone for each role, and a manager, who needs none.
func Visitors() []issuer.Person {
	return []issuer.Person{
		{Name: "Rosa Lindqvist", Address: "rosa.lindqvist@corp.example", Title: "Reviewer, from HR", Roles: []string{"reviewer"}},
		{Name: "Omar Haddad", Address: "omar.haddad@corp.example", Title: "Operator, from IT", Roles: []string{"operator"}},
		{Name: "Dana Novak", Address: "dana.novak@corp.example", Title: "Reader, from the help desk", Roles: []string{"reader"}},
		{Name: "Noor Aziz", Address: "noor.aziz@corp.example", Title: "Manager, with no role"},
	}
}

// serveConsole gives the console and its issuer an address each, as they have when deployed.
func (s *Sandbox) serveConsole(ctx context.Context) (err error) {
	if s.cfg.Console == nil {
		return nil
	}
	cfg, client := *s.cfg.Console, signin.Client{ID: "console", Secret: rand.Text()}
	s.ConsoleReaders, s.ConsoleReviewers, s.ConsoleOperators = cmp.Or(s.ConsoleReaders, "reader"), cmp.Or(s.ConsoleReviewers, "reviewer"), cmp.Or(s.ConsoleOperators, "operator")
	if s.ConsoleIssuer == "" {
		if cfg.People == nil {
			cfg.People = Visitors()
		}
		s.ConsoleIssuer, err = s.serveOn(ctx, 0, func(address string) (_ http.Handler, err error) {
			s.Issuer, err = issuer.New(issuer.Config{URL: address, Client: client, People: cfg.People})
			return s.Issuer, err
		})
	}
	err = errors.Join(err,
		s.createSecret(ctx, &s.ConsoleSecretARN, "console", jsonText(client)),
		s.createSecret(ctx, &s.ConsoleKeyARN, "console-key", `{"cookie_key":"`+rand.Text()+rand.Text()+`"}`),
	)
	if err != nil {
		return err
	}
	s.ConsoleURL, err = s.serveOn(ctx, cfg.Port, func(string) (http.Handler, error) {
		function, err := deploy(s, "console", consoleTimeout, console.New)
		return gateway{"$default", function}, err
	})
	return err
}

// serveOn serves what build makes for its address on loopback, until the sandbox is closed.
func (s *Sandbox) serveOn(ctx context.Context, port int, build func(address string) (http.Handler, error)) (string, error) {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", net.JoinHostPort("127.0.0.1", strconv.Itoa(port)))
	if err != nil {
		return "", err
	}
	address := "http://" + listener.Addr().String()
	handler, err := build(address)
	if err != nil {
		return "", errors.Join(err, listener.Close())
	}
	server := &http.Server{ReadHeaderTimeout: 10 * time.Second, Handler: http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		r.Host = listener.Addr().String() // as the API gives its own name, whatever the caller says
		handler.ServeHTTP(w, r)
	})}
	go func() { _ = server.Serve(listener) }() // it ends with Close
	s.cleanups = append(s.cleanups, func(context.Context) error { return server.Close() })
	return address, nil
}
