// Package signing is the KMS key that signs a stack's exports. It stands apart
// from package export, so that what only reads exports does not link KMS.
package signing

import (
	"context"
	"crypto/sha256"
	"encoding/pem"
	"fmt"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/kms"
	"github.com/aws/aws-sdk-go-v2/service/kms/types"

	"github.com/helixprov/helixprov/internal/platform/export"
	"github.com/helixprov/helixprov/internal/platform/function"
)

// Key is a P-256 key in KMS.
type Key struct {
	client *kms.Client
	arn    string
}

// New returns the key with an ARN.
func New(cfg aws.Config, arn string) Key { return Key{kms.NewFromConfig(cfg), arn} }

// FromEnv returns a function's key, or nil if the stack signs nothing.
func FromEnv(env function.Env, settings *function.Settings) export.Signer {
	if arn := settings.Text("SIGNING_KEY_ARN", ""); arn != "" {
		return New(env.AWS, arn)
	}
	return nil
}

// Name implements [export.Signer].
func (k Key) Name() string { return k.arn }

// Sign implements [export.Signer]. KMS is sent the digest, since it takes no message over 4,096 bytes.
func (k Key) Sign(ctx context.Context, digest [sha256.Size]byte) ([]byte, error) {
	out, err := k.client.Sign(ctx, &kms.SignInput{
		KeyId: &k.arn, Message: digest[:], MessageType: types.MessageTypeDigest, SigningAlgorithm: types.SigningAlgorithmSpecEcdsaSha256,
	})
	if err != nil {
		return nil, err
	}
	return out.Signature, nil
}

// PEM returns the public key.
func (k Key) PEM(ctx context.Context) (string, error) {
	out, err := k.client.GetPublicKey(ctx, &kms.GetPublicKeyInput{KeyId: &k.arn})
	if err != nil {
		return "", fmt.Errorf("read the public key of %s: %w", k.arn, err)
	}
	return string(pem.EncodeToMemory(&pem.Block{Type: "PUBLIC KEY", Bytes: out.PublicKey})), nil
}
