package simulation_test

import (
	"bytes"
	"context"
	"encoding/csv"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"maps"
	"math"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/aws/aws-sdk-go-v2/service/dynamodb"
	"pgregory.net/rapid"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/handler/audit/report"
	"github.com/helixprov/helixprov/internal/platform/export"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/platform/rulebook"
	"github.com/helixprov/helixprov/internal/test/tables"
	"github.com/helixprov/helixprov/internal/tool/dlq"
	"github.com/helixprov/helixprov/internal/tool/plan"
	"github.com/helixprov/helixprov/internal/tool/recovery"
	"github.com/helixprov/helixprov/pkg/helix/helixtest"
)

var losses = flag.Int("losses", 20, "how many losses of the ledger to simulate, at least")

// disaster is a staff whose ledger is backed up, lost and restored.
type disaster struct {
	*staff
	table string

	backedUp, lost time.Time
	exported       time.Time // when the last audit before the loss began
	gone           func(partition string) bool

	// afresh says that an operator let the stack act on what was left of the table.
	afresh bool
}

func TestLostLedgers(t *testing.T) {
	simulate(t, correctableModes(), *losses, func(t *rapid.T, mode helixtest.Mode) tally {
		w := newWorld(t, mode, epoch, stack.Parameters{
			Scope: "true", EventBusName: "any", RemovalDelayHours: drawDelay(t), ScimGraceHours: pick(t, "grace", "72", "72", "0"), RemovalLimit: pick(t, "limit", "25", "25", "0"),
		})
		defer w.close()
		d := &disaster{staff: &staff{provider: &provider{office: &office{world: w}}}}
		d.begin()
		defer func() { d.ok(tables.Drop(context.Background(), d.Stack, d.table)) }()
		d.goOn(pick(t, "changes after the backup", 4, 10, 16))
		d.lose()
		d.restore()
		if chance(t, "the operator resumes at once", 3) {
			d.tell("the operator resumes, and nothing was said again")
			d.counts["resumed with nothing said again"]++
			d.ok(d.Ledger().Resume(t.Context(), "operator"))
			d.pass(12 * day)
			d.checkNobodyWhoStayedIsDeleted()
			_, err := d.Ledger().Pause(t.Context(), "operator", "")
			d.ok(err)
		}
		d.followRunbook()
		d.goOn(6)
		d.finish()
		return d.tally()
	})
}

func (s *staff) goOn(changes int) {
	for range changes {
		s.live()
	}
}

// begin ends with the backup. Calls fail only just before it, which leaves it with unfinished writes.
func (d *disaster) begin() {
	percent := d.faults.percent
	d.faults.stop()
	for _, source := range []string{byEvents, byEvents, byRoster, byRoster, byScim, byScim} {
		d.hire(source)
	}
	d.pass(day)
	d.audit()
	d.goOn(pick(d.t, "changes before the backup", 4, 10, 16))
	d.act()
	d.faults.set(percent)
	d.pass(0)
	d.faults.stop()

	var err error
	d.backedUp = d.Now()
	d.table, err = tables.Backup(d.t.Context(), d.Stack)
	d.ok(err)
	d.tell("the backup")
	d.pass(2 * time.Hour)
	d.published = once(d.published) // a lost reply of the bus repeats an event
}

func once(texts []string) []string { return slices.Compact(slices.Sorted(slices.Values(texts))) }

