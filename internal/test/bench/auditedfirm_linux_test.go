//go:build large

package bench_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httputil"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

// An audited firm is made of teams that differ only in their number. Of a team's users, 1% are
// nobody's and 1% have drifted. In a year, 12% as many have left, and 13% have had a change.
const (
	teamUsers   = 400
	teamLeavers = 48
	teamChanges = 52

	// filteredBytes are a person's seven links, claims and items of the index, which a scan reads and drops.
	filteredBytes = 7 * 150
)

// auditedFirm stands in for Helix's listing, DynamoDB's scan and S3's large files, and leaves the rest to the sandbox.
type auditedFirm struct {
	teams int
	dir   string // of the files

	team      string // one team's items
	teamBytes int    // what they, and those that are filtered out, take in the table

	portal, emulator http.Handler

	audits, helixPages, segments atomic.Int64
}

func newAuditedFirm(s *sandbox.Sandbox, users int, dir string, today time.Time) *auditedFirm {
	f := &auditedFirm{
		teams: users / teamUsers, dir: dir,
		portal:   httputil.NewSingleHostReverseProxy(must(url.Parse(s.HelixURL))),
		emulator: httputil.NewSingleHostReverseProxy(must(url.Parse(s.Endpoint))),
	}
	var items []string
	add := func(id, sort string, data []byte) {
		items = append(items, fmt.Sprintf(`{"pk":{"S":"person#%s"},"sk":{"S":%q},"item_format":{"N":"1"},"saved_at":{"N":"1"},"item_data":{"S":%q}}`, id, sort, data))
		f.teamBytes += len(data) + 150
	}
	for n := range teamUsers + teamLeavers {
		if n < teamUsers && n%100 == 1 {
			continue
		}
		r, entries := teamMember(n, today)
		for _, e := range entries {
			e.ID, e.PersonID = e.At.Format("2006-01-02T15:04:05.000000000Z#")+r.ID, r.ID
			add(r.ID, "history#"+e.ID, must(json.Marshal(e)))
		}
		add(r.ID, "record", must(json.Marshal(r.Stored())))
		f.teamBytes += filteredBytes
	}
	f.team = strings.Join(items, ",")
	return f
}

// teamMark stands for a team's number, and otherMark for that of their managers' team.
const teamMark, otherMark = "77777", "88888"

func teamUser(team string, n int) helix.User {
	address, last := fmt.Sprintf("pat.name%s%03d@corp.example", team, n), fmt.Sprintf("Name%s%03d", team, n)
	return helix.User{
		ID: fmt.Sprintf("4000000%s%03d", team, n), PrincipalID: address, TenantID: "1903033870", Email: address, FirstName: "Pat", LastName: last, FullName: "Pat " + last,
		Status: "ENABLE", Type: helix.ExternalPerson, AuthType: "EXTERNAL_AUTH", CreatedDateTime: "2020-01-06T09:00:00.000000",
	}
}

func teamMember(n int, today time.Time) (lifecycle.Record, []history.Entry) {
	user, id := teamUser(teamMark, n), fmt.Sprintf("E%s%03d", teamMark, n)
	joined, changed := today.AddDate(0, 0, -370).Add(time.Duration(n)*time.Minute), today.AddDate(0, 0, -1-n*7%360)
	e := event.Event{ID: "evt-0b9d6c1e-52f4-" + id, Type: event.Onboard, Source: "workday", OccurredAt: joined, Person: event.Person{
		ID: id, Email: user.Email, FirstName: user.FirstName, LastName: user.LastName,
		Manager: fmt.Sprintf("E%s%03d", otherMark, n/10*10), Department: "Field Services", Title: "Senior Engineer",
	}}
	if n%100 == 0 {
		e.Person.FirstName = "Other"
	}
	r := must(lifecycle.Record{ID: id}.Merge(e, time.UTC, joined)).Created(user, joined)
	entries := []history.Entry{{At: joined, Action: history.Created, Event: lifecycle.CauseOf(e), After: &user}}
	switch e.OccurredAt = changed; {
	case n >= teamUsers:
		e.Type, e.Person = event.Offboard, event.Person{ID: id}
		r = must(r.Merge(e, time.UTC, changed)).Gone(changed, changed.Add(time.Minute))
		entries = append(entries, history.Entry{At: changed.Add(time.Minute), Action: history.Deleted, Event: lifecycle.CauseOf(e), Before: &user, Whole: must(json.Marshal(user)), Left: r.End.Effective})
	case n >= 2 && n <= 1+teamChanges:
		before := user
		e.Type, before.LastName = event.Update, "Maiden"
		r = must(r.Merge(e, time.UTC, changed))
		entries = append(entries, history.Entry{At: changed, Action: history.Updated, Event: lifecycle.CauseOf(e), Before: &before, After: &user})
	}
	return r, entries
}

func teamNumber(team int) string { return strconv.Itoa(10_000 + team) }

func (f *auditedFirm) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	switch ext := path.Ext(r.URL.Path); {
	case strings.HasSuffix(r.URL.Path, "/users/search"):
		f.list(w, must(strconv.Atoi(r.URL.Query().Get("page"))))
	case strings.HasPrefix(r.URL.Path, "/ims/"):
		f.portal.ServeHTTP(w, r)
	case strings.HasSuffix(r.Header.Get("X-Amz-Target"), ".Scan"):
		f.scan(w, must(io.ReadAll(r.Body)))
	case ext == ".csv", ext == ".jsonl":
		f.file(w, r)
	default:
		f.emulator.ServeHTTP(w, r)
	}
}

// list gives the users in another order than the scan does. After the first audit, one in each team is disabled.
func (f *auditedFirm) list(w http.ResponseWriter, page int) {
	const size = 1000
	f.helixPages.Add(1)
	users := make([]helix.User, size)
	for i := range users {
		team, n := (page*size+i)%f.teams, (page*size+i)/f.teams
		if users[i] = teamUser(teamNumber(team), n); n == 7 && f.audits.Load() > 1 {
			users[i].Status = "DISABLE"
		}
	}
	total := f.teams * teamUsers
	_, _ = fmt.Fprintf(w, `{"records":%s,"_metadata":{"page":%d,"records_per_page":%d,"page_count":%d,"total_count":%d}}`, must(json.Marshal(users)), page, size, total/size, total)
}

// scan gives a team a page.
func (f *auditedFirm) scan(w http.ResponseWriter, request []byte) {
	team, next, segments := segmentPage(request, f.teams)
	f.segments.Store(int64(segments))
	items := bytes.ReplaceAll([]byte(f.team), []byte(teamMark), []byte(teamNumber(team)))
	_, _ = fmt.Fprintf(w, `{"Items":[%s]%s}`, bytes.ReplaceAll(items, []byte(otherMark), []byte(teamNumber(team*7%f.teams))), next)
}

func (f *auditedFirm) file(w http.ResponseWriter, r *http.Request) {
	name := filepath.Join(f.dir, path.Base(path.Dir(r.URL.Path))+"-"+path.Base(r.URL.Path))
	if r.Method == http.MethodGet {
		http.ServeFile(w, r, name)
		return
	}
	file := must(os.Create(name))
	_ = must(must(io.Copy(file, r.Body)), file.Close())
}
