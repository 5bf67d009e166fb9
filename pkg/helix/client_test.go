package helix_test

import (
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/helixprov/helixprov/pkg/helix"
	"github.com/helixprov/helixprov/pkg/helix/helixtest"
)

var ines = helix.NewUser{
	PrincipalID: "ifaber", AuthType: "IMS_AUTH", Email: "ines.faber@corp.example",
	FirstName: "Ines", LastName: "Faber", FullName: "Ines Faber",
}

func newClient(t *testing.T, cfg helix.Config) *helix.Client {
	t.Helper()
	client, err := helix.New(cfg)
	if err != nil {
		t.Fatal(err)
	}
	return client
}

func start(t *testing.T, cfg helixtest.Config) (*helixtest.Server, *helix.Client) {
	t.Helper()
	portal := helixtest.NewServer(cfg)
	t.Cleanup(portal.Close)
	return portal, newClient(t, helix.Config{URL: portal.URL, Credentials: helix.Static(portal.Credentials()), Now: cfg.Now})
}

// scripted is a client of a server that is no Portal, to see the wire itself.
func scripted(t *testing.T, handler http.HandlerFunc) *helix.Client {
	t.Helper()
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return newClient(t, helix.Config{URL: server.URL, Credentials: helix.Static(helix.Credentials{JWT: "the.secret.token"})})
}

func wantErr(t *testing.T, got, want error) {
	t.Helper()
	if !errors.Is(got, want) {
		t.Fatalf("error = %v, want %v", got, want)
	}
}

func TestUserLifeInEveryMode(t *testing.T) {
	for _, mode := range helixtest.Modes() {
		t.Run(mode.Name, func(t *testing.T) {
			portal, client := start(t, helixtest.Config{Mode: mode})
			ctx := t.Context()

			id, err := client.CreateUser(ctx, ines)
			wantErr(t, err, nil)
			shouted := ines
			shouted.PrincipalID = "IFABER"
			_, err = client.CreateUser(ctx, shouted)
			wantErr(t, err, helix.ErrExists)
			_, err = client.CreateUser(ctx, helix.NewUser{PrincipalID: "nameless"})
			wantErr(t, err, helix.ErrRejected)

			want := helix.User{
				ID: id, PrincipalID: "ifaber", Email: ines.Email, FirstName: "Ines", LastName: "Faber",
				FullName: "Ines Faber", Status: "ENABLE", Type: helix.Person, AuthType: "IMS_AUTH",
			}
			err = client.UpdateUser(ctx, id, helix.Changes{LastName: "Roth"})
			if mode.ForbidPatch {
				wantErr(t, err, helix.ErrForbidden)
			} else {
				wantErr(t, err, nil)
				want.LastName = "Roth"
			}
			got, err := client.GetUser(ctx, id)
			wantErr(t, err, nil)
			if diff := cmp.Diff(want, got, cmpopts.IgnoreFields(helix.User{}, "Raw", "TenantID", "CreatedDateTime")); diff != "" {
				t.Error(diff)
			}
			if _, ok := got.Created(); !ok {
				t.Errorf("cannot read the time %q", got.CreatedDateTime)
			}

			portal.SetDown(true)
			wantErr(t, client.DeleteUser(ctx, id), helix.ErrUnavailable)
			portal.SetDown(false)
			wantErr(t, client.DeleteUser(ctx, id), nil)
			wantErr(t, client.DeleteUser(ctx, id), helix.ErrNotFound)
		})
	}
}

