package e2e_test

import (
	"strings"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

func TestAReviewThatWaitsWhileEachRosterRepeatsItIsNotPutDownToHR(t *testing.T) {
	t.Parallel()
	for name, end := range map[string]string{"dated": "2027-02-28", "undated": ""} {
		t.Run(name, func(t *testing.T) {
			w := start(t, with(stack.Parameters{Scope: itOnly, RemovalLimit: "3", RemovalTargetHours: "48"}))
			w.upload(staff(nil))
			w.Advance(time.Hour)
			layoff, first := strings.ReplaceAll(staff(nil), ",,Active", ","+end+",Terminated"), w.Now()
			for range 4 {
				w.upload(layoff)
				w.Advance(day)
			}
			w.upload(layoff)
			waiting := w.audit("{}")
			w.contains("the report", waiting.file("report.html"), "30 leavers: 30 still have an account.")
			w.decideAll(w.wantReviews(lifecycle.Bulk)[0], lifecycle.Approved)
			w.pass(time.Minute)
			done := w.audit("{}")
			w.contains("the report", done.file("report.html"), "30 leavers: 30 late because the removal took too long.")
			for _, rows := range [][]string{waiting.rows("leavers.csv", "recorded_at", "on_time", "late"), done.rows("leavers.csv", "recorded_at", "on_time", "late")} {
				w.contains("a leaver", rows[0], first.Format("2006-01-02T15:"), "|false|helixprov")
			}
		})
	}
}

func TestTheConsoleSaysWhyALeaverWasLate(t *testing.T) {
	t.Parallel()
	w := startConsole(t, stack.Parameters{RemovalTargetHours: "48"})
	w.send(joiner("late"), joiner("prompt"))
	w.Advance(time.Hour)
	w.send(on("2027-02-20", leaver("late")), on("2027-02-27", leaver("prompt")))
	w.contains("the report", w.audit("{}").file("report.html"), "2 leavers: 1 on time within 48 hours, 1 late because HR recorded it late.")
	w.signIn(dana).open("/audits", "2 leavers: 1 on time, 1 late", "Late Deleted on 1 March 2027", "HR recorded it on 1 March 2027")
}
