package helix

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"time"
)

// UserType is the kind of an account.
type UserType string

// The kinds of account.
const (
	Person         UserType = "PERSON"
	ExternalPerson UserType = "EXTERNAL_PERSON" // signs in through an identity provider
	API            UserType = "API"             // an access key; it has no address or last name
)

// User is an account as Portal describes it.
type User struct {
	ID          string   `json:"user_id"`
	PrincipalID string   `json:"principal_id"` // the login
	TenantID    string   `json:"tenant_id,omitempty"`
	Email       string   `json:"email,omitempty"`
	FirstName   string   `json:"first_name,omitempty"`
	LastName    string   `json:"last_name,omitempty"`
	FullName    string   `json:"full_name,omitempty"` // can be missing
	Status      string   `json:"status,omitempty"`
	Type        UserType `json:"type,omitempty"`
	AuthType    string   `json:"auth_type,omitempty"`

	// CreatedDateTime is Portal's own text. See [User.Created].
	CreatedDateTime string `json:"created_date_time,omitempty"`

	// Raw is the record as it was decoded, with any fields not listed here.
	// Encoding ignores it.
	Raw json.RawMessage `json:"-"`
}

// UnmarshalJSON decodes a record and keeps a copy of it in Raw.
func (u *User) UnmarshalJSON(data []byte) error {
	*u = User{Raw: bytes.Clone(data)}
	return json.Unmarshal(data, (*record)(u))
}

func (u *User) complete() bool { return u.ID != "" }

// Created returns when the account was made. Portal gives no zone, and UTC is
// assumed. The result is false if the time is missing or unreadable.
func (u User) Created() (time.Time, bool) {
	text := strings.Replace(u.CreatedDateTime, " ", "T", 1)
	t, err := time.Parse("2006-01-02T15:04:05", text)
	if err != nil {
		t, err = time.Parse(time.RFC3339, text)
	}
	return t, err == nil
}

// NewUser describes an account to create.
type NewUser struct {
	PrincipalID string `json:"principal_id"`
	AuthType    string `json:"auth_type"`
	Email       string `json:"email"`
	FirstName   string `json:"first_name"`
	LastName    string `json:"last_name"`
	FullName    string `json:"full_name,omitempty"`
}

// Changes are the details that Portal lets one change. An empty field is left
// as it is.
type Changes struct {
	Email     string `json:"email,omitempty"`
	FirstName string `json:"first_name,omitempty"`
	LastName  string `json:"last_name,omitempty"`
	FullName  string `json:"full_name,omitempty"`
}

type createReply struct {
	ID string `json:"user_id"`
}

func (r *createReply) complete() bool { return r.ID != "" }

type successReply struct {
	Message string `json:"message"`
}

func (r *successReply) complete() bool { return strings.EqualFold(r.Message, "SUCCESS") }

// CreateUser calls POST /ims/api/v1/users and returns the new user's id.
// After [ErrUnavailable], look for the account before trying another login.
func (c *Client) CreateUser(ctx context.Context, u NewUser) (string, error) {
	body, err := json.Marshal(u)
	if err != nil {
		return "", fmt.Errorf("helix: create user: %w", err)
	}
	var out createReply
	err = c.call(ctx, request{op: "create user", method: http.MethodPost, path: "/users", body: body, maxReply: maxUserReply}, &out)
	return out.ID, err
}

// GetUser calls GET /ims/api/v1/users/{id}.
func (c *Client) GetUser(ctx context.Context, id string) (User, error) {
	const op = "get user"
	var u User
	if err := c.callUser(ctx, request{op: op, method: http.MethodGet}, id, &u); err != nil {
		return User{}, err
	}
	if u.ID != id {
		return User{}, &Error{Op: op, kind: ErrUnavailable, cause: fmt.Errorf("asked for user %q and got %q", id, u.ID)}
	}
	return u, nil
}

// UpdateUser calls PATCH /ims/api/v1/users/{id}.
func (c *Client) UpdateUser(ctx context.Context, id string, changes Changes) error {
	body, err := json.Marshal(changes)
	if err != nil {
		return fmt.Errorf("helix: update user: %w", err)
	}
	return c.callUser(ctx, request{op: "update user", method: http.MethodPatch, body: body}, id, new(successReply))
}

// DeleteUser calls DELETE /ims/api/v1/users/{id}. It cannot be undone.
func (c *Client) DeleteUser(ctx context.Context, id string) error {
	return c.callUser(ctx, request{op: "delete user", method: http.MethodDelete}, id, new(successReply))
}

func (c *Client) callUser(ctx context.Context, req request, id string, out reply) error {
	// Escaping leaves dots alone, and a server would resolve them to another route.
	if strings.Trim(id, ".") == "" {
		return &Error{Op: req.op, kind: ErrRejected, cause: fmt.Errorf("%q is not a user id", id)}
	}
	req.path, req.maxReply = "/users/"+url.PathEscape(id), maxUserReply
	return c.call(ctx, req, out)
}
