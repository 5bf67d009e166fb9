// Package demo tells a short story in a sandbox. It chooses the events, and
// prints whatever the stack makes of them.
package demo

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/handler/provision"
	"github.com/helixprov/helixprov/internal/platform/export"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/engine"
	"github.com/helixprov/helixprov/internal/tool/dlq"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
	"github.com/helixprov/helixprov/internal/tool/screen"
	"github.com/helixprov/helixprov/internal/tool/term"
	"github.com/helixprov/helixprov/pkg/helix"
)

const day = 24 * time.Hour

// story keeps its first error, after which its steps do nothing.
type story struct {
	*sandbox.Sandbox
	out      *term.Printer
	chapters int
	outcomes []provision.Outcome
	err      error
}

// Tell prints the story, and saves its audit in exports.
func Tell(ctx context.Context, out *term.Printer, exports export.Folder) error {
	s := &story{out: out}
	var err error
	s.Sandbox, err = sandbox.Start(ctx, sandbox.Config{
		Parameters: stack.Parameters{LoginPattern: "{f}{last}"},
		Start:      time.Now().Add(-9 * day).Truncate(day).Add(9 * time.Hour),
		OnOutcome:  func(o provision.Outcome) { s.outcomes = append(s.outcomes, o) },
	})
	if err != nil {
		return err
	}
	out.Line("The real functions, on an emulated AWS and a simulated Helix Portal, with a clock that can jump.")
	s.tell(ctx)
	s.showDeadLetters(ctx)
	s.showTenant()
	s.showAudit(ctx, exports)
	return errors.Join(s.err, s.Close())
}

func (s *story) tell(ctx context.Context) {
	s.Portal.Add(helix.User{PrincipalID: "tomas", Email: "Tomas.Reyes@corp.example", FirstName: "Tomas", LastName: "Reyes"})
	s.Portal.Add(helix.User{PrincipalID: "contractor7", Email: "s.okoro@corp.example", FirstName: "Sam", LastName: "Okoro"})
	joiner := func(id, first, last, email string) string {
		return fmt.Sprintf(`{"type":"onboard","occurred_at":%q,"person":{"id":%q,"email":%q,"first_name":%q,"last_name":%q}}`,
			s.Now().UTC().Format(time.RFC3339), id, email, first, last)
	}
	jonas := joiner("E1043", "Jonas", "Müller", "jonas.mueller@corp.example")

	s.chapter("HR sends three joiners in one signed webhook. Tomas already has an account.")
	s.post(ctx, "["+joiner("E1042", "Ines", "Faber", "ines.faber@corp.example")+","+jonas+","+joiner("E1044", "Tomas", "Reyes", "tomas.reyes@corp.example")+"]")
	s.pass(ctx, 2*day)

	s.chapter("Ines changes her name.")
	s.post(ctx, `{"type":"update","person":{"id":"E1042","last_name":"Lindqvist","email":"ines.lindqvist@corp.example"}}`)
	s.pass(ctx, day)

	lastDay := s.Now().Add(2 * day).UTC().Format(time.DateOnly)
	s.chapter("Jonas resigns. His last working day is " + lastDay + ".")
	s.post(ctx, fmt.Sprintf(`{"type":"offboard","effective_at":%q,"person":{"id":"E1043"}}`, lastDay))
	s.out.Line("   That day ends.")
	s.pass(ctx, 4*day)

	s.chapter("A duplicate: his old joiner event is delivered again.")
	calls := s.Portal.Calls()
	s.post(ctx, jonas)
	s.out.Line("   Calls to Helix: %d.", s.Portal.Calls()-calls)

	s.chapter("Helix is down for four hours, and Amara joins meanwhile.")
	s.Portal.SetDown(true)
	s.post(ctx, joiner("E1045", "Amara", "Diallo", "amara.diallo@corp.example"))
	s.pass(ctx, 4*time.Hour)
	s.Portal.SetDown(false)
	s.out.Line("   Helix is back.")
	s.pass(ctx, day)

	s.chapter("HR gives the joiner Sara Okoro an address that is Sam Okoro's. One sign is not enough for a link.")
	s.post(ctx, joiner("E1046", "Sara", "Okoro", "s.okoro@corp.example"))
	s.showReviews(ctx)
	s.out.Line("   HR corrects the address, which ends the review.")
	s.post(ctx, `{"type":"update","person":{"id":"E1046","email":"sara.okoro@corp.example"}}`)

	s.chapter("A leaver has a mistyped key. Taken without its date, it would delete Tomas today.")
	s.post(ctx, `{"type":"offboard","effective_date":"2099-06-30","person":{"id":"E1044"}}`)
}

