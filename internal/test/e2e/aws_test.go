package e2e_test

import (
	"encoding/pem"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/aws/aws-sdk-go-v2/service/s3"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/export"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/platform/secret"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
	"github.com/helixprov/helixprov/pkg/helix"
	"github.com/helixprov/helixprov/pkg/helix/helixtest"
)

// store uploads a roster, and returns the notice that S3 would send of it.
func (w *world) store(key, text string) string {
	out := must(export.NewS3(w.AWS).PutObject(w.t.Context(), &s3.PutObjectInput{Bucket: &w.RosterBucket, Key: &key, Body: strings.NewReader(rosterHeader + text)}))(w.t)
	notice := fmt.Sprintf(`{"Records":[{"eventTime":%q,"s3":{"bucket":{"name":%q},"object":{"key":%q,"versionId":%q}}}]}`, w.Now().UTC().Format(time.RFC3339Nano), w.RosterBucket, key, *out.VersionId)
	for w.queued() == 0 { // the emulator's own notice
		time.Sleep(time.Millisecond)
	}
	return notice
}

func TestALateOrRepeatedNoticeOfAnOldRosterUndoesNothing(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{Scope: itOnly}))
	old := w.store("monday.csv", "1,Ines,Faber,"+inesLogin+",IT,2020-01-06,,Active\n")
	w.pass(day)
	w.store("tuesday.csv", "1,Ines,Faber,"+inesLogin+",IT,2020-01-06,2027-03-01,Terminated\n")
	w.pass(time.Hour)
	w.sendRaw(queue.Intake, old)
	w.pass(time.Hour)
	w.wantLogins()
	w.equal("accounts made", w.metric("Created"), 1)
}

func TestARosterThatIsOverwrittenBeforeItIsReadStillCounts(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{Scope: itOnly}))
	const ines = "1,Ines,Faber," + inesLogin + ",IT,2020-01-06,"
	w.upload(rosterHeader + ines + ",\n")
	first := w.store("delta.csv", ines+"2027-02-26,\n2,Sam,Okoro,sam@corp.example,IT,2020-01-06,,\n")
	second := w.store("delta.csv", ines+",\n3,Nia,New,nia@corp.example,IT,2020-01-06,,\n")
	w.sendRaw(queue.Intake, second, first)
	w.wantLogins(inesLogin, "nia@corp.example", "sam@corp.example")
	w.equal("deletions by the file that was corrected", w.metric("Deleted"), 0)
	w.equal("whom the key's report is about", len(w.rosterReport("delta.csv")["3"]) > 0, true)
}

func TestAReadThatFallsShortIsReportedOnce(t *testing.T) {
	t.Parallel()
	v := startVendor(t, "hibob")
	unreadable := colleague()
	unreadable.end = "last spring"
	v.put(inesInHR(), unreadable)
	for i, hidden := range []string{"", "department", "terminationDate"} {
		v.set(func() { v.hidden = []string{hidden} })
		v.sendRaw(queue.Intake, queue.Read{}.Body())
		v.pass(31 * time.Hour)
		v.equal("reads", v.reads, i+1)
	}
	v.wantDead(refusal.InvalidEvent, refusal.InvalidEvent)
	v.set(func() { v.hidden = []string{"department"} })
	v.ok(v.nightly())
	v.equal("reads after the schedule's", v.reads, 4)
}

func TestIntakeOutlastsADayOfOutageWithinItsQueuesReceives(t *testing.T) {
	t.Parallel()
	v := startVendor(t, "hibob")
	v.refuse(http.StatusTooManyRequests, always)
	v.change(inesInHR())
	v.pass(31 * time.Hour)
	v.contains("the letter, which is the function's own", v.wantDead(refusal.RetriesExhausted)[0].Detail, "HTTP 429")
}

func TestATenantBehindAPrivateAuthorityIsTrustedOnlyWithItsCertificate(t *testing.T) {
	t.Parallel()
	portal := helixtest.NewServer(helixtest.Config{})
	defer portal.Close()
	front := httptest.NewUnstartedServer(httputil.NewSingleHostReverseProxy(must(url.Parse(portal.URL))(t)))
	front.Config.ErrorLog = log.New(io.Discard, "", 0)
	front.StartTLS()
	defer front.Close()
	key := secret.Helix{Credentials: portal.Credentials()}
	w := start(t, sandbox.Config{Start: time.Now(), Parameters: stack.Parameters{HelixURL: front.URL}, Credentials: key})
	w.Portal = portal
	w.send(ines())
	w.equal("calls that got through", portal.Calls(), 0)
	w.contains("the log", w.logs.String(), "ca_certificate")

	key.CACertificate = string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: front.Certificate().Raw}))
	w.ok(w.SetSecret(t.Context(), w.HelixSecretARN, key.JSON()))
	w.pass(2 * time.Minute)
	w.wantLogins(inesLogin)
}

func TestADeactivatedAccountIsNeitherDoubledNorLostWhetherListedOrNot(t *testing.T) {
	t.Parallel()
	for _, hidden := range []bool{false, true} {
		w := start(t, sandbox.Config{Parameters: stack.Parameters{RemovalLimit: "0"}, Portal: helixtest.Config{Mode: helixtest.Mode{HideDeactivated: hidden}}})
		w.Portal.Add(helix.User{PrincipalID: inesLogin, Email: inesLogin, FirstName: "Ines", LastName: "Faber", Status: "DISABLE"})
		w.send(ines(), joiner("P"))
		user := w.user("pat.p@corp.example")
		user.Status = "DISABLE"
		w.Portal.Add(user)
		w.send(leaver("P"))
		w.pass(31 * time.Hour)
		w.wantLogins(inesLogin, "pat.p@corp.example")
		w.contains("findings", strings.Join(w.findings(), " "), "leaver_present|P")
		if hidden {
			w.wantDead(refusal.Conflict)
		}
	}
}
