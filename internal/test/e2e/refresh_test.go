package e2e_test

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/aws/aws-sdk-go-v2/service/secretsmanager"

	"github.com/helixprov/helixprov/internal/tool/sandbox"
)

// startRotating is a Workday that takes each refresh token once. Its nth is refresh-n.
func startRotating(t *testing.T) *vendor {
	v := startVendor(t, "workday/oauth-rotates")
	v.put(inesInHR())
	t.Cleanup(func() { v.equal("whether a token is logged", strings.Contains(v.logs.String(), "refresh-"), false) })
	return v
}

func (v *vendor) wantSecret(want string) {
	v.t.Helper()
	decoded := func(text string) (fields map[string]json.RawMessage) {
		v.ok(json.Unmarshal([]byte(text), &fields))
		return fields
	}
	out := must(secretsmanager.NewFromConfig(v.AWS).GetSecretValue(v.t.Context(), &secretsmanager.GetSecretValueInput{SecretId: &v.HRSecretARN}))(v.t)
	v.equal("the secret", decoded(*out.SecretString), decoded(want))
}

func (v *vendor) secretWith(token string) string {
	return strings.Replace(v.secret, "refresh-0", token, 1)
}

// before runs do once, ahead of intake's next call of op.
func (v *vendor) before(op string, do func(context.Context)) {
	var done atomic.Bool
	v.onAWS(func(ctx context.Context, c awsCall) error {
		if c.function == "intake" && c.op == op && !done.Swap(true) {
			do(ctx)
		}
		return nil
	})
}

func TestARotatedRefreshTokenOutlivesItsInstanceAndTheOtherKeysStay(t *testing.T) {
	t.Parallel()
	for _, key := range []string{"refresh_token", "Refresh_Token"} {
		v := startRotating(t)
		v.secret = strings.NewReplacer("{", `{"note":"R&D <é>","ticket":12345678901234567890,"more":{"a":[1]},`, "refresh_token", key).Replace(v.secret)
		v.ok(v.SetSecret(t.Context(), v.HRSecretARN, v.secret))
		v.ok(v.nightly())
		v.wantSecret(v.secretWith("refresh-1"))

		v.Advance(day)
		v.before("GetSecretValue", sandbox.Crash)
		v.ok(v.nightly())
		v.wantSecret(v.secretWith("refresh-2"))
		v.wantLogins(inesLogin)
	}
}

func TestTheHRSecretIsWrittenOnlyForANewRefreshToken(t *testing.T) {
	t.Parallel()
	for name, writes := range map[string]int{"workday": 0, "workday/oauth": 0, "workday/oauth-rotates": 2} {
		v := startVendor(t, name)
		v.put(inesInHR())
		for range 4 { // of which three share an access token
			v.ok(v.nightly())
			v.Advance(25 * time.Minute)
		}
		v.equal("writes of "+name, v.countAWS("intake", "PutSecretValue"), writes)
	}
}

func TestAnInstanceWhoseRefreshTokenWasSpentWaitsForTheNext(t *testing.T) {
	t.Parallel()
	v := startRotating(t)
	var asked, rereads atomic.Int32
	v.set(func() {
		v.fault = func(_ http.ResponseWriter, r *http.Request) bool {
			asked.Add(either[int32](r.PostFormValue("refresh_token") == "refresh-0", 1, 0))
			return false
		}
	})
	// The second instance starts, is refused and finds nothing new, all before the first has stored its token.
	stale, stored, second := make(chan struct{}), make(chan struct{}), make(chan error, 1)
	var started atomic.Bool
	v.onAWS(func(ctx context.Context, c awsCall) error {
		switch {
		case c.op == "PutSecretValue" && !started.Swap(true):
			go func() { second <- v.ScheduledRead(t.Context()) }()
			select {
			case <-stale:
			case <-ctx.Done():
			}
		case c.function == "intake" && c.op == "GetSecretValue" && asked.Load() > 1 && rereads.Add(1) == 2:
			close(stale)
			<-stored
		}
		return nil
	})
	err := v.ScheduledRead(t.Context())
	close(stored)
	v.ok(err)
	v.ok(<-second)
	v.wantSecret(v.secretWith("refresh-2"))
	v.equal("reads and failures", []int{v.metric("HRReadsCompleted"), v.metric("CredentialFailures")}, []int{2, 0})
}

func TestWhatAnOperatorStoresMeanwhileIsNeverOverwritten(t *testing.T) {
	t.Parallel()
	for _, op := range []string{"PutSecretValue", "UpdateSecretVersionStage"} {
		for _, ownToken := range []bool{true, false} {
			t.Run(fmt.Sprint(op, "/", ownToken), func(t *testing.T) {
				v := startRotating(t)
				v.secret = strings.Replace(v.secret, "{", `{"note":"new",`, 1)
				v.before(op, func(ctx context.Context) {
					v.ok(v.SetSecret(ctx, v.HRSecretARN, v.secretWith(either(ownToken, "refresh-70", "refresh-0"))))
				})
				v.ok(v.nightly())
				v.wantSecret(v.secretWith(either(ownToken, "refresh-70", "refresh-1")))

				v.set(func() { v.tokens = either(ownToken, 70, 1) })
				v.Advance(day)
				v.ok(v.nightly())
				v.equal("failures", v.metric("CredentialFailures"), 0)
			})
		}
	}
}

func TestARefreshTokenThatCannotBeStoredAlarmsAndFailsNoRead(t *testing.T) {
	t.Parallel()
	for _, op := range []string{"PutSecretValue", "UpdateSecretVersionStage"} {
		v := startRotating(t)
		v.failAWS("intake", op)
		for range 2 {
			v.Advance(day)
			v.ok(v.nightly())
		}
		v.wantLogins(inesLogin)
		v.wantSecret(v.secret)
		v.equal("alarms and failed reads", []int{v.metric("CredentialFailures"), v.metric("HRReadsFailed")}, []int{2, 0})
		v.contains("the log", v.logs.String(), "new refresh token is not stored", errInjected.Error())

		v.onAWS(nil)
		v.ok(v.nightly())
		v.wantSecret(v.secretWith("refresh-2"))
	}
}
