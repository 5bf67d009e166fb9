package doctor

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/aws/smithy-go"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/secret"
	"github.com/helixprov/helixprov/internal/platform/signin"
	"github.com/helixprov/helixprov/internal/tool/setup"
)

// console cannot try the client's secret or its redirect address, which takes a person's sign-in.
func (d Doctor) console(ctx context.Context, s stack.Stack) {
	const name = "console issuer"
	if !d.failed(name, signin.CheckIssuer(s.ConsoleIssuer), redeploy) &&
		!d.failed(name, signin.Discover(ctx, nil, s.ConsoleIssuer), "Check that ConsoleIssuer is the issuer's own URL, and that it can be reached from here.") {
		d.ok(name, "%s answers; it must allow the redirect address %s", s.ConsoleIssuer, s.ConsoleURL+signin.CallbackPath)
	}
	d.consoleSecret(ctx, s)
	if warnings := setup.ConsoleWarnings(s.Parameters); len(warnings) > 0 {
		d.warn("console roles", warnings[0].Detail, warnings[0].Remedy)
	} else {
		d.ok("console roles", "readers: %q; reviewers: %q; operators: %q", s.ConsoleReaders, s.ConsoleReviewers, s.ConsoleOperators)
	}
}

func (d Doctor) consoleSecret(ctx context.Context, s stack.Stack) {
	const name = "console secret"
	value, err := secret.NewCache(s.Env(io.Discard), s.ConsoleSecretARN).Get(ctx, 0)
	if refusal, ok := errors.AsType[smithy.APIError](err); ok && refusal.ErrorCode() == "AccessDeniedException" {
		d.warn(name, fmt.Sprintf("was not checked: %v", err), getAccess) // the console may be allowed all the same
		return
	}
	if d.failed(name, err, getAccess) {
		return
	}
	var client signin.Client
	if json.Unmarshal([]byte(value), &client) != nil || client.ID == "" || client.Secret == "" {
		d.failed(name, errors.New("it is not a JSON object with client_id and client_secret, so nobody can sign in"), "Give the secret a value of that form.")
		return
	}
	d.ok(name, "has client_id and client_secret, which only a sign-in can try")
}