func (d *disaster) lose() {
	how := pick(d.t, "what is lost", "all", "all", "all", "some", "nothing")
	picked, coins := map[string]bool{}, rapid.SliceOfN(rapid.Bool(), 64, 64).Draw(d.t, "partitions")
	for i, m := range d.members {
		picked["person#"+m.id] = coins[i]
	}
	for i, kind := range []string{"account", "address", "removals", "lead", "ledger", "index-name", "index-handle"} {
		picked[kind] = coins[len(coins)-1-i]
	}
	d.gone = func(partition string) bool {
		kind, _, _ := strings.Cut(partition, "#")
		return how == "all" || how == "some" && (picked[partition] || picked[kind])
	}
	d.lost, d.exported = d.Now(), d.audited
	d.ok(tables.LoseSome(d.t.Context(), d.Stack, d.gone))
	d.tell("%s is lost", how)
	d.counts[how+" lost"]++
	if how == "some" { // nothing tells the stack, so it is restored at once
		d.tell("namely %v", slices.DeleteFunc(slices.Sorted(maps.Keys(picked)), func(partition string) bool { return !picked[partition] }))
		return
	}
	changes := pick(d.t, "changes before the restore", 0, 3, 8)
	if d.afresh = how == "all" && changes > 0 && chance(d.t, "the operator starts afresh", 4); d.afresh {
		d.tell("the operator starts afresh")
		d.counts["started afresh"]++
		d.audit()
		if err := d.Ledger().Resume(d.t.Context(), "operator"); !errors.Is(err, ledger.ErrNotPaused) {
			d.ok(err)
		}
	}
	d.goOn(changes)
}

// restore is "helixprov ledger restore", whose connection may fail for good after any call.
func (d *disaster) restore() {
	const all = math.MaxInt
	for _, calls := range pick(d.t, "calls of each run", []int{all}, []int{all, all}, []int{pick(d.t, "calls", 3, 7, 12, 20, 30, 45), all}) {
		d.Advance(3 * time.Minute) // past the leases of the run before
		backup, err := ledger.OpenBackup(d.t.Context(), d.AWS, d.table, func(int) {})
		d.ok(err)
		since, err := recovery.ReadSince(d.t.Context(), d.Audits(), backup.Until)
		d.ok(err)

		var made atomic.Int64
		laptop := d.Stack
		laptop.AWS.HTTPClient = &http.Client{Transport: transport(func(r *http.Request) (*http.Response, error) {
			if made.Add(1) > int64(calls) {
				return nil, errReset
			}
			return d.AWS.HTTPClient.Do(r.WithContext(context.WithoutCancel(r.Context())))
		})}
		result, err := recovery.Run(d.t.Context(), recovery.Job{Into: laptop.Ledger(), From: backup, Table: d.table, Since: since, By: "operator", Notify: func(int, int) {}})
		d.tell("the restore: %+v, %v", result, err != nil)
		if errors.Is(err, errReset) {
			d.counts["restores interrupted"]++
		} else if err != nil {
			d.fail(d.humans[0], "the restore fails: %v", err)
		}
		d.pass(0)
	}
	d.checkNobodyForgottenIsBack()
}

// knew reports whether the backup, an export or the table knew what happened to m at the given time.
func (d *disaster) knew(m *member, at time.Time) bool {
	return at.Before(d.backedUp) || at.Before(d.exported) || at.After(d.lost) || !d.gone("person#"+m.id)
}

// followRunbook begins with a paused stack, and ends with one that runs.
func (d *disaster) followRunbook() {
	d.tell("the sources say it again")
	d.sendRoster()
	for _, e := range rapid.Permutation(d.sent).Draw(d.t, "order") {
		if e.OccurredAt.After(d.backedUp.Add(-time.Hour)) {
			d.send(e, false)
		}
	}
	for _, m := range d.members {
		if m.source == byScim && !m.deleted {
			d.push(m)
		}
	}
	d.pass(5 * time.Minute)
	for _, m := range d.members { // the provider's log has those whom it deleted, and it never says that again
		if m.source == byScim && m.deleted && m.leave().from.After(d.backedUp) {
			r, err := d.Ledger().Get(d.t.Context(), m.id)
			if d.ok(err); !r.Leaving() && len(r.Accounts()) > 0 {
				d.counts["deleted SCIM users dismissed"]++
				d.ok(d.Ledger().Dismiss(d.t.Context(), r, nil, "operator", "deleted at the provider"))
			}
		}
	}
	d.answer()
	for _, line := range d.planOfResume() {
		if m := d.member(line.PersonID); line.Action == plan.Create && !m.dismissed.IsZero() {
			d.dismissAgain(m, line.PersonID)
		}
	}
	d.ok(d.Ledger().Resume(d.t.Context(), "operator"))
	d.tell("the operator resumes")
	d.pass(5 * time.Minute)
	d.answerAll()
	for _, f := range d.audit() {
		if f.kind == report.AccountMissing {
			d.mendMissing(d.member(f.personID), f)
		}
	}
	for _, m := range d.members { // no plan shows an account that was made before it
		if !m.dismissed.IsZero() && len(d.accounts(m.human)) > 0 && !d.knew(m, m.dismissed) && (d.afresh || d.counts["resumed with nothing said again"] > 0) {
			d.dismissAgain(m, m.id)
		}
	}
	d.pass(time.Minute)
}