func (s *story) chapter(title string) {
	if s.chapters++; s.err == nil {
		s.out.Line("")
		s.out.Say(term.Bold, "%d. %s", s.chapters, title)
	}
}

func (s *story) post(ctx context.Context, body string) {
	if s.err != nil {
		return
	}
	var status int
	if status, _, s.err = s.Post(ctx, body); s.err == nil {
		s.out.Line("   POST /events: %d %s", status, http.StatusText(status))
		s.pass(ctx, 0)
	}
}

// pass lets time go by, and prints the outcomes. Repeats are counted.
func (s *story) pass(ctx context.Context, d time.Duration) {
	if s.err != nil {
		return
	}
	s.err = s.RunUntil(ctx, s.Now().Add(d))
	slices.SortStableFunc(s.outcomes, func(a, b provision.Outcome) int { return strings.Compare(a.PersonID, b.PersonID) })
	table, repeats := term.NewTable(), 0
	for i, o := range s.outcomes {
		if repeats++; i+1 < len(s.outcomes) && s.outcomes[i+1].PersonID == o.PersonID && s.outcomes[i+1].Result == o.Result {
			continue
		}
		tone, detail := term.Good, o.User.Email
		failure, answered := errors.AsType[*helix.Error](o.Err)
		switch {
		case repeats > 1:
			tone, detail = term.Warn, fmt.Sprintf("%d more times, with growing pauses", repeats)
		case o.Result == engine.Review:
			tone, detail = term.Warn, string(o.Kind)
		case o.Result == engine.Waiting && len(o.Notes) > 0:
			tone, detail = term.Plain, o.Notes[0]
		case o.Result == engine.Waiting:
			tone, detail = term.Warn, "until "+o.DueAt.UTC().Format(time.RFC3339)
		case answered:
			tone, detail = term.Warn, fmt.Sprintf("Helix answered HTTP %d", failure.Status)
		case o.Detail != "":
			tone, detail = term.Bad, o.Detail
		}
		table.Add(tone, string(o.Type), o.PersonID, string(o.Result), o.User.PrincipalID, detail)
		repeats = 0
	}
	s.out.Aligned("   ", table)
	s.outcomes = nil
}

func (s *story) showReviews(ctx context.Context) {
	if s.err != nil {
		return
	}
	var reviews []operate.Review
	reviews, s.err = operate.Reviews(ctx, s.Ledger(), s.Now(), func(ledger.Marker) bool { return true })
	s.out.Line("")
	screen.Reviews(s.out, reviews, true)
	s.out.Line("")
}

func (s *story) showDeadLetters(ctx context.Context) {
	if s.err != nil {
		return
	}
	var letters []dlq.Letter
	letters, s.err = dlq.Open(s.Stack).List(ctx)
	for _, letter := range letters {
		s.out.Say(term.Bad, "   On the dead-letter queue as %s: %s", letter.Reason, letter.Detail)
	}
}

func (s *story) showTenant() {
	if s.chapter("The tenant now."); s.err != nil {
		return
	}
	table := term.NewTable("LOGIN", "NAME", "ADDRESS")
	for _, u := range s.Portal.Users() {
		if u.Type != helix.API {
			table.Add(term.Plain, u.PrincipalID, u.FirstName+" "+u.LastName, u.Email)
		}
	}
	s.out.Aligned("   ", table)
}

func (s *story) showAudit(ctx context.Context, exports export.Folder) {
	if s.chapter("The nightly audit compares the tenant with what HR has said."); s.err != nil {
		return
	}
	reply, err := s.ScheduledAudit(ctx, s.Now())
	if s.err = err; err != nil {
		return
	}
	m, err := export.ReadManifest(ctx, s.Audits(), reply.Export)
	if s.err = err; err != nil {
		return
	}
	path, err := exports.Fetch(ctx, s.Audits(), m)
	if _, cannotWrite := errors.AsType[*fs.PathError](err); cannotWrite {
		s.out.Say(term.Warn, "   %v. Using a temporary folder.", err)
		if path, err = os.MkdirTemp("", "helixprov-demo-"); err == nil {
			path, err = export.Folder(path).Fetch(ctx, s.Audits(), m)
		}
	}
	if s.err = err; err == nil {
		s.out.Line("   Accounts: %d. History entries: %d. Findings: %d.", m.Counts.Users, m.Counts.Activity, m.Counts.Findings)
		s.out.Line("   Open %s", filepath.Join(path, export.ReportHTML))
	}
}