func TestErrorsAreClassifiedOnTheBody(t *testing.T) {
	for _, tc := range []struct {
		status int
		body   string
		want   error
	}{
		{404, `{"code":1100,"message":"User not found."}`, helix.ErrNotFound},
		{200, `{"code":1100,"message":"User not found."}`, helix.ErrNotFound},
		{404, `<html>Not Found</html>`, helix.ErrUnavailable},
		{404, `{"code":404,"message":"User not found."}`, helix.ErrUnavailable},
		{500, `{"code":2300,"message":"names","error":"BAD_REQUEST"}`, helix.ErrRejected},
		{500, `{"code":400,"message":"BAD_REQUEST","error":"bad address"}`, helix.ErrRejected},
		{400, `{"code":2999,"message":"something new"}`, helix.ErrRejected},
		{400, `{"code":500,"message":"INTERNAL_SERVER_ERROR","error":"try later"}`, helix.ErrUnavailable},
		{400, `<html>blocked by a proxy</html>`, helix.ErrUnavailable},
		{403, `<html>blocked by a proxy</html>`, helix.ErrUnavailable},
		{401, ``, helix.ErrCredentials},
		{200, `{}`, helix.ErrUnavailable},
		{200, ``, helix.ErrUnavailable},
		{200, `{"message":"SUCCESS"` + strings.Repeat(" ", 1<<20) + `}`, helix.ErrUnavailable},
	} {
		client := scripted(t, func(w http.ResponseWriter, _ *http.Request) {
			w.WriteHeader(tc.status)
			_, _ = io.WriteString(w, tc.body)
		})
		if err := client.DeleteUser(t.Context(), "1"); !errors.Is(err, tc.want) {
			t.Errorf("%d %.60s: error = %v, want %v", tc.status, tc.body, err, tc.want)
		}
	}
}

func TestRetryAfterIsReadInBothForms(t *testing.T) {
	now := time.Date(2026, 5, 1, 12, 0, 0, 0, time.UTC)
	for header, want := range map[string]time.Duration{
		"120": 2 * time.Minute,
		now.Add(time.Minute).Format(http.TimeFormat): time.Minute,
		"soon": 0, "-5": 0, "4000000000": 24 * time.Hour,
	} {
		server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Retry-After", header)
			w.WriteHeader(http.StatusTooManyRequests)
		}))
		client := newClient(t, helix.Config{
			URL: server.URL, Credentials: helix.Static(helix.Credentials{JWT: "x.y.z"}), Now: func() time.Time { return now },
		})
		e, _ := errors.AsType[*helix.Error](client.DeleteUser(t.Context(), "1"))
		server.Close()
		if e.RetryAfter != want {
			t.Errorf("Retry-After %q = %v, want %v", header, e.RetryAfter, want)
		}
	}
}

func TestRequestsOnTheWire(t *testing.T) {
	var got []string
	client := scripted(t, func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		got = append(got, strings.TrimSpace(fmt.Sprint(r.Method, " ", r.RequestURI, " ", string(body))))
		_, _ = io.WriteString(w, `{"user_id":"7","message":"SUCCESS","records":[],"_metadata":{}}`)
	})
	ctx := t.Context()
	_, _ = client.UserInfo(ctx, helix.UserInfoOptions{Preferences: true, ProductID: "a&b"})
	_ = client.UpdateUser(ctx, "../x?y#z", helix.Changes{Email: "i@corp.example"})
	_, _ = client.SearchPage(ctx, helix.Paging{OrderBy: "email", Descending: true})
	for _, err := range client.ListUsers(ctx, helix.Paging{Page: 2, Size: 5, OrderBy: "email"}, helix.Person, helix.API) {
		t.Error(err)
	}
	for _, id := range []string{"", ".", ".."} {
		wantErr(t, client.DeleteUser(ctx, id), helix.ErrRejected)
	}
	want := []string{
		"GET /ims/api/v1/userinfo?gs_product_id=a%26b&preferences=true",
		`PATCH /ims/api/v1/users/..%2Fx%3Fy%23z {"email":"i@corp.example"}`,
		`POST /ims/api/v1/users/search?orderBy=email&page=0&sortOrder=desc {"filters":[]}`,
		"GET /ims/api/v1/users?orderBy=email&page=2&size=5&sortOrder=asc&userTypes=PERSON%2CAPI",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestRecordOfAnotherUserIsNotAccepted(t *testing.T) {
	client := scripted(t, func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, `{"user_id":"8","new":1}`) })
	_, err := client.GetUser(t.Context(), "7")
	wantErr(t, err, helix.ErrUnavailable)
	if u, _ := client.GetUser(t.Context(), "8"); string(u.Raw) != `{"user_id":"8","new":1}` {
		t.Errorf("Raw = %s", u.Raw)
	}
}

