package e2e_test

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/aws/aws-sdk-go-v2/service/dynamodb"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb/types"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/handler/release"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/test/infratest"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

// tapped returns the ledger as an operator has it, and shows each of its calls to see.
func (w *world) tapped(see func(op string, body []byte)) *ledger.Ledger {
	var mu sync.Mutex
	s := w.Stack
	s.AWS.HTTPClient = &http.Client{Transport: infratest.Tap{Next: s.AWS.HTTPClient.Do, See: func(c infratest.Call) {
		mu.Lock()
		defer mu.Unlock()
		_, op, _ := strings.Cut(c.Request.Header.Get("X-Amz-Target"), ".")
		see(op, c.Body)
	}}}
	return s.Ledger()
}

// wantFound checks whom a text finds as an id, a login or an address, or else as a name, and how.
func (w *world) wantFound(how, text string, ids ...string) {
	w.t.Helper()
	used := byIndex
	book := w.tapped(func(op string, _ []byte) { used = either(op == "Scan", byScan, used) })
	records := must(operate.People(w.t.Context(), book, text))(w.t)
	if len(records) == 0 {
		records = must(operate.Named(w.t.Context(), book, text))(w.t).Records
	}
	var got []string
	for _, r := range records {
		got = append(got, r.ID)
	}
	w.equal(fmt.Sprintf("whom %.50q finds, and how", text), append(got, used), append(ids, how))
}

const byIndex, byScan = "by the index", "by a scan"

// items returns the ledger's items by their keys.
func (w *world) items() map[string]map[string]types.AttributeValue {
	all := map[string]map[string]types.AttributeValue{}
	for _, i := range must(dynamodb.NewFromConfig(w.AWS).Scan(w.t.Context(), &dynamodb.ScanInput{TableName: &w.LedgerTable}))(w.t).Items {
		all[i["pk"].(*types.AttributeValueMemberS).Value+" "+i["sk"].(*types.AttributeValueMemberS).Value] = i
	}
	return all
}

func (w *world) indexKeys() []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(w.items())), func(k string) bool {
		return k == "index state" || !strings.HasPrefix(k, "index") && !strings.HasPrefix(k, "lead#")
	})
}

// saveAsFormat2 stores a record as that version does, which knows nothing of the index.
func (w *world) saveAsFormat2(r lifecycle.Record) {
	w.putItem(fmt.Sprintf(`{"pk":"person#%s","sk":"record","item_format":1,"revision":"earlier","item_data":%q}`, r.ID, must(json.Marshal(r.Stored()))(w.t)))
}

// tickFor runs the release function each minute, as AWS does, and nothing else.
func (w *world) tickFor(d time.Duration) {
	for end := w.Now().Add(d); w.Now().Before(end); {
		w.Advance(time.Minute)
		must(w.Release(w.t.Context()))(w.t)
	}
}

func called(id, first, last string) event.Event {
	return event.Event{Type: event.Onboard, Person: event.Person{ID: id, FirstName: first, LastName: last, Email: fmt.Sprintf("%.10s@corp.example", id)}}
}

func TestTheIndexAndAScanFindTheSamePeople(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	long := strings.Repeat("x", 60<<10)
	w.send(called("1", "Jürgen", "Müller"), called("2", "Anna", "Mueller-Lund"), called("3", "秀英", "王"), called("4", "Ann", "Weiß"), called(long, "Søren", "Ørsted"))
	w.send(move(event.Person{ID: "4", LastName: "Berg", Email: "berg@corp.example"}))
	gone := w.user("1@corp.example")
	w.send(leaver("1"))
	w.ok(w.Ledger().Link(t.Context(), "2", ledger.Link{User: w.add("adm-anna", "admins@corp.example"), Further: true}, "sam"))
	for _, how := range []string{byIndex, byScan} {
		for text, ids := range map[string][]string{
			"muller": {"2", "1"}, "Mueller Jürgen": {"1"}, "mül an": {"2"}, "王秀英": {"3"}, "ORSTED": {long}, "ann": {"4", "2"}, "ann weiss": {"4"}, "berg": {"4"},
			"4@corp.example": {"4"}, "BERG@corp.example": {"4"}, "adm-anna": {"2"}, "admins@corp.example": {"2"}, w.user("3@corp.example").ID: {"3"},
			gone.ID: {"1"}, gone.PrincipalID: {"1"}, "nobody": nil, "anna berg": nil, "#": nil, "": nil, long + "y": nil,
		} {
			w.wantFound(how, text, ids...)
		}
		w.Advance(time.Hour) // in which the release function has not run, as after a rollback
	}
}

