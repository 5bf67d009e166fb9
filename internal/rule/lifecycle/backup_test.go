package lifecycle_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

// In these tables the backup is of day 10, and the restore is on day 20.
const backupDay, restoreDay = 10, 20

const roster = lifecycle.IntakePrefix + lifecycle.Roster

var (
	own   = helix.User{ID: "own", PrincipalID: "own", Email: "ines@corp.example", FirstName: "Ines", LastName: "Faber"}
	newer = helix.User{ID: "newer", Email: own.Email, FirstName: "Ines", LastName: "Faber"}
	admin = helix.User{ID: "admin", PrincipalID: "admin", Email: "admin@corp.example"}
)

// change is something that happens to a record.
type change func(lifecycle.Record) lifecycle.Record

func after(changes ...change) lifecycle.Record {
	r := lifecycle.Record{ID: "E1"}
	for _, c := range changes {
		r = c(r)
	}
	return r
}

// hears merges an event of the given day, which takes effect on another if that is not zero.
func hears(e event.Event, said, effective int) change {
	if e.OccurredAt = day(said); effective != 0 {
		e.EffectiveAt = day(effective).Format(time.RFC3339)
	}
	return func(r lifecycle.Record) lifecycle.Record { r, _ = r.Merge(e, time.UTC, day(said)); return r }
}

func joins(source string, said, effective int) change {
	return hears(event.Event{Type: event.Onboard, Source: source, Person: event.Person{Email: own.Email, FirstName: "Ines", LastName: "Faber", Department: "IT"}}, said, effective)
}

func leaves(source string, said, effective int) change {
	return hears(event.Event{Type: event.Offboard, Source: source}, said, effective)
}

func stays(said int) change { return hears(event.Event{Type: event.Offboard, Cancel: true}, said, 0) }

func employed(r lifecycle.Record) lifecycle.Record {
	return joins(roster, 2, 1)(r).Created(own, day(2))
}
func adopts(r lifecycle.Record) lifecycle.Record   { return r.Adopted(own, day(15)) }
func hasAdmin(r lifecycle.Record) lifecycle.Record { return r.WithFurther(admin) }
func removed(r lifecycle.Record) lifecycle.Record {
	return r.Gone(r.End.Cause.OccurredAt, r.End.TakesEffect())
}
func erased(r lifecycle.Record) lifecycle.Record { return r.Erased(day(9)) }

func dismissed(on int) change {
	return func(r lifecycle.Record) lifecycle.Record { return r.Dismiss(day(on)) }
}

func intends(action lifecycle.Action) change {
	return func(r lifecycle.Record) lifecycle.Record {
		r.Intent = &lifecycle.Intent{Action: action, At: day(9), User: own}
		return r
	}
}

func decides(kind lifecycle.ReviewKind, state lifecycle.ReviewState) change {
	return func(r lifecycle.Record) lifecycle.Record {
		r = r.Asking(lifecycle.Review{Kind: kind}, nil, day(9))
		return r.Decided(*r.Waits.Step, state, day(9))
	}
}

func sponsored(by string, until int) change {
	return func(r lifecycle.Record) lifecycle.Record {
		return r.Sponsored(lifecycle.Sponsor{PersonID: by}, day(until), day(until-20))
	}
}

func exported(action history.Action, on int, u helix.User) history.Entry {
	e := history.Entry{Action: action, At: day(on), After: &u}
	if action == history.Deleted {
		e.Event, e.Left = lifecycle.Cause{Type: event.Offboard, Source: roster}, day(on)
	}
	return e
}

// summary says what a record has, and which step it takes at once and by the end of the month.
func summary(r lifecycle.Record) string {
	var words []string
	say := func(is bool, format string, args ...any) {
		if is {
			words = append(words, fmt.Sprintf(format, args...))
		}
	}
	for _, u := range r.Accounts() {
		say(true, "%s%s", map[bool]string{true: "+"}[r.Ordinary() == nil || r.Ordinary().User.ID != u.ID], u.ID)
	}
	say(r.Ordinary() != nil && r.Ordinary().Granted, "granted")
	say(r.MovedTo() != "", "moved:%s", r.MovedTo())
	say(len(r.PassedOver()) > 0, "not:%v", r.PassedOver())
	say(r.WasDismissed() && r.Leaving(), "dismissed")
	say(!r.Forgotten.IsZero() && r.Email == nil, "erased")
	say(len(r.Sponsors) > 0, "sponsors:%v", r.Sponsors)
	if r.Sponsorship != nil {
		say(true, "sponsor:%s", r.Sponsorship.PersonID)
	}
	if at := r.Placements.At(day(restoreDay)); at.Title != "" {
		say(true, "%s/%s", at.Department, at.Title)
	}
	say(r.LeaveInDoubt(), "review")
	now, later := r.Plan(day(restoreDay)).Action, r.Tidy(day(26)).Plan(day(26)).Action
	say(now != lifecycle.None, "now:%s", now)
	say(later != now && later != lifecycle.None, "later:%s", later)
	return strings.Join(words, " ")
}