// mendMissing deals with an account that was deleted, and perhaps made again, while only the lost table saw it.
func (d *disaster) mendMissing(m *member, f finding) {
	switch accounts := d.accounts(m.human); {
	case !m.dismissed.IsZero():
		d.dismissAgain(m, f.personID)
	case len(accounts) == 1 && f.personID == m.id:
		d.tell("%s is linked again", m.id)
		d.counts["accounts linked again"]++
		if err := d.Ledger().Unlink(d.t.Context(), m.id, f.userID, "operator"); !errors.Is(err, ledger.ErrNoAccount) {
			d.ok(err)
		}
		if err := d.Ledger().Link(d.t.Context(), m.id, ledger.Link{User: accounts[0]}, "operator"); err != nil {
			d.fail(m.human, "cannot be linked after %v: %v", f, err)
		}
	}
}

func (d *disaster) dismissAgain(m *member, personID string) {
	if d.knew(m, m.dismissed) && len(m.ids) <= 2 {
		d.fail(m.human, "was dismissed, which the restore could have known")
	}
	d.tell("%s is dismissed again", personID)
	d.counts["dismissals repeated"]++
	d.dismiss(m, personID)
}

func (d *disaster) planOfResume() []plan.Line {
	client, err := d.Helix()
	d.ok(err)
	forecast, err := plan.Load(d.t.Context(), plan.Config{Rules: rulebook.From(d.Env(io.Discard).Settings()), Now: d.Now(), Helix: client, Ledger: d.Ledger()})
	d.ok(err)
	d.ok(d.Ledger().EachDue(d.t.Context(), d.Now().Add(time.Minute), func(r ledger.DueRecord) error {
		forecast.Wake(r.PersonID)
		return nil
	}))
	return forecast.Plan().Lines
}

func (d *disaster) answerAll() {
	for round := 0; d.answer(); round++ {
		if d.pass(5 * time.Minute); round == maxRounds {
			d.fail(d.humans[0], "the operator's work never ends")
		}
	}
}

type finding struct {
	kind             report.Kind
	personID, userID string
}

func (s *staff) audit() (findings []finding) {
	s.pass(0)
	s.audited = s.Now()
	reply, err := s.Audit(s.t.Context(), "{}")
	s.ok(err)
	m, err := export.ReadManifest(s.t.Context(), s.Audits(), reply.Export)
	s.ok(err)
	var file bytes.Buffer
	s.ok(export.Copy(s.t.Context(), &file, s.Audits(), m.Name, m.Files[slices.IndexFunc(m.Files, func(f export.File) bool { return f.Name == export.FindingsCSV })]))
	rows, err := csv.NewReader(&file).ReadAll()
	s.ok(err)
	for _, row := range rows[1:] {
		findings = append(findings, finding{report.Kind(row[0]), row[1], row[2]})
	}
	return findings
}

