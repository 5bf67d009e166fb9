package signin

import (
	"bytes"
	"context"
	"crypto/aes"
	"crypto/cipher"
	"crypto/hkdf"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"time"
)

const (
	minKey = 32

	// maxCookie leaves room for the attributes within the 4,096 bytes that a browser keeps.
	maxCookie = 3900
)

var (
	errTooLarge = errors.New("the cookie would be too large")

	// Strict, so that a value has one spelling.
	encoding = base64.RawURLEncoding.Strict()
)

// sealer writes and reads cookies that nobody else can read, alter, rename or prolong.
type sealer struct {
	aead cipher.AEAD
	now  time.Time
}

// envelope is what lies inside the seal. A browser's word on the expiry counts for nothing.
type envelope[T any] struct {
	Expires int64 `json:"x"` // Unix milliseconds
	Content T     `json:"c"`
}

// sealer derives a key for this issuer and these groups, so that no cookie outlives either.
// A change to what cookies hold needs a new label here.
func (g *Gate) sealer(ctx context.Context) (sealer, error) {
	secret, err := g.cfg.Key(ctx)
	if err != nil {
		return sealer{}, fmt.Errorf("read the console's key: %w", err)
	}
	if len(secret) < minKey {
		return sealer{}, fmt.Errorf("the console's key must have at least %d characters", minKey)
	}
	key, err := hkdf.Key(sha256.New, []byte(secret), nil, fmt.Sprintf("helixprov cookie 1 %q %q", g.cfg.Issuer, g.cfg.Groups), 32)
	if err != nil {
		return sealer{}, err
	}
	block, err := aes.NewCipher(key)
	if err != nil {
		return sealer{}, err
	}
	aead, err := cipher.NewGCMWithRandomNonce(block)
	return sealer{aead: aead, now: g.cfg.Now()}, err
}

// seal sets a cookie. Its name is part of the seal, which binds it to its purpose.
func seal[T any](s sealer, w http.ResponseWriter, name string, content T, life time.Duration) error {
	var plain bytes.Buffer
	encoder := json.NewEncoder(&plain)
	encoder.SetEscapeHTML(false) // it would make six bytes of each & in a query
	if err := encoder.Encode(envelope[T]{Expires: s.now.Add(life).UnixMilli(), Content: content}); err != nil {
		return err
	}
	value := encoding.EncodeToString(s.aead.Seal(nil, nil, plain.Bytes(), []byte(name))) //nolint:gosec // this AEAD draws its own nonce
	if len(name)+len(value) > maxCookie {
		return errTooLarge
	}
	setCookie(w, name, value, int(life.Seconds()))
	return nil
}

// open reads a cookie that is whole and has not expired.
func open[T any](s sealer, cookie *http.Cookie) (e envelope[T], ok bool) {
	sealed, err := encoding.DecodeString(cookie.Value)
	if err != nil {
		return envelope[T]{}, false
	}
	plain, err := s.aead.Open(nil, nil, sealed, []byte(cookie.Name))
	if err != nil || json.Unmarshal(plain, &e) != nil || s.now.UnixMilli() >= e.Expires {
		return envelope[T]{}, false
	}
	return e, true
}

// setCookie uses Lax, since a Strict cookie would not come along from the issuer, or from a link in a mail.
func setCookie(w http.ResponseWriter, name, value string, maxAge int) {
	http.SetCookie(w, &http.Cookie{Name: name, Value: value, Path: "/", MaxAge: maxAge, Secure: true, HttpOnly: true, SameSite: http.SameSiteLaxMode})
}

func dropCookie(w http.ResponseWriter, name string) { setCookie(w, name, "", -1) }
