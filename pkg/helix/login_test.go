package helix_test

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/helixprov/helixprov/pkg/helix"
	"github.com/helixprov/helixprov/pkg/helix/helixtest"
)

func whoAmI(ctx context.Context, client *helix.Client) error {
	_, err := client.UserInfo(ctx, helix.UserInfoOptions{})
	return err
}

func TestConcurrentCallersShareEachLogin(t *testing.T) {
	portal, client := start(t, helixtest.Config{Latency: 2 * time.Millisecond})
	for want := 1; want <= 2; want++ {
		var wg sync.WaitGroup
		for range 20 {
			wg.Go(func() {
				if err := whoAmI(t.Context(), client); err != nil {
					t.Error(err)
				}
			})
		}
		wg.Wait()
		if got := portal.Calls(helixtest.OpLogin); got != want {
			t.Fatalf("%d logins, want %d", got, want)
		}
		portal.ExpireTokens()
	}
}

func TestTokenIsRenewedBeforeItExpires(t *testing.T) {
	var minutes atomic.Int64
	began := time.Now()
	portal, client := start(t, helixtest.Config{Now: func() time.Time { return began.Add(time.Duration(minutes.Load()) * time.Minute) }})
	for range 40 {
		wantErr(t, whoAmI(t.Context(), client), nil)
		minutes.Add(1)
	}
	if logins, calls := portal.Calls(helixtest.OpLogin), portal.Calls(helixtest.OpUserInfo); logins != 3 || calls != 40 {
		t.Errorf("%d logins and %d calls, want 3 logins and no call repeated", logins, calls)
	}
}

func TestSourceIsAskedAgainAfterARefusal(t *testing.T) {
	portal, _ := start(t, helixtest.Config{})
	for name, current := range map[string]func() helix.Credentials{
		"key":   portal.Credentials,
		"token": func() helix.Credentials { return helix.Credentials{JWT: portal.Token()} },
	} {
		t.Run(name, func(t *testing.T) {
			cached := current()
			client := newClient(t, helix.Config{URL: portal.URL, Credentials: func(_ context.Context, refused bool) (helix.Credentials, error) {
				if refused {
					cached = current()
				}
				return cached, nil
			}})
			for range 2 {
				portal.RotateKey()
				wantErr(t, whoAmI(t.Context(), client), nil)
			}
		})
	}
}

func TestBadCredentialsAreNotTakenForAMissingPermissionOrUser(t *testing.T) {
	portal, _ := start(t, helixtest.Config{})
	wrongTenant := portal.Credentials()
	wrongTenant.TenantID = "1"
	for _, creds := range []helix.Credentials{{AccessKey: "k", AccessSecretKey: "s"}, {JWT: "stale"}, wrongTenant, {}} {
		client := newClient(t, helix.Config{URL: portal.URL, Credentials: helix.Static(creds)})
		wantErr(t, client.DeleteUser(t.Context(), "1"), helix.ErrCredentials)
	}
}

func TestSecretsStayOutOfErrorsAndLogs(t *testing.T) {
	echo := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		w.WriteHeader(http.StatusBadRequest)
		_, _ = fmt.Fprintf(w, `{"code":1100,"message":%q,"error":%q}`, body, r.Header.Get("Authorization"))
	}))
	defer echo.Close()
	for _, creds := range []helix.Credentials{{AccessKey: "k", AccessSecretKey: "hunter2"}, {JWT: "hunter2"}} {
		var out strings.Builder
		err := newClient(t, helix.Config{URL: echo.URL, Credentials: helix.Static(creds)}).DeleteUser(t.Context(), "1")
		slog.New(slog.NewJSONHandler(&out, nil)).Info("", "credentials", creds)
		fmt.Fprintf(&out, "%v %+v %#v", err, creds, creds)
		if strings.Contains(out.String(), "hunter2") {
			t.Error(out.String())
		}
	}
}
