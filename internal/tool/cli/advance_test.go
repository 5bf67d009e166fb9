//go:build unix

package cli_test

import (
	"bufio"
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"github.com/helixprov/helixprov/internal/admin/stack"
)

// shell has loaded the settings of a sandbox in another process, once.
type shell struct {
	*testing.T
	vars map[string]string
}

func newShell(t *testing.T, flags ...string) shell {
	cmd := exec.Command("helixprov", append([]string{"sandbox"}, flags...)...) //nolint:noctx // it gets Ctrl-C
	settings, _ := cmd.StdoutPipe()
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		_ = cmd.Process.Signal(os.Interrupt)
		if err := cmd.Wait(); err != nil {
			t.Errorf("the sandbox ended with %v", err)
		}
	})
	sh := shell{t, map[string]string{"AWS_EC2_METADATA_DISABLED": "true", "GORACE": "atexit_sleep_ms=0"}}
	for lines := bufio.NewScanner(settings); sh.vars["HELIXPROV_STACK"] == ""; {
		if !lines.Scan() {
			t.Fatal("the sandbox printed no settings")
		}
		if setting, ok := strings.CutPrefix(lines.Text(), "export "); ok {
			name, value, _ := strings.Cut(setting, "=")
			sh.vars[name] = value
		}
	}
	return sh
}

// run checks a command's exit code, and that its output matches a pattern.
func (sh shell) run(code int, command, pattern string) {
	sh.Helper()
	cmd := exec.CommandContext(sh.Context(), "helixprov", strings.Fields(command)...)
	for name, value := range sh.vars {
		cmd.Env = append(cmd.Env, name+"="+value)
	}
	output, _ := cmd.CombinedOutput()
	if got := cmd.ProcessState.ExitCode(); got != code || !regexp.MustCompile(pattern).Match(output) {
		sh.Fatalf("%s: want the exit code %d and %q, got %d and:\n%s", command, code, pattern, got, output)
	}
}

func (sh shell) request(method, address, body string, header http.Header) (id string) {
	sh.Helper()
	req, _ := http.NewRequestWithContext(sh.Context(), method, address, strings.NewReader(body))
	req.Header = header
	resp, err := http.DefaultClient.Do(req)
	if err != nil {
		sh.Fatal(err)
	}
	defer func() { _ = resp.Body.Close() }()
	var reply struct{ ID string }
	if err := json.NewDecoder(resp.Body).Decode(&reply); err != nil || resp.StatusCode/100 != 2 {
		sh.Fatalf("%s %s: %s, %v", method, address, resp.Status, err)
	}
	return reply.ID
}

const sendInes = "send onboard --id E1 --email ines@corp.example --first-name Ines --last-name Faber --wait"

func TestAScheduledLeaveIsCarriedOutAtTheEndOfItsDayInTheSandbox(t *testing.T) {
	t.Parallel()
	sh := newShell(t, "--time-zone", "Asia/Tokyo")
	year := strconv.Itoa(time.Now().Year() + 2)
	sh.run(0, sendInes, "created")
	sh.run(0, "send offboard --id E1 --effective-at "+year+"-03-31 --yes --wait", "waiting")
	sh.run(0, "status", "Coming in the next 14 days: 0")
	sh.run(0, "sandbox advance "+year+"-03-30", `04:00 JST\taudit\t\texported.*\(31 times\)\t\nLeft out \d+ scheduled runs.*\nThe sandbox's time is `+year+"-03-31 00:00 JST")
	sh.run(0, "status", "(?s)Last audit +"+year+"-03-30 04:00.*Coming in the next 14 days: 1")
	sh.run(0, "sandbox advance 2d", "audit.*\n"+year+`-04-01 00:00 JST\toffboard\tE1\tdeleted\tines@corp.example\t\tInes Faber\n.*audit`)
	sh.run(0, "show E1", "Standing +left")
	sh.run(0, "audit leavers --from "+year+"-03-01 --to "+year+"-03-31", "E1")
}

