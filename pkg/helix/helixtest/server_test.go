package helixtest_test

import (
	"io"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/helixprov/helixprov/pkg/helix"
	"github.com/helixprov/helixprov/pkg/helix/helixtest"
)

func exchange(t *testing.T, s *helixtest.Server, method, path, body string) (int, string) {
	t.Helper()
	req, err := http.NewRequestWithContext(t.Context(), method, s.URL+"/ims/api/v1"+path, strings.NewReader(body))
	if err != nil {
		t.Fatal(err)
	}
	req.Header.Set("Authorization", "Bearer "+s.Token())
	resp, err := http.DefaultClient.Do(req)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = resp.Body.Close() }()
	reply, _ := io.ReadAll(resp.Body)
	return resp.StatusCode, string(reply)
}

func TestEachModeAnswersInItsOwnWay(t *testing.T) {
	search := func(field, value string) string {
		return `{"filters":[{"field":"` + field + `","values":["` + value + `"]}]}`
	}
	const newUser = `{"principal_id":"new","auth_type":"IMS_AUTH","email":"n@corp.example","first_name":"N","last_name":"U"}`
	modes := map[string]helixtest.Mode{}
	for _, m := range helixtest.Modes() {
		modes[m.Name] = m
	}
	for _, tc := range []struct {
		mode, method, path, body string
		status                   int
		contains                 string
	}{
		{"plain", "GET", "/userinfo", "", 200, `"user_status":"ENABLE"`},
		{"plain", "GET", "/userinfo?preferences=true", "", 200, `"level":"TENANT"`},
		{"plain", "GET", "/users/9", "", 404, `"code":1100,"message":"User not found."`},
		{"plain", "POST", "/users", `{}`, 400, `"code":2300`},
		{"plain", "POST", "/users", strings.Replace(newUser, `"new"`, `"IFaber"`, 1), 500, "User already exists"},
		{"plain", "GET", "/users?userTypes=ROBOT", "", 400, "ROBOT"},
		{"plain", "GET", "/users", "", 200, `{"page":0,"records_per_page":1000,"page_count":1,"total_count":2}`},
		{"plain", "POST", "/users/search", search("email", "ines@corp.example"), 200, `{"records":[],"_metadata":{"page":0,"records_per_page":1000,"page_count":0`},
		{"plain", "POST", "/users/search", search("principal_id", "ifaber"), 200, `"total_count":1`},
		{"errors-400", "DELETE", "/users/9", "", 400, `"code":1100`},
		{"errors-500", "POST", "/users", `{}`, 500, `"code":2300`},
		{"created-201", "POST", "/users", newUser, 201, `"user_id"`},
		{"search-ignores-case", "POST", "/users/search", search("email", "ines@corp.example"), 200, `"total_count":1`},
		{"search-substring", "POST", "/users/search", search("email", "corp"), 200, `"total_count":1`},
		{"login-filter-refused", "POST", "/users/search", search("principal_id", "ifaber"), 400, "BAD_REQUEST"},
		{"login-filter-ignored", "POST", "/users/search", search("principal_id", "nobody"), 200, `"total_count":2`},
		{"small-pages", "GET", "/users?size=50", "", 200, `"records_per_page":3`},
		{"list-persons-only", "GET", "/users", "", 200, `"total_count":1`},
		{"patch-forbidden", "PATCH", "/users/7", `{}`, 401, "Unauthorized"},
	} {
		s := helixtest.NewServer(helixtest.Config{Mode: modes[tc.mode]})
		s.Add(helix.User{ID: "7", PrincipalID: "ifaber", Email: "Ines@corp.example"})
		status, body := exchange(t, s, tc.method, tc.path, tc.body)
		s.Close()
		if status != tc.status || !strings.Contains(body, tc.contains) {
			t.Errorf("%s: %s %s = %d %s, want %d with %s", tc.mode, tc.method, tc.path, status, body, tc.status, tc.contains)
		}
	}
}

func TestPatchKeepsOmittedFieldsAndNullClears(t *testing.T) {
	s := helixtest.NewServer(helixtest.Config{})
	defer s.Close()
	s.Add(helix.User{ID: "7", PrincipalID: "ifaber", FirstName: "Ines", LastName: "Faber", FullName: "Ines Faber"})
	exchange(t, s, "PATCH", "/users/7", `{"last_name":"Roth","full_name":null,"principal_id":"other"}`)
	if u := s.Users()[1]; u.FirstName != "Ines" || u.LastName != "Roth" || u.FullName != "" || u.PrincipalID != "ifaber" {
		t.Errorf("user = %+v", u)
	}
}

func TestNewUserIsListedOnlyAfterTheLag(t *testing.T) {
	var seconds atomic.Int64
	s := helixtest.NewServer(helixtest.Config{
		Mode: helixtest.Mode{SearchLag: time.Minute},
		Now:  func() time.Time { return time.Unix(1_800_000_000+seconds.Load(), 0) },
	})
	defer s.Close()
	exchange(t, s, "POST", "/users", `{"principal_id":"late","auth_type":"IMS_AUTH","email":"l@corp.example","first_name":"L","last_name":"U"}`)
	for _, want := range []bool{false, true} {
		if _, body := exchange(t, s, "GET", "/users", ""); strings.Contains(body, `"late"`) != want {
			t.Errorf("after %d seconds: %s", seconds.Load(), body)
		}
		seconds.Add(60)
	}
}

func TestAPersonalKeyMayOutliveItsUser(t *testing.T) {
	for _, outlives := range []bool{false, true} {
		s := helixtest.NewServer(helixtest.Config{Mode: helixtest.Mode{KeysOutliveUsers: outlives}})
		user := s.Add(helix.User{PrincipalID: "ines"})
		key := s.PersonalKey(user.ID)
		works := func() bool {
			client, _ := helix.New(helix.Config{URL: s.URL, Credentials: helix.Static(key)})
			_, err := client.UserInfo(t.Context(), helix.UserInfoOptions{})
			return err == nil
		}
		before := works()
		if s.Remove(user.ID); !before || works() != outlives {
			t.Errorf("with KeysOutliveUsers %t, the key works before: %t, and after: %t", outlives, before, works())
		}
		s.Close()
	}
}