func (d *disaster) finish() {
	for range 2 {
		d.pass(10 * day)
		d.answerAll()
	}
	d.checkNobodyWhoStayedIsDeleted()
	d.checkNobodyForgottenIsBack()
	d.checkQueuesAreEmpty()
	d.checkAccounts()
	if ids := d.publishedIDs(); len(once(ids)) != len(ids) || len(ids) == 0 {
		d.fail(d.humans[0], "%d outcome events have %d ids", len(ids), len(once(ids)))
	}
	markers, err := d.Ledger().Markers(d.t.Context())
	d.ok(err)
	held, err := d.Ledger().HeldCount(d.t.Context())
	if d.ok(err); len(markers) > 0 || held != 0 {
		d.fail(d.humans[0], "no review is open, but the ledger has the markers %v, and counts %d held removals", markers, held)
	}
}

func (d *disaster) publishedIDs() (ids []string) {
	for _, detail := range d.published {
		var e struct{ ID string }
		d.ok(json.Unmarshal([]byte(detail), &e))
		ids = append(ids, e.ID)
	}
	return ids
}

func (d *disaster) checkNobodyWhoStayedIsDeleted() {
	for _, ch := range d.changes {
		if m := d.member(d.owner(ch.user.ID).id); ch.op == helixtest.OpDelete && ch.at.After(d.lost) && !m.awayAt(ch.at) {
			d.fail(m.human, "lost their account at %v, and had not left", ch.at)
		}
	}
}

func (d *disaster) checkNobodyForgottenIsBack() {
	all, err := dynamodb.NewFromConfig(d.AWS).Scan(d.t.Context(), &dynamodb.ScanInput{TableName: &d.LedgerTable})
	d.ok(err)
	for _, item := range all.Items {
		text, err := json.Marshal(item)
		d.ok(err)
		for _, m := range d.members {
			// A stack that starts afresh gives a dismissed person an account, if HR still lists them.
			if !m.forgotten.IsZero() && d.knew(m, m.forgotten) && (!d.afresh || m.dismissed.IsZero()) && bytes.Contains(text, []byte(m.email)) {
				d.fail(m.human, "was forgotten, and is in the ledger: %s", text)
			}
		}
	}
}

// madeUnseen reports whether only the lost table knew of an account.
func (d *disaster) madeUnseen(m *member, userID string) bool {
	return slices.ContainsFunc(d.changes, func(ch change) bool { return ch.op == helixtest.OpCreate && ch.user.ID == userID && !d.knew(m, ch.at) })
}

// checkAccounts lets a leaver keep an account only if the restore could not know better, and an alarm or an audit tells of it.
func (d *disaster) checkAccounts() {
	findings := d.audit()
	letters, err := dlq.Open(d.Stack).List(d.t.Context())
	d.ok(err)
	for _, l := range letters {
		d.counts[fmt.Sprint("dead letters: ", l.Reason)]++
		d.tell("a letter of %s: %s", l.PersonID, l.Detail)
	}
	for _, m := range d.members {
		accounts := d.accounts(m.human)
		reported := slices.ContainsFunc(findings, func(f finding) bool {
			return len(accounts) > 0 && f.userID == accounts[0].ID || slices.Contains(m.ids, f.personID)
		})
		switch away := m.awayAt(d.Now()); {
		case away && len(accounts) == 0:
		case away && (m.unknown || reported && (m.source == byScim || d.madeUnseen(m, accounts[0].ID))):
			d.counts["leavers who are only reported"]++
		case away:
			d.fail(m.human, "has left, and keeps %+v; the findings are %v", accounts, findings)
		case len(accounts) == 0 && reported:
			d.counts["stayers whose missing account is reported"]++
		case len(accounts) != 1 || detailsOf(accounts[0]) != m.details:
			d.fail(m.human, "has stayed, and has %+v; the findings are %v", accounts, findings)
		default:
			if owner, err := d.Ledger().Owner(d.t.Context(), accounts[0].ID); err != nil || owner != m.id {
				d.fail(m.human, "their account is linked to %q: %v; the findings are %v", owner, err, findings)
			}
		}
	}
}
