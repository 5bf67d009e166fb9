package export

import (
	"context"
	"crypto/ecdsa"
	"crypto/sha256"
	"encoding/hex"
	"io"
	"slices"
)

// Signer signs manifests.
type Signer interface {
	// Name says which key it has.
	Name() string

	// Sign returns the ECDSA signature of a digest, in DER.
	Sign(ctx context.Context, digest [sha256.Size]byte) ([]byte, error)
}

// Signature is what is known of an export's.
type Signature string

// The states of a signature.
const (
	Unsigned  Signature = "none"
	Unchecked Signature = "unchecked" // no key was given
	Valid     Signature = "valid"
	Invalid   Signature = "invalid"
)

// maxSignatureBytes is well over the 72 that one can have.
const maxSignatureBytes = 1 << 10

func readSignature(ctx context.Context, store Store, name string) ([]byte, error) {
	body, err := store.Open(ctx, name, SignatureFile)
	if err != nil {
		return nil, err
	}
	defer func() { _ = body.Close() }()
	return io.ReadAll(io.LimitReader(body, maxSignatureBytes))
}

// signs reports whether one of the keys made signature, of m as it was read.
func signs(keys []*ecdsa.PublicKey, m Manifest, signature []byte) bool {
	digest, err := hex.DecodeString(m.SHA256)
	return err == nil && slices.ContainsFunc(keys, func(key *ecdsa.PublicKey) bool { return ecdsa.VerifyASN1(key, digest, signature) })
}