func TestRedirectIsNotFollowed(t *testing.T) {
	var followed atomic.Bool
	client := scripted(t, func(w http.ResponseWriter, r *http.Request) {
		followed.Store(r.URL.Path == "/elsewhere")
		http.Redirect(w, r, "/elsewhere", http.StatusTemporaryRedirect)
	})
	_, err := client.CreateUser(t.Context(), ines)
	wantErr(t, err, helix.ErrUnavailable)
	if followed.Load() {
		t.Error("the token went to the redirect's target")
	}
}

func TestCreateIsNotRepeatedAfterALostReply(t *testing.T) {
	portal, client := start(t, helixtest.Config{})
	portal.Inject(func(c helixtest.Call) helixtest.Fault {
		if c.Op == helixtest.OpCreate {
			return helixtest.LostReply()
		}
		return helixtest.Fault{}
	})
	_, err := client.CreateUser(t.Context(), ines)
	wantErr(t, err, helix.ErrUnavailable)
	if calls, users := portal.Calls(helixtest.OpCreate), len(portal.Users()); calls != 1 || users != 2 {
		t.Errorf("%d calls and %d users, want 1 call and the new user beside the key", calls, users)
	}
}

func TestSlowReplyTimesOut(t *testing.T) {
	portal, _ := start(t, helixtest.Config{Latency: time.Hour})
	client := newClient(t, helix.Config{URL: portal.URL, Credentials: helix.Static(portal.Credentials()), Timeout: 20 * time.Millisecond})
	_, err := client.GetUser(t.Context(), "1")
	wantErr(t, err, helix.ErrUnavailable)
}

func TestPagingFollowsTheServersPageSize(t *testing.T) {
	portal, client := start(t, helixtest.Config{Mode: helixtest.Mode{MaxPageSize: 3}})
	for i := range 9 {
		portal.Add(helix.User{PrincipalID: fmt.Sprint("user", i)})
	}
	seen := map[string]bool{}
	for u, err := range client.ListUsers(t.Context(), helix.Paging{Size: 1000}) {
		wantErr(t, err, nil)
		seen[u.ID] = true
	}
	if len(seen) != 10 || portal.Calls(helixtest.OpList) != 4 {
		t.Errorf("%d users in %d calls, want 10 in 4", len(seen), portal.Calls(helixtest.OpList))
	}
	for _, err := range client.ListUsers(t.Context(), helix.Paging{}) {
		wantErr(t, err, nil)
		break
	}
	if got := portal.Calls(helixtest.OpList); got != 5 {
		t.Errorf("%d calls after stopping early, want 5", got)
	}
}

func TestBrokenPagingIsAnErrorNotAShortList(t *testing.T) {
	for _, second := range []string{
		`{"records":[{"user_id":"1"}],"_metadata":{"page":0,"page_count":2,"total_count":2}}`,
		`{"records":[],"_metadata":{"page":1,"page_count":2,"total_count":2}}`,
		`{"records":[{"user_id":"2"}]}`,
	} {
		client := scripted(t, func(w http.ResponseWriter, r *http.Request) {
			if r.URL.Query().Get("page") == "0" {
				_, _ = io.WriteString(w, `{"records":[{"user_id":"1"}],"_metadata":{"page":0,"page_count":2,"total_count":2}}`)
				return
			}
			_, _ = io.WriteString(w, second)
		})
		var last error
		for _, err := range client.SearchUsers(t.Context(), helix.Paging{}) {
			last = err
		}
		wantErr(t, last, helix.ErrUnavailable)
	}
}

func TestOnlySafeURLsAreAccepted(t *testing.T) {
	for url, ok := range map[string]bool{
		"https://tenant.onbmc.example": true, "https://tenant.onbmc.example/ims/api/v1/": true,
		"http://127.0.0.1:8080": true, "http://localhost:1": true, "http://[::1]:1": true,
		"http://tenant.onbmc.example": false, "http://127.0.0.1.corp.example": false, "tenant.onbmc.example": false,
		"https://me:hunter2@tenant.onbmc.example": false, "": false,
	} {
		_, err := helix.New(helix.Config{URL: url, Credentials: helix.Static(helix.Credentials{})})
		if (err == nil) != ok || strings.Contains(fmt.Sprint(err), "hunter2") {
			t.Errorf("%q: error = %v", url, err)
		}
	}
}
