//go:build check

package infra_test

import (
	"io"
	"testing"
	"time"

	"github.com/aws/aws-sdk-go-v2/service/secretsmanager"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/secret"
)

// The sandbox moves a secret's labels by code of our own, so moto gives a second opinion.
func TestAKeyIsReplacedInMotoUnlessSomeoneElseHasChangedIt(t *testing.T) {
	s := stack.Stack{AWS: (&deployment{t: t}).motoConfig(), Now: time.Now}
	ctx, client := t.Context(), secretsmanager.NewFromConfig(s.AWS)
	for name, c := range map[string]struct{ meanwhile, want string }{
		"alone":         {"", `{"id":"a","token":"1"}`},
		"another-key":   {`{"id":"b","token":"0"}`, `{"id":"b","token":"1"}`},
		"another-token": {`{"id":"a","token":"own"}`, `{"id":"a","token":"own"}`},
	} {
		arn := must(client.CreateSecret(ctx, &secretsmanager.CreateSecretInput{Name: &name, SecretString: new(`{"id":"a","token":"0"}`)})).ARN
		cache := secret.NewCache(s.Env(io.Discard), *arn)
		if must(cache.Value(ctx)); c.meanwhile != "" {
			must(client.PutSecretValue(ctx, &secretsmanager.PutSecretValueInput{SecretId: arn, SecretString: &c.meanwhile}))
		}
		err := cache.Replace(ctx, "token", "0", "1")
		// Unlike AWS, moto follows a label that was moved only if it is named.
		got := must(client.GetSecretValue(ctx, &secretsmanager.GetSecretValueInput{SecretId: arn, VersionStage: new("AWSCURRENT")}))
		equal(t, name, []any{err, *got.SecretString}, []any{nil, c.want})
	}
}
