package simulation_test

import (
	"flag"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/aws/aws-sdk-go-v2/service/s3"
	"pgregory.net/rapid"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/handler/intake"
	"github.com/helixprov/helixprov/internal/platform/export"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/source/roster"
	"github.com/helixprov/helixprov/pkg/helix/helixtest"
)

var exports = flag.Int("exports", 30, "how many spells of bad or sweeping rosters to simulate, at least")

const (
	spellsPerRun = 2

	// staffSize leaves 20 to be changed at once, after any layoff and all other leavers.
	staffSize = 34
	groupSize = 6
)

// row is one line of a roster.
type row struct {
	details
	id, department, status string
}

func TestMistakesInRosters(t *testing.T) {
	spells := map[string]func(*exporter){
		"swapped names": func(x *exporter) { x.err(swapNames) }, "shifted addresses": func(x *exporter) { x.err(shiftAddresses) },
		"wrong terminations":    func(x *exporter) { x.err(x.forGroup(groupSize, func(r *row) { r.status = "Terminated" })) },
		"a mistyped department": func(x *exporter) { x.err(x.forGroup(2, func(r *row) { r.department = strings.ToLower(r.department) })) },
		"a renamed department":  (*exporter).renameDepartment, "a true layoff or new domain": (*exporter).sweep,
	}
	simulate(t, correctableModes(), (*exports-1)/spellsPerRun+1, func(t *rapid.T, mode helixtest.Mode) tally {
		// Logins come from ids, since one that is made from a bad file's details cannot be corrected.
		w := newWorld(t, mode, epoch, stack.Parameters{Scope: `department == "IT"`, LoginPattern: "{id}", RemovalDelayHours: drawDelay(t)})
		defer w.close()
		x := &exporter{office: &office{world: w}, department: "IT", scope: w.Scope}
		for i := range staffSize {
			if h := x.newHuman(); i%2 == 0 {
				x.addAccount(h, "old-"+h.id, h.details)
			}
		}
		x.export(nil)
		x.pass(day)
		for range spellsPerRun {
			kind := pick(t, "spell", slices.Sorted(maps.Keys(spells))...)
			x.counts[kind]++
			x.tell("%s", kind)
			spells[kind](x)
			x.export(nil)
			x.wait()
		}
		x.pass(day)
		x.faults.stop()
		x.export(nil)
		x.pass(removalDelay + day)
		return x.finish()
	})
}

// exporter is an HR department that sends a file of everyone.
type exporter struct {
	*office
	department, scope string
	swept             bool
}

func swapNames(rows []row) {
	for i, r := range rows {
		rows[i].first, rows[i].last = r.last, r.first
	}
}

func shiftAddresses(rows []row) {
	for i := range len(rows) - 1 {
		rows[i].email, rows[i+1].email = rows[i+1].email, rows[i].email
	}
}

// forGroup spoils the rows of the first n whose accounts the scope gave. They never truly leave.
func (x *exporter) forGroup(n int, spoil func(*row)) func([]row) {
	return func(rows []row) {
		for i := range n {
			spoil(&rows[2*i+1])
		}
	}
}

func (x *exporter) mayLeave() []*human {
	return slices.DeleteFunc(slices.Clone(x.humans[2*groupSize:staffSize]), func(h *human) bool { return !h.left.IsZero() })
}

// err sends one bad file or two, while life goes on.
func (x *exporter) err(spoil func([]row)) {
	for range pick(x.t, "bad files", 1, 2) {
		h := pick(x.t, "who marries", x.humans[:2*groupSize]...)
		h.become(details{h.first, h.last + "-Lind", h.email})
		pick(x.t, "who leaves", x.mayLeave()...).left = x.Now()
		x.newHuman().misread = true
		x.export(spoil)
		x.wait()
	}
}

// renameDepartment is either taken back, or followed by the runbook's change of Scope.
func (x *exporter) renameDepartment() {
	renamed := x.department + "X"
	x.err(func(rows []row) {
		for i := range rows {
			rows[i].department = renamed
		}
	})
	if pick(x.t, "the name stays", true, false) {
		x.pass(day) // no older file is still being tried under the old scope
		x.department, x.scope = renamed, fmt.Sprintf("department == %q", renamed)
	}
}

// sweep is a change to many that is true, and must be approved.
func (x *exporter) sweep() {
	if !x.swept && pick(x.t, "a layoff", true, false) {
		for _, h := range x.mayLeave()[:groupSize] {
			h.left = x.Now()
		}
	} else {
		for _, h := range x.humans {
			h.become(details{h.first, h.last, strings.Replace(h.email, "@", "@new.", 1)})
		}
	}
	x.swept = true
}

// wait lets the next file come before or after this one is through, and before or after the operator.
func (x *exporter) wait() {
	x.pass(pick(x.t, "until the next file", time.Minute, day, 3*day))
	if pick(x.t, "the operator looks in", true, false) {
		x.attend()
		x.pass(time.Minute)
	}
}

// export sends the truth, after spoil has had its way with the rows, in any order.
func (x *exporter) export(spoil func([]row)) {
	var rows []row
	for _, h := range x.humans {
		rows = append(rows, row{h.details, h.id, x.department, map[bool]string{true: "Active", false: "Terminated"}[h.left.IsZero()]})
	}
	if spoil != nil {
		spoil(rows)
	}
	text := "Employee ID,First Name,Last Name,Work Email,Department,Status,Hire Date,Termination Date\n"
	for _, r := range rapid.Permutation(rows).Draw(x.t, "order of rows") {
		text += fmt.Sprintf("%s,%s,%s,%s,%s,%s,2020-01-06,\n", r.id, r.first, r.last, r.email, r.department, r.status)
	}
	x.tell("a file, spoilt: %t", spoil != nil)
	for range pick(x.t, "copies", 1, 1, 2) {
		if x.counts["files"]++; x.scope == x.Scope {
			x.upload(text)
		} else {
			x.apply(text)
		}
	}
}

func (w *world) upload(text string) {
	ctx, key := w.t.Context(), fmt.Sprint(w.counts["files"], ".csv")
	queued := func() int {
		depth, err := w.Depth(ctx, w.IntakeQueueURL)
		w.ok(err)
		return depth.Total()
	}
	before := queued()
	_, err := export.NewS3(w.AWS).PutObject(ctx, &s3.PutObjectInput{Bucket: &w.RosterBucket, Key: &key, Body: strings.NewReader(text)})
	for w.ok(err); queued() == before; { // S3 sends its notification in its own time
		time.Sleep(time.Millisecond)
	}
}

// apply is "helixprov roster apply" under the changed Scope, since a sandbox cannot be deployed again.
func (x *exporter) apply(text string) {
	changed := x.Stack
	changed.Scope = x.scope
	env := changed.Env(io.Discard)
	planner := intake.NewPlanner(ledger.FromEnv(env, env.Settings()), env.Settings())
	file, err := roster.Read([]byte(text), roster.Options{})
	x.ok(err)
	decisions, err := planner.Plan(x.t.Context(), lifecycle.Roster, x.Now(), file.Records)
	x.ok(err)
	x.ok(intake.NewSender(env, env.Settings()).Send(x.t.Context(), decisions, func(int) {}))
}
