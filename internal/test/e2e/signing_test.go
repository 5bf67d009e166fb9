package e2e_test

import (
	"context"
	"crypto/ecdsa"
	"crypto/sha256"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"net/http"
	"path"
	"strings"
	"testing"

	"github.com/aws/aws-sdk-go-v2/service/s3"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/export"
	"github.com/helixprov/helixprov/internal/platform/signing"
)

func TestEveryAuditIsSignedBeforeItsManifestIsWritten(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{SignExports: "true"}))
	block, _ := pem.Decode([]byte(must(signing.New(w.AWS, w.SigningKeyARN).PEM(t.Context()))(t)))
	key := must(x509.ParsePKIXPublicKey(block.Bytes))(t).(*ecdsa.PublicKey)
	var written []string
	w.onAWS(func(_ context.Context, c awsCall) error {
		if put, ok := c.input.(*s3.PutObjectInput); ok {
			written = append(written, path.Base(*put.Key))
		}
		return nil
	})
	for _, request := range []string{"{}", `{"filters":[{"field":"type","values":["PERSON"]}]}`} {
		e := w.audit(request)
		digest := sha256.Sum256([]byte(e.file(export.ManifestFile)))
		w.equal("whether the signature fits", ecdsa.VerifyASN1(key, digest[:], []byte(e.file(export.SignatureFile))), true)
		w.equal("the last files", written[len(written)-2:], []string{export.SignatureFile, export.ManifestFile})
		w.equal("the key", e.SignedWith, w.SigningKeyARN)
	}
}

func TestAnAuditThatCannotBeSignedLeavesNothing(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{SignExports: "true"}))
	w.failAWS("audit-search", "Sign")
	_, err := w.Audit(t.Context(), "{}")
	w.contains("the error", fmt.Sprint(err), "sign the manifest with "+w.SigningKeyARN)
	w.equal("folders", must(w.Audits().Names(t.Context()))(t), []string{})
	w.equal("audits failed and completed", []int{w.metric("AuditsFailed"), w.metric("AuditsCompleted")}, []int{1, 0})
}

func TestTheConsoleGivesASignatureOnlyWhereThereIsOne(t *testing.T) {
	t.Parallel()
	w := startConsole(t, stack.Parameters{SignExports: "true"})
	e, v := w.audit("{}"), w.signIn(dana)
	w.equal("the signature", v.open(v.open("/audits").link(export.SignatureFile)).body, e.file(export.SignatureFile))

	w = startConsole(t, stack.Parameters{})
	e, v = w.audit("{}"), w.signIn(dana)
	w.equal("whether one is offered", strings.Contains(v.open("/audits").body, export.SignatureFile), false)
	v.want(v.ask(http.MethodGet, "/audits/"+e.Name+"/"+export.SignatureFile, nil), http.StatusNotFound)
}
