package signin

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

const entra = `"iss":"https://login.microsoftonline.com/1111/v2.0","tid":"1111",`

func parse(t *testing.T, members string) (c claims) {
	t.Helper()
	if err := json.Unmarshal([]byte("{"+members+"}"), &c); err != nil {
		t.Fatal(err)
	}
	return c
}

func TestOnlyAnAddressThatTheIssuerVouchesForIsTrusted(t *testing.T) {
	const ann, email, upn = "ann@corp.example", `"email":"Ann@Corp.example"`, `"upn":"A7@corp.example"`
	for name, c := range map[string]struct{ token, info, want string }{
		"verified":                {token: email + `,"email_verified":true`, want: ann},
		"verified, as text":       {token: email + `,"email_verified":"true"`, want: ann},
		"unverified":              {token: email + `,"email_verified":false`},
		"unverified, as text":     {token: email + `,"email_verified":"false"`},
		"an unknown word":         {token: email + `,"email_verified":"pending"`},
		"null":                    {token: email + `,"email_verified":null`},
		"nothing said":            {token: email},
		"a login":                 {token: `"preferred_username":"ann@corp.example","email_verified":true,` + upn},
		"Entra's words elsewhere": {token: `"iss":"https://id.example","tid":"1111","xms_edov":true,` + email + "," + upn},

		"verified by userinfo":             {token: email, info: email + `,"email_verified":true`, want: ann},
		"userinfo verifies another":        {token: email, info: `"email":"b@corp.example","email_verified":true`, want: "b@corp.example"},
		"userinfo verifies none":           {token: email, info: `"email_verified":true`},
		"userinfo contradicts a yes":       {token: email + `,"email_verified":true`, info: email + `,"email_verified":false`},
		"userinfo contradicts a no":        {token: email + `,"email_verified":false`, info: email + `,"email_verified":true`},
		"no address":                       {token: `"email":"ann","email_verified":true`},
		"two addresses":                    {token: `"email":"a@corp.example,b@corp.example","email_verified":true`},
		"a list":                           {token: `"email":["a@corp.example"],"email_verified":true`},
		"a line break":                     {token: `"email":"ann@corp.example\n","email_verified":true`},
		"a Kelvin sign, which lowers to k": {token: `"email":"\u212Aim@corp.example","email_verified":true`},
		"too long":                         {token: `"email":"` + strings.Repeat("a", 250) + `@corp.example","email_verified":true`},

		"Entra: a verified domain":           {token: entra + email + `,"xms_edov":true,"acct":0,` + upn, want: ann},
		"Entra: verified, as a digit":        {token: entra + email + `,"xms_edov":"1"`, want: ann},
		"Entra: an unverified domain":        {token: entra + email + `,"xms_edov":false,` + upn, want: "a7@corp.example"},
		"Entra: no word on the domain":       {token: entra + email + "," + upn, want: "a7@corp.example"},
		"Entra: no mailbox":                  {token: entra + upn, want: "a7@corp.example"},
		"Entra: no optional claims":          {token: entra + email + `,"preferred_username":"ann@corp.example"`},
		"Entra: the UPN is called unproven":  {token: entra + email + `,"xms_edov":false,"upn":"ann@corp.example"`},
		"Entra: its own tenant as idp":       {token: entra + upn + `,"idp":"https://sts.windows.net/1111/"`, want: "a7@corp.example"},
		"Entra: a guest by acct":             {token: entra + email + `,"xms_edov":true,"acct":1`},
		"Entra: a member from elsewhere":     {token: entra + email + `,"xms_edov":true,"acct":0,"idp":"https://sts.windows.net/2222/"`},
		"Entra: a personal account":          {token: entra + email + `,"xms_edov":true,"idp":"live.com"`},
		"Entra: a guest by UPN":              {token: entra + email + `,"xms_edov":true,"upn":"ann_home.example#EXT#@corp.example"`},
		"Entra: a guest with email_verified": {token: entra + email + `,"email_verified":true,"acct":1`},
	} {
		if got := trustedAddress(parse(t, c.token), parse(t, c.info)); got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestClaimsAreReadInEveryFormThatIssuersUse(t *testing.T) {
	for name, c := range map[string]struct {
		token, info string
		want        Identity
	}{
		"lists":               {token: `"roles":["a"],"groups":["b","c"]`, want: Identity{Groups: []string{"a", "b", "c"}}},
		"one string each":     {token: `"roles":"a, b","groups":"c d"`, want: Identity{Groups: []string{"a, b", "c d"}}},
		"other types":         {token: `"name":7,"roles":{"a":1},"groups":[3,"b"]`, want: Identity{Groups: []string{"", "", "b"}}},
		"overage by a link":   {token: `"_claim_names":{"groups":"src1"},"roles":["a"]`, want: Identity{Groups: []string{"a"}, Overage: true}},
		"overage by a flag":   {token: `"hasgroups":true`, want: Identity{Overage: true}},
		"another linked fact": {token: `"_claim_names":{"address":"src1"}`},
		"a name of two lines": {token: `"name":" Zoë\r\n\u202eLee\u0000"`, want: Identity{Name: "Zoë Lee"}},
		"aliases": {
			token: `"sub":"S@corp.example","email":"Ann@corp.example","email_verified":false,"preferred_username":"ALEE"`,
			info:  `"email":"ann@corp.example","preferred_username":"lee@corp.example"`,
			want:  Identity{Aliases: []string{"alee", "ann@corp.example", "lee@corp.example", "s@corp.example"}},
		},
		"a guest's own address": {
			token: entra + `"sub":"opaque","upn":"ann_lee_home.example#EXT#@corp.example"`,
			want:  Identity{Aliases: []string{"ann_lee@home.example", "ann_lee_home.example#ext#@corp.example"}},
		},
	} {
		if diff := cmp.Diff(c.want, identify(parse(t, c.token), parse(t, c.info))); diff != "" {
			t.Errorf("%s (-want +got):\n%s", name, diff)
		}
	}
}

func TestUserInfoIsAskedOnlyIfItMayKnowMore(t *testing.T) {
	for _, c := range []struct {
		token       string
		scope, want bool
	}{
		{token: `"email_verified":true,"groups":[]`, scope: true},
		{token: `"email_verified":false,"roles":["a"]`},
		{token: entra + `"name":"Ann"`},
		{token: `"groups":["a"]`, want: true},
		{token: `"email_verified":true`, want: true},
		{token: `"email_verified":true,"roles":["a"]`, scope: true, want: true},
	} {
		if got := parse(t, c.token).thin(c.scope); got != c.want {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}
