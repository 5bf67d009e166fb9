package secret

import (
	"bytes"
	"context"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"time"
)

// ErrUntrusted means that Helix's certificate did not pass its check.
var ErrUntrusted = errors.New(`the tenant's certificate is not trusted; if a private authority issued it, put that authority's certificate (PEM) ` +
	`in the Helix secret as "ca_certificate", or for the tool without a stack in the file that HELIX_CA_FILE names`)

// Trust is a transport that trusts further certificate authorities beside the
// system's. The zero Trust has none. There is no way to skip the check.
type Trust struct {
	// reload, if set, is called after a certificate was refused, since the secret may have been mended.
	reload func(context.Context)

	mu        sync.Mutex
	text      string
	transport *http.Transport
}

// Set replaces the further authorities with those in a PEM text, which may be empty.
func (t *Trust) Set(text string) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.transport != nil && text == t.text {
		return nil
	}
	transport := &http.Transport{Proxy: http.ProxyFromEnvironment, ForceAttemptHTTP2: true, MaxIdleConnsPerHost: 32, IdleConnTimeout: 30 * time.Second}
	if text != "" {
		roots, err := x509.SystemCertPool()
		if err != nil {
			roots = x509.NewCertPool()
		}
		if !roots.AppendCertsFromPEM([]byte(text)) {
			return errors.New("the authority's certificate is not PEM text, which begins with -----BEGIN CERTIFICATE----- on a line of its own")
		}
		transport.TLSClientConfig = &tls.Config{RootCAs: roots, MinVersion: tls.VersionTLS12}
	}
	if t.transport != nil {
		t.transport.CloseIdleConnections()
	}
	t.text, t.transport = text, transport
	return nil
}

// RoundTrip implements [http.RoundTripper].
func (t *Trust) RoundTrip(r *http.Request) (*http.Response, error) {
	t.mu.Lock()
	var transport http.RoundTripper = t.transport
	if t.transport == nil {
		transport = http.DefaultTransport
	}
	t.mu.Unlock()
	resp, err := transport.RoundTrip(r)
	if _, otherName := errors.AsType[x509.HostnameError](err); otherName {
		return nil, fmt.Errorf("the tenant's address must have a name that is on its certificate: %w", err)
	}
	if _, refused := errors.AsType[*tls.CertificateVerificationError](err); refused {
		if t.reload != nil {
			t.reload(r.Context())
		}
		err = fmt.Errorf("%w (%w)", ErrUntrusted, err)
	}
	return resp, err
}

// Certificates returns the certificates in a file, be it PEM or DER, as PEM text. A key beside them is left out.
func Certificates(file []byte) (string, error) {
	var text []byte
	if _, err := x509.ParseCertificate(file); err == nil {
		file = pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: file})
	}
	for block, rest := pem.Decode(bytes.TrimPrefix(file, []byte("\uFEFF"))); block != nil; block, rest = pem.Decode(rest) {
		if _, err := x509.ParseCertificate(block.Bytes); err == nil {
			text = append(text, pem.EncodeToMemory(block)...)
		}
	}
	if text == nil {
		return "", errors.New("the file has no certificate in PEM or DER; export it as Base-64 encoded X.509")
	}
	return strings.TrimSpace(string(text)), nil
}