func TestTheRemovalDelayCountsFromTheSandboxsTime(t *testing.T) {
	t.Parallel()
	sh := newShell(t, "--removal-delay-hours", "24")
	sh.run(0, "sandbox advance 1w", "exported")
	sh.run(0, sendInes, "created")
	sh.run(0, "send offboard --id E1 --yes --wait", "waits for RemovalDelayHours")
	sh.run(0, "sandbox advance 23h50m", "")
	sh.run(0, "users get ines@corp.example", "Faber")
	sh.run(0, "sandbox advance 10m --json", `"person_id":"E1","result":"deleted"`)
}

func TestTheGraceEndsInTheSandboxsTime(t *testing.T) {
	t.Parallel()
	sh := newShell(t)
	header := http.Header{"Authorization": {"Bearer " + sh.vars["SCIM_BEARER_TOKEN"]}}
	id := sh.request(http.MethodPost, sh.vars["SCIM_URL"]+"/Users", `{"userName":"ines@corp.example","name":{"givenName":"Ines","familyName":"Faber"}}`, header)
	sh.run(0, "sandbox advance 10d", "")
	sh.request(http.MethodPatch, sh.vars["SCIM_URL"]+"/Users/"+id, `{"Operations":[{"op":"replace","path":"active","value":false}]}`, header)
	sh.run(0, "sandbox advance 71h", "")
	sh.run(0, "status", "keeping their account until: 1\n.*"+id)
	sh.run(0, "sandbox advance 1h", id+"\tdeleted")
}

func TestSignaturesAndThePortalFollowAJumpAndDeadLettersAreDatedByIt(t *testing.T) {
	t.Parallel()
	sh := newShell(t)
	year := strconv.Itoa(time.Now().Year() + 2)
	sh.run(0, sendInes, "created") // the worker now has a token
	sh.run(0, "sandbox advance "+year+"-06-01T09:00:00Z", "")

	const body = `{"type":"onboard","person":{"id":"E2","email":"tom@corp.example","first_name":"Tom","last_name":"Hale"}}`
	signer, err := standardwebhooks.NewWebhook(sh.vars["WEBHOOK_SIGNING_SECRET"])
	if err != nil {
		t.Fatal(err)
	}
	now := time.Now()
	signature, _ := signer.Sign("msg_1", now, []byte(body))
	sh.request(http.MethodPost, sh.vars["WEBHOOK_URL"], body, http.Header{
		"Webhook-Id": {"msg_1"}, "Webhook-Timestamp": {strconv.FormatInt(now.Unix(), 10)}, "Webhook-Signature": {signature},
	})
	sh.run(0, "sandbox advance 0s", "")
	sh.run(0, "users get tom@corp.example --json", `"created_date_time":"`+year+"-06-01T09:0")
	sh.run(0, "dismiss E2 --yes", "deleted")

	sh.run(0, "sandbox portal down", "")
	sh.run(0, "sandbox advance 1d", "audit\t\tfailed")
	sh.run(0, "dlq list", year+"-06-02 04:00")
}

func TestAdvanceRefusesWhatItCannotDo(t *testing.T) {
	t.Parallel()
	sh := newShell(t)
	sh.run(2, "sandbox advance -3d", "cannot go back")
	sh.run(2, "sandbox advance 2020-01-01", "cannot go back")
	sh.run(2, "sandbox advance soon", `"soon" is not a span`)
	sh.run(2, "sandbox advance 3 days", "give one span")
	sh.run(0, "sandbox advance 400d", "")

	sh.vars["WEBHOOK_BEARER_TOKEN"] = "stale"
	sh.run(1, "sandbox advance 1d", "not this sandbox's")

	// Without the header, the sandbox's replies are a deployed stack's.
	target, _ := url.Parse(sh.vars["AWS_ENDPOINT_URL"])
	proxy := httputil.NewSingleHostReverseProxy(target)
	proxy.ModifyResponse = func(r *http.Response) error { r.Header.Del(stack.ClockHeader); return nil }
	deployed := httptest.NewServer(proxy)
	defer deployed.Close()
	sh.vars["AWS_ENDPOINT_URL"] = deployed.URL
	sh.run(2, "sandbox advance 1d", "is not in a sandbox")

	// No stack is named, so that nothing could reach AWS even without the guard.
	sh.vars["AWS_ENDPOINT_URL"], sh.vars["HELIXPROV_STACK"] = "", ""
	sh.run(2, "sandbox advance 1d", "works only on a sandbox")
}
