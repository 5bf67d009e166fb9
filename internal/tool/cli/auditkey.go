package cli

import (
	"context"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/signing"
	"github.com/helixprov/helixprov/internal/text/textfile"
	"github.com/helixprov/helixprov/internal/tool/term"
)

func (a *app) auditKey() *cobra.Command {
	return a.onStack(&cobra.Command{
		Use:   "key",
		Short: "Print the public key that checks the exports' signatures",
		Long: `Print the public key that checks the exports' signatures, as PEM.

Keep it apart from the exports. Whoever can replace both can forge them.`,
		Example: "  helixprov audit key --stack helixprov > key.pem",
		Args:    cobra.NoArgs,
	}, func(ctx context.Context, s stack.Stack, _ []string) error {
		if s.SigningKeyARN == "" {
			return errors.New("this stack signs nothing; deploy it with SignExports=true, or start a sandbox with --sign-exports")
		}
		text, err := signing.New(s.AWS, s.SigningKeyARN).PEM(ctx)
		switch {
		case err != nil:
			return err
		case a.json:
			term.JSON(a.out, struct {
				ARN string `json:"arn"`
				PEM string `json:"pem"`
			}{s.SigningKeyARN, text})
		default:
			a.out.Lines(term.Plain, "%s", text)
		}
		return nil
	})
}

// readKeys reads the files of --key. Each has at least one key.
func readKeys(ctx context.Context, files []string) (keys []*ecdsa.PublicKey, err error) {
	for _, file := range files {
		data, err := readFile(ctx, file)
		if err != nil {
			return nil, misuse("--key %w", err)
		}
		more, err := parseKeys(data)
		if err != nil {
			return nil, misuse("--key %s: %w; it takes what 'helixprov audit key' prints", file, err)
		}
		keys = append(keys, more...)
	}
	return keys, nil
}

// parseKeys reads PEM however it was saved, or DER as KMS gives it.
func parseKeys(data []byte) (keys []*ecdsa.PublicKey, err error) {
	if key, err := parseKey(data); !errors.Is(err, errNoKey) {
		return []*ecdsa.PublicKey{key}, err
	}
	text, err := textfile.Unicode(data)
	if err != nil {
		return nil, errNoKey
	}
	for block, rest := pem.Decode(text); block != nil; block, rest = pem.Decode(rest) {
		if block.Type != "PUBLIC KEY" {
			return nil, fmt.Errorf("it has a block of the type %s, and not PUBLIC KEY", block.Type)
		}
		key, err := parseKey(block.Bytes)
		if err != nil {
			return nil, err
		}
		keys = append(keys, key)
	}
	switch begun := strings.Count(string(text), "-----BEGIN"); {
	case begun > len(keys): // which pem.Decode passes over
		return nil, errors.New("a key in it is damaged or cut short")
	case len(keys) == 0:
		return nil, errNoKey
	}
	return keys, nil
}

var errNoKey = errors.New("it has no public key that can be read")

func parseKey(der []byte) (*ecdsa.PublicKey, error) {
	parsed, err := x509.ParsePKIXPublicKey(der)
	if err != nil {
		return nil, errNoKey
	}
	if key, ok := parsed.(*ecdsa.PublicKey); ok && key.Curve == elliptic.P256() {
		return key, nil
	}
	return nil, errors.New("it has a public key of another kind than ECDSA P-256")
}
