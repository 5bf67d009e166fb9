package sandbox

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
)

const currentStage = "AWSCURRENT"

// secretsMender is the emulator's transport. kumo has a data race in its reading of secrets,
// cannot move a label, and takes AWSCURRENT away when a version with another label is put.
// So calls go one at a time, and such a version waits here until it is made current.
type secretsMender struct {
	*http.Transport

	mu       sync.Mutex
	proposed map[secretVersion]string
}

type secretVersion struct{ secret, id string }

// secretCall has the fields of the calls that are mended, and of their replies.
type secretCall struct {
	SecretID            string   `json:"SecretId,omitempty"`
	SecretString        string   `json:",omitempty"`
	ClientRequestToken  string   `json:",omitempty"`
	VersionID           string   `json:"VersionId,omitempty"`
	VersionStages       []string `json:",omitempty"`
	VersionStage        string   `json:",omitempty"`
	MoveToVersionID     string   `json:"MoveToVersionId,omitempty"`
	RemoveFromVersionID string   `json:"RemoveFromVersionId,omitempty"`
	Error               string   `json:"__type,omitempty"`
	Message             string   `json:",omitempty"`
}

func (t *secretsMender) RoundTrip(r *http.Request) (*http.Response, error) {
	op, ofSecrets := strings.CutPrefix(r.Header.Get("X-Amz-Target"), "secretsmanager.")
	if !ofSecrets || r.Body == nil {
		return watch(t.Transport, r)
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	body, err := io.ReadAll(r.Body)
	if err = errors.Join(err, r.Body.Close()); err != nil {
		return nil, err
	}
	var call secretCall
	_ = json.Unmarshal(body, &call) // kumo refuses what is not JSON
	switch {
	case op == "PutSecretValue" && call.VersionStages != nil && !slices.Contains(call.VersionStages, currentStage):
		t.proposed[secretVersion{call.SecretID, call.ClientRequestToken}] = call.SecretString
		return secretReply(http.StatusOK, secretCall{VersionID: call.ClientRequestToken, VersionStages: call.VersionStages}), nil
	case op == "UpdateSecretVersionStage" && call.VersionStage == currentStage:
		return t.makeCurrent(r, call)
	}
	return t.send(r, op, string(body))
}

func (t *secretsMender) makeCurrent(r *http.Request, call secretCall) (*http.Response, error) {
	resp, err := t.send(r, "GetSecretValue", jsonText(secretCall{SecretID: call.SecretID}))
	if err != nil || resp.StatusCode != http.StatusOK {
		return resp, err
	}
	var current secretCall
	if err := errors.Join(json.NewDecoder(resp.Body).Decode(&current), resp.Body.Close()); err != nil {
		return nil, err
	}
	version := secretVersion{call.SecretID, call.MoveToVersionID}
	value, known := t.proposed[version]
	if !known || current.VersionID != call.RemoveFromVersionID {
		return secretReply(http.StatusBadRequest, secretCall{
			Error: "InvalidParameterException", Message: "RemoveFromVersionId is not the current version, or MoveToVersionId is not a new one",
		}), nil
	}
	delete(t.proposed, version)
	return t.send(r, "PutSecretValue", jsonText(secretCall{SecretID: call.SecretID, SecretString: value, ClientRequestToken: version.id}))
}

func (t *secretsMender) send(r *http.Request, op, body string) (*http.Response, error) {
	r = r.Clone(r.Context())
	r.Header.Set("X-Amz-Target", "secretsmanager."+op)
	r.Body, r.GetBody, r.ContentLength = io.NopCloser(bytes.NewBufferString(body)), nil, int64(len(body))
	return t.Transport.RoundTrip(r)
}

func secretReply(status int, reply secretCall) *http.Response {
	w := httptest.NewRecorder()
	w.Header().Set("Content-Type", "application/x-amz-json-1.1")
	w.WriteHeader(status)
	_, _ = w.WriteString(jsonText(reply))
	return w.Result()
}
