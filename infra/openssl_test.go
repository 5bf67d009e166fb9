//go:build check

package infra_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/export"
	"github.com/helixprov/helixprov/internal/platform/signing"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
)

// The signature is the sandbox's. moto takes the request, but hashes the digest once more, as KMS does not.
func TestOpenSSLChecksASignatureAsTheManualSays(t *testing.T) {
	s, ctx := startSandbox(t, sandbox.Config{Parameters: stack.Parameters{SignExports: "true"}}), t.Context()
	must(s.Audit(ctx, "{}"))
	dir := must(export.Folder(t.TempDir()).Fetch(ctx, s.Audits(), must(export.LatestFull(ctx, s.Audits()))))
	write := func(file, text string) { must(0, os.WriteFile(filepath.Join(dir, file), []byte(text), 0o600)) }
	write("key.pem", must(signing.New(s.AWS, s.SigningKeyARN).PEM(ctx)))
	for _, intact := range []bool{true, false} {
		openssl := exec.CommandContext(ctx, "openssl", "dgst", "-sha256", "-verify", "key.pem", "-signature", "manifest.sig", "manifest.json")
		openssl.Dir = dir
		if out, err := openssl.CombinedOutput(); (err == nil) != intact {
			t.Errorf("with an intact manifest (%t), openssl ended with %v: %s", intact, err, out)
		}
		write(export.ManifestFile, "{}")
	}
}