type entries = []history.Entry

func TestWhatARestoreMakesOfAPerson(t *testing.T) {
	handed := exported(history.Unlinked, 12, own)
	handedAdmin := exported(history.Unlinked, 12, admin)
	handed.Detail, handedAdmin.Detail = history.HandedTo+"E2", history.HandedTo+"E2"
	titled := func(title string, said int) change {
		return hears(event.Event{Type: event.Update, Person: event.Person{Title: title}}, said, 0)
	}
	sponsors := func(id string) change { return func(r lifecycle.Record) lifecycle.Record { return r.Sponsoring(id) } }
	approved := func(r lifecycle.Record) lifecycle.Record { return r.ApproveRemoval(day(9)) }

	for name, c := range map[string]struct {
		backup, live lifecycle.Record
		since        entries
		want         string
	}{
		"someone who stays is as they were": {backup: after(employed, hasAdmin), want: "own +admin granted"},

		"a departure ahead waits":                      {backup: after(employed, leaves(roster, 5, 25)), want: "own granted review"},
		"an approval from before the backup is old":    {backup: after(employed, leaves(roster, 5, 25), approved), want: "own granted review"},
		"a dismissal waits too":                        {backup: after(employed, dismissed(9)), want: "own granted dismissed review"},
		"a departure waits though a rehire follows it": {backup: after(employed, leaves("", 5, 25), joins("", 6, 28)), want: "own granted review"},
		"a rejected update shields no departure":       {backup: after(employed, leaves("", 5, 25), decides(lifecycle.IdentityChange, lifecycle.Rejected)), want: "own granted review"},
		"a rejected removal is not asked again":        {backup: after(employed, leaves("", 5, 0), decides(lifecycle.RemovalLimit, lifecycle.Rejected)), want: "own granted"},
		"a departure that is done needs no review":     {backup: after(employed, leaves("", 5, 0), removed), want: ""},
		"a further account that is left waits":         {backup: after(employed, hasAdmin, leaves("", 5, 0), removed), want: "+admin review"},
		"a departure that the table heard anew counts": {backup: after(employed, leaves("", 5, 25)), live: after(leaves("", 15, 25)), want: "own granted later:delete"},
		"a cancellation that it heard counts":          {backup: after(employed, leaves("", 5, 25)), live: after(stays(15)), want: "own granted"},

		"an empty ledger's joiner undoes no departure": {backup: after(employed, leaves("", 5, 0), removed), live: after(joins(roster, 15, 1)), want: ""},
		"nor the dismissal of someone newly hired":     {since: entries{exported(history.Created, 11, own), exported(history.Dismissed, 12, own), exported(history.Deleted, 12, own)}, live: after(joins(roster, 15, 11)), want: "dismissed"},
		"nor does HR's notice period":                  {backup: after(employed, dismissed(5), removed), live: after(joins(roster, 15, 1), leaves(roster, 15, 30)), want: "dismissed"},
		"but a rehire does":                            {backup: after(employed, dismissed(5), removed), live: after(joins(roster, 15, 14)), want: "now:create"},
		"an export's leave yields to a rehire":         {backup: after(employed), since: entries{exported(history.Deleted, 14, own)}, live: after(leaves("", 11, 14), joins("", 12, 25)), want: "later:create"},
		"a whole table's dismissal is not asked again": {backup: after(employed), since: entries{{Action: history.Dismissed, At: day(12).Add(time.Second)}}, live: after(employed, dismissed(12), removed), want: "dismissed"},

		"a forgotten leaver whom HR lists stays erased": {backup: after(employed, leaves(roster, 5, 0), removed, erased), live: after(joins(roster, 15, 1), leaves(roster, 15, 5)), want: "erased"},
		"a sender can hire them again":                  {backup: after(employed, leaves("", 5, 0), removed, erased), live: after(joins("", 15, 0)), want: "now:create"},
		"and then they can leave again":                 {backup: after(employed, leaves("", 5, 0), removed, erased, joins("", 9, 0), adopts), live: after(leaves("", 15, 0)), want: "own now:delete"},
		"an export's erasure takes all":                 {backup: after(employed, hasAdmin), since: entries{{Action: history.Forgotten, At: day(12)}}, live: after(joins(roster, 15, 1)), want: "erased"},

		"an account that was found again gets its further one": {backup: after(employed, hasAdmin), live: after(joins(roster, 15, 1), adopts), want: "own +admin granted"},
		"and so does one that was deleted meanwhile":           {backup: after(employed, hasAdmin), live: after(leaves("", 15, 0), adopts, removed), want: "+admin now:delete"},
		"but not one that was unlinked": {
			backup: after(employed, hasAdmin), want: "own granted not:[admin]",
			live: after(employed, hasAdmin, func(r lifecycle.Record) lifecycle.Record { return r.Disown(admin.ID, "", day(12)) }),
		},
		"an export links a further account":   {backup: after(employed), since: entries{exported(history.Linked, 12, admin)}, want: "own +admin granted"},
		"an export unlinks one":               {backup: after(employed, hasAdmin), since: entries{exported(history.Unlinked, 12, admin)}, want: "own granted not:[admin]"},
		"an export shows a removal half done": {backup: after(employed, hasAdmin), since: entries{exported(history.Deleted, 12, own)}, want: "+admin review"},
		"an export shows all removed":         {backup: after(employed, hasAdmin), since: entries{exported(history.Deleted, 12, own), exported(history.Deleted, 12, admin)}, want: ""},
		"an export shows a new account":       {backup: after(employed), since: entries{exported(history.Deleted, 12, own), exported(history.Created, 14, newer)}, want: "newer review"},

		"a handover leaves the old id nothing to do": {backup: after(employed, hasAdmin, leaves(roster, 5, 25)), since: entries{handedAdmin, handed}, want: "moved:E2"},
		"and gives the new one both accounts":        {since: entries{exported(history.Linked, 12, admin), exported(history.Linked, 12, own)}, want: "own +admin"},

		"a sponsorship's end waits":         {backup: after(adopts, sponsored("S1", 25)), want: "own sponsor:S1 review"},
		"unless it was extended since":      {backup: after(adopts, sponsored("S1", 25)), live: after(sponsored("S2", 31)), want: "own sponsor:S2"},
		"a sponsor keeps all their charges": {backup: after(employed, sponsors("a")), live: after(sponsors("b")), want: "own granted sponsors:[a b]"},

		"a position is kept":              {backup: after(employed, titled("Clerk", 5)), want: "own granted IT/Clerk"},
		"and its newer details are added": {backup: after(employed, titled("Clerk", 5)), live: after(titled("Lead", 15)), want: "own granted IT/Lead"},

		"a creation under way is looked into":    {backup: after(joins("", 9, 0), intends(lifecycle.Create)), want: "now:recover"},
		"unless an export shows its account":     {backup: after(joins("", 9, 0), intends(lifecycle.Create)), since: entries{exported(history.Created, 11, own)}, want: "own"},
		"a deletion under way is not taken up":   {backup: after(employed, leaves("", 9, 0), intends(lifecycle.Delete)), want: "own granted review now:recover"},
		"an export shows that it was done":       {backup: after(employed, leaves("", 9, 0), intends(lifecycle.Delete)), since: entries{exported(history.Deleted, 11, own)}, want: ""},
		"or that it ended, since links changed":  {backup: after(employed, hasAdmin, leaves("", 9, 0), intends(lifecycle.Delete)), since: entries{exported(history.Unlinked, 11, admin)}, want: "own granted not:[admin] review"},
		"the table's own intent outranks it all": {backup: after(joins("", 9, 0), intends(lifecycle.Create)), live: after(employed, intends(lifecycle.Update)), want: "own granted now:recover"},
	} {
		t.Run(name, func(t *testing.T) {
			c.backup.ID, c.live.ID = "E1", "E1"
			backup, now := history.Replay(c.backup, day(backupDay), c.since), day(restoreDay)
			r := lifecycle.FromBackup(backup, c.live, now).Tidy(now)
			if got := summary(r); got != c.want {
				t.Errorf("got %q, want %q", got, c.want)
			}
			if diff := cmp.Diff(r.Stored(), lifecycle.FromBackup(backup, r, now).Tidy(now).Stored()); diff != "" {
				t.Errorf("a second restore changes it:\n%s", diff)
			}
		})
	}
}

func TestTheReviewOfALeaveEndsWhenTheRehireAfterItBegins(t *testing.T) {
	r := lifecycle.FromBackup(after(employed, leaves("", 5, 25), joins("", 6, 28)), lifecycle.Record{ID: "E1"}, day(restoreDay))
	if due := r.NextDate(day(26)); !due.At.Equal(day(28)) || len(r.Tidy(day(28)).Reviews()) > 0 {
		t.Errorf("it is due at %v, and then has %+v", due.At, r.Tidy(day(28)).Reviews())
	}
}
