package helixtest

import (
	"crypto/rand"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/helixprov/helixprov/pkg/helix"
)

const (
	accessKey     = "SIMULATEDACCESSKEY"
	tokenLifetime = 15 * time.Minute
)

// Credentials returns the access key that the server accepts.
func (s *Server) Credentials() helix.Credentials {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.key
}

// RotateKey gives the access key a new secret, and ends all tokens.
func (s *Server) RotateKey() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.key = helix.Credentials{AccessKey: accessKey, AccessSecretKey: rand.Text()}
	clear(s.tokens)
}

// PersonalKey returns a new access key of a user's own.
func (s *Server) PersonalKey(userID string) helix.Credentials {
	s.mu.Lock()
	defer s.mu.Unlock()
	key := helix.Credentials{AccessKey: rand.Text(), AccessSecretKey: rand.Text()}
	s.tenant.keys[key] = userID
	return key
}

func (s *Server) accepts(key helix.Credentials) bool {
	userID, personal := s.tenant.keys[key]
	return key == s.key || personal && (s.tenant.byID[userID] != nil || s.cfg.Mode.KeysOutliveUsers)
}

// Token returns a new token, as a login would.
func (s *Server) Token() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.newToken()
}

// ExpireTokens ends all tokens before their time.
func (s *Server) ExpireTokens() {
	s.mu.Lock()
	defer s.mu.Unlock()
	clear(s.tokens)
}

func (s *Server) newToken() string {
	expiry := s.cfg.Now().Add(tokenLifetime)
	encode := base64.RawURLEncoding.EncodeToString
	token := encode([]byte(`{"alg":"none"}`)) + "." + encode(fmt.Appendf(nil, `{"exp":%d}`, expiry.Unix())) + "." + rand.Text()
	s.tokens[token] = expiry
	return token
}

func (s *Server) authorized(r *http.Request) bool {
	token, ok := strings.CutPrefix(r.Header.Get("Authorization"), "Bearer ")
	return ok && s.cfg.Now().Before(s.tokens[token])
}

func (s *Server) unauthorized() answer {
	return s.failure(http.StatusUnauthorized, http.StatusUnauthorized, "Unauthorized", "Unauthorized to perform this operations.")
}

func (s *Server) login(_ *http.Request, body []byte) answer {
	var in struct {
		Key    string `json:"access_key"`
		Secret string `json:"access_secret_key"`
		Tenant string `json:"tenant_id"`
	}
	switch err := json.Unmarshal(body, &in); {
	case err != nil:
		return s.badRequest(err.Error())
	case in.Tenant != "" && in.Tenant != tenantID:
		return s.failure(http.StatusNotFound, http.StatusNotFound, "NOT_FOUND", "No such tenant.")
	case !s.accepts(helix.Credentials{AccessKey: in.Key, AccessSecretKey: in.Secret}):
		return s.unauthorized()
	}
	return jsonAnswer(http.StatusOK, struct {
		JWT     string `json:"json_web_token"`
		Refresh string `json:"token"`
	}{s.newToken(), rand.Text()})
}

func (s *Server) userInfo(r *http.Request, _ []byte) answer {
	self := s.self
	info := helix.UserInfo{
		ID: self.ID, PrincipalID: self.PrincipalID, FirstName: self.FirstName, FullName: self.FullName,
		Status: self.Status, Type: self.Type, AuthType: self.AuthType,
		TenantID: tenantID, TenantName: tenantName,
		Roles: []string{"500000000000001"}, Groups: []string{}, Permissions: []string{"*"},
	}
	if r.URL.Query().Get("preferences") == "true" {
		info.Preferences = []helix.Preference{{Key: "GS_DATA_COLLECTION_FOR_QUALITY_CONSENT", Value: "FALSE", Level: "TENANT"}}
	}
	return jsonAnswer(http.StatusOK, info)
}
