package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/secretsmanager"
	"github.com/aws/aws-sdk-go-v2/service/secretsmanager/types"
)

// newSecret is one that init stores.
type newSecret struct {
	name, value string
	same        func(stored string) bool

	what, other, flag string // for messages: what it holds, what one that differs has, and the flag that takes its ARN
}

// storeSecret returns the secret's ARN. It takes the secret of an earlier run, and never overwrites it.
func (a *app) storeSecret(ctx context.Context, cfg aws.Config, f *initFlags, s newSecret) (string, error) {
	client, in := secretsmanager.NewFromConfig(cfg), &secretsmanager.CreateSecretInput{Name: &s.name, SecretString: &s.value}
	if f.SecretsKMSKeyARN != "" {
		in.KmsKeyId = &f.SecretsKMSKeyARN
	}
	made, err := client.CreateSecret(ctx, in)
	if err == nil {
		a.err.Line("Stored the %s as %s.", s.what, aws.ToString(made.ARN))
		return aws.ToString(made.ARN), nil
	}
	if _, exists := errors.AsType[*types.ResourceExistsException](err); !exists {
		return "", fmt.Errorf("store the %s: %w", s.what, err)
	}
	earlier, err := client.GetSecretValue(ctx, &secretsmanager.GetSecretValueInput{SecretId: &s.name})
	if err != nil {
		return "", fmt.Errorf("the secret %s exists: %w", s.name, err)
	}
	arn := aws.ToString(earlier.ARN)
	if !s.same(aws.ToString(earlier.SecretString)) {
		return "", found("the secret %s has %s, and was left as it is; change it, or give %s %s", s.name, s.other, s.flag, arn)
	}
	a.err.Line("The %s is stored already, as %s.", s.what, arn)
	return arn, nil
}