func TestASearchByNameIsCappedAndStillFindsAWholeName(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	w.send(crowd(ledger.MaxMatches+1, joiner)...)
	for text, want := range map[string][]any{"pat": {ledger.MaxMatches, true}, "pat p00": {10, false}, "p020 pat": {1, false}} {
		matches := must(w.Ledger().Search(t.Context(), text))(t)
		w.equal(text, []any{len(matches.Records), matches.More}, want)
	}
}

func TestAForgottenPersonLeavesNothingInTheIndex(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	w.send(ines())
	w.send(move(event.Person{ID: "E1", LastName: "Berg", Email: "berg@corp.example"}))
	w.ok(w.Ledger().Dismiss(t.Context(), must(w.Ledger().Get(t.Context(), "E1"))(t), nil, "sam", ""))
	w.pass(time.Minute)
	w.contains("the index", strings.Join(w.indexKeys(), "\n"), "faber ines", "berg ines", "lead#dismissed")
	w.ok(w.Ledger().Forget(t.Context(), "E1", "sam"))
	w.equal("the index", w.indexKeys(), []string{})
	for _, private := range []string{"ines", "faber", "berg", "corp.example"} {
		w.equal("the ledger has "+private, strings.Contains(w.table(), private), false)
	}
}

func TestAHandoverOfManyAccountsFitsInATransactionAndStaysFound(t *testing.T) {
	t.Parallel()
	for address, how := range map[string]string{"admins@corp.example": byScan, "": byIndex} { // with an address each, there are too many to index
		w := start(t, sandbox.Config{})
		w.send(ines())
		for i := range 20 {
			login := fmt.Sprint("adm", i)
			w.ok(w.Ledger().Link(t.Context(), "E1", ledger.Link{User: w.add(login, either(address == "", login+"@corp.example", address)), Further: true}, "sam"))
		}
		w.wantFound(byIndex, "adm19", "E1")
		book := w.tapped(func(_ string, body []byte) {
			var request struct{ TransactItems []json.RawMessage }
			if w.ok(json.Unmarshal(body, &request)); len(request.TransactItems) > 100 {
				t.Errorf("a transaction has %d items", len(request.TransactItems))
			}
		})
		w.ok(book.Hand(t.Context(), "E1", "E2", ledger.Link{User: w.user(inesLogin)}, true, "sam"))
		w.wantFound(how, "adm19", "E2")
		w.tickFor(10 * time.Minute)
		w.wantFound(byIndex, "adm19", "E2")
		w.wantFound(byIndex, "faber", "E2")
	}
}

