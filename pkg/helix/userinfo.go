package helix

import (
	"context"
	"net/http"
	"net/url"
)

const userInfoPath = "/userinfo"

// UserInfo describes the user that the credentials belong to.
type UserInfo struct {
	ID              string       `json:"user_id"`
	PrincipalID     string       `json:"principal_id"`
	Email           string       `json:"email,omitempty"`
	FirstName       string       `json:"first_name,omitempty"`
	LastName        string       `json:"last_name,omitempty"`
	FullName        string       `json:"full_name,omitempty"`
	Status          string       `json:"user_status"`
	Type            UserType     `json:"type"`
	AuthType        string       `json:"auth_type"`
	TenantID        string       `json:"tenant_id"`
	TenantName      string       `json:"tenant_name"`
	TrialExpiryTime string       `json:"trial_expiry_time,omitempty"`
	Roles           []string     `json:"roles"`
	Groups          []string     `json:"groups"`
	Permissions     []string     `json:"permissions"`
	Preferences     []Preference `json:"preferences,omitempty"`
}

func (u *UserInfo) complete() bool { return u.ID != "" }

// Preference is one setting of a user or of the tenant.
type Preference struct {
	Key   string `json:"key"`
	Value string `json:"value"`
	Level string `json:"level"`
}

// UserInfoOptions are the optional parameters of [Client.UserInfo].
type UserInfoOptions struct {
	Preferences bool   // whether to include preferences
	ProductID   string // sent as gs_product_id if set
}

// UserInfo calls GET /ims/api/v1/userinfo.
func (c *Client) UserInfo(ctx context.Context, opts UserInfoOptions) (UserInfo, error) {
	query := url.Values{}
	if opts.Preferences {
		query.Set("preferences", "true")
	}
	if opts.ProductID != "" {
		query.Set("gs_product_id", opts.ProductID)
	}
	var info UserInfo
	if err := c.call(ctx, userInfoRequest(query), &info); err != nil {
		return UserInfo{}, err
	}
	return info, nil
}

func userInfoRequest(query url.Values) request {
	return request{op: "get own user", method: http.MethodGet, path: userInfoPath, query: query, maxReply: maxInfoReply}
}
