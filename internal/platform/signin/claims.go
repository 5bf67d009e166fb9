package signin

import (
	"encoding/json"
	"strings"
)

// claims is an ID token, or the reply of the userinfo endpoint.
type claims struct {
	Issuer        string `json:"iss"`
	Subject       string `json:"sub"`
	Party         string `json:"azp"`
	Name          text   `json:"name"`
	Email         text   `json:"email"`
	EmailVerified answer `json:"email_verified"`
	Username      text   `json:"preferred_username"`
	Roles         list   `json:"roles"`
	Groups        list   `json:"groups"`

	// The rest is Entra's.
	Tenant         text   `json:"tid"`
	Home           text   `json:"idp"`
	Guest          answer `json:"acct"`
	UPN            text   `json:"upn"`
	UniqueName     text   `json:"unique_name"`
	DomainVerified answer `json:"xms_edov"`
	HasGroups      answer `json:"hasgroups"`
	Elsewhere      struct {
		Groups text `json:"groups"`
	} `json:"_claim_names"`
}

// text is a string. A value of another type is passed over.
type text string

func (t *text) UnmarshalJSON(data []byte) error {
	_ = json.Unmarshal(data, (*string)(t))
	return nil
}

// list is a list of strings, or one string, as some issuers send a list of one.
type list []text

func (l *list) UnmarshalJSON(data []byte) error {
	if json.Unmarshal(data, (*[]text)(l)) == nil {
		return nil
	}
	*l = list{""}
	return (*l)[0].UnmarshalJSON(data)
}

// answer is a boolean, which issuers also write as a string or a number.
type answer int

const (
	unsaid answer = iota
	yes
	no
)

func (a *answer) UnmarshalJSON(data []byte) error {
	switch strings.ToLower(string(data)) {
	case "null":
		*a = unsaid
	case "true", `"true"`, "1", `"1"`:
		*a = yes
	default:
		*a = no
	}
	return nil
}

// thin reports whether the userinfo endpoint may know more. In the code flow, Okta's ID
// token has neither email_verified nor groups. Entra's token has all that there is.
func (c claims) thin(askedForGroups bool) bool {
	return !c.fromEntra() && (c.EmailVerified == unsaid || c.Groups == nil && (askedForGroups || c.Roles == nil))
}

// fromEntra goes by the tenant's id in the issuer's path, which holds in each of Microsoft's clouds.
func (c claims) fromEntra() bool {
	return c.Tenant != "" && strings.HasSuffix(c.Issuer, "/"+string(c.Tenant)+"/v2.0")
}