func TestAFormat2LedgerIsSearchedAtOnceAndGetsItsIndexUnnoticed(t *testing.T) {
	t.Parallel()
	v, _ := startFormat2(t)
	v.restorePause() // so that release sends nothing
	check := func(how string) {
		v.wantFound(how, "pat granted", "1")
		v.wantFound(how, "Revoked", "11")
		v.wantFound(how, "adm-further", "further")
		v.wantFound(how, "pat.dismissed@corp.example", "dismissed")
	}
	others := func() string {
		items := v.items()
		for _, k := range append(v.indexKeys(), "index state", "hr read") {
			delete(items, k)
		}
		for _, i := range items {
			delete(i, "index_digest")
		}
		return string(must(json.Marshal(items))(t))
	}
	before := others()
	check(byScan)

	// A run that fails half way is followed by one that has only the rest to do.
	var mu sync.Mutex
	allowed := 30
	v.onAWS(func(_ context.Context, c awsCall) error {
		mu.Lock()
		defer mu.Unlock()
		if c.op == "TransactWriteItems" {
			if allowed--; allowed < 0 {
				return errInjected
			}
		}
		return nil
	})
	if _, err := v.Release(t.Context()); err == nil {
		t.Error("the run did not fail")
	}
	check(byScan)
	v.onAWS(nil)
	v.tickFor(30 * time.Minute) // the fixture has leases
	check(byIndex)
	v.equal("all else in the ledger is as it was", others() == before, true)

	written := v.countAWS("release", "TransactWriteItems")
	v.Advance(8 * day)
	v.tickFor(time.Minute)
	v.equal("writes of the weekly pass", v.countAWS("release", "TransactWriteItems"), written)

	// A worker now finds the lead to someone who was dismissed before the upgrade.
	v.resume()
	v.send(join("again", "Pat", "dismissed"))
	v.equal("the newcomer's review", v.reviewOf("again").Kind, lifecycle.Handover)
}

func TestAPassGoesOnFromItsLastPage(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	for i := range 2100 { // more than a page
		w.putItem(fmt.Sprintf(`{"pk":"account#%d","sk":"link","item_format":1}`, i))
	}
	w.saveAsFormat2(must(lifecycle.Record{ID: "E1"}.Merge(at(epoch, ines()), time.UTC, epoch))(t))
	pages := 0
	run := func() int {
		work, stop := context.WithCancel(t.Context())
		defer stop()
		return must(w.tapped(func(op string, _ []byte) {
			switch op {
			case "Scan":
				pages++
			case "PutItem": // time is up once a page is noted
				stop()
			}
		}).Reindex(t.Context(), work, false))(t)
	}
	w.equal("records mended by each run, and pages", []int{run(), run(), pages}, []int{0, 1, 2})
}

func TestWhatAnEarlierVersionSavedIsFoundAndMended(t *testing.T) {
	t.Parallel()
	for _, rolledBack := range []bool{true, false} { // if not, it was an old copy of the tool
		w := start(t, sandbox.Config{})
		w.send(ines(), join("E2", "Sam", "Okoro"))
		w.send(leaver("E1"))
		w.saveAsFormat2(must(w.Ledger().Get(t.Context(), "E1"))(t).Erased(w.Now()))
		w.saveAsFormat2(must(w.Ledger().Get(t.Context(), "E2"))(t).WithFurther(helix.User{ID: "9", PrincipalID: "adm-sam"}))
		w.wantFound(byIndex, "faber") // the entry is still there, and only the record is believed

		if rolledBack {
			w.Advance(time.Hour)
			w.wantFound(byScan, "adm-sam", "E2")
			must(must(release.New(w.Env(io.Discard)))(t)(t.Context(), release.Tick{}))(t)
		} else {
			w.Advance(7 * day)
			w.tickFor(time.Minute)
		}
		w.wantFound(byScan, "adm-sam", "E2")
		w.tickFor(6 * time.Minute)
		w.wantFound(byIndex, "adm-sam", "E2")
		w.equal("the index has the forgotten name", strings.Contains(strings.Join(w.indexKeys(), " "), "faber"), false)
	}
}

func TestAPassLeavesALeasedRecordToItsWorker(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	w.saveAsFormat2(must(lifecycle.Record{ID: "E1"}.Merge(at(epoch, ines()), time.UTC, epoch))(t))
	must(w.Ledger().Lease(t.Context(), "E1", w.Now().Add(2*time.Minute)))(t)
	w.tickFor(time.Minute)
	w.equal("the index", w.indexKeys(), []string{})
	w.wantFound(byScan, "faber", "E1")

	w.Advance(2 * time.Minute)
	w.send(ines()) // whose worker writes every entry, though the names are no news
	w.contains("the index", strings.Join(w.indexKeys(), " "), "faber ines")
	w.tickFor(5 * time.Minute)
	w.wantFound(byIndex, "faber", "E1")
}
