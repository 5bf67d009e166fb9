package cli_test

import (
	"context"
	"net/http/httptest"

	"github.com/aws/aws-sdk-go-v2/service/secretsmanager"
	"github.com/rogpeppe/go-internal/testscript"

	"github.com/helixprov/helixprov/internal/platform/signin"
	"github.com/helixprov/helixprov/internal/tool/issuer"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
)

// describeConsole has s say that it has a console with this secret. Its ConsoleIssuer becomes a path below a running issuer.
func describeConsole(ts *testscript.TestScript, s *sandbox.Sandbox, secret string) {
	server := httptest.NewUnstartedServer(nil)
	provider, err := issuer.New(issuer.Config{URL: "http://" + server.Listener.Addr().String(), Client: signin.Client{ID: "id", Secret: "secret"}})
	ts.Check(err)
	server.Config.Handler = provider
	server.Start()
	ts.Defer(server.Close)
	made, err := secretsmanager.NewFromConfig(s.AWS).CreateSecret(context.Background(), &secretsmanager.CreateSecretInput{Name: new(s.Name + "-client"), SecretString: &secret})
	ts.Check(err)
	s.ConsoleIssuer, s.ConsoleSecretARN, s.ConsoleURL = server.URL+s.ConsoleIssuer, *made.ARN, "https://console.example"
}
