package cli

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/engine"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/tool/rehearsal"
	"github.com/helixprov/helixprov/pkg/event"
)

// queued is the result of an event that was sent and not waited for.
const queued engine.Result = "queued"

// fromFlags stands for the file of an event that the flags describe.
const fromFlags = "flags"

var eventTypes = []string{"onboard", "update", "offboard", "joiner", "mover", "leaver"}

func (a *app) send() *cobra.Command {
	var e event.Event
	var wait bool
	var timeout time.Duration
	cmd := a.withYes(a.onStack(&cobra.Command{
		Use:   "send {FILE... | onboard | update | offboard}",
		Short: "Send events from files, or one from flags",
		Long: `Send events from files, or one from flags. If any event is invalid, none is sent. An offboard needs confirmation.

An update or an offboard for an id of which nothing is known gets a warning with the ids that may be meant,
and with --wait the exit code 1. It is sent all the same, since its onboard may be yet to arrive.`,
		Example: `  helixprov send --stack helixprov offboard --id E1042 --effective-at 2027-03-31 --wait
  helixprov send --stack helixprov onboard --id E1042 --email ines.faber@corp.example --first-name Ines --last-name Faber
  helixprov send --stack helixprov events.jsonl`,
		Args: cobra.MinimumNArgs(1),
	}, func(ctx context.Context, s stack.Stack, args []string) error {
		if wait && s.IsDryRun() {
			return misuse("the stack is in a dry run, which records no outcome to wait for; see the functions' logs")
		}
		inputs, err := eventsToSend(ctx, args, e)
		if err != nil {
			return err
		}
		batch, err := prepare(inputs, s.Now())
		if err != nil {
			return err
		}
		return a.deliver(ctx, s, batch, wait, timeout)
	}))
	flags := cmd.Flags()
	flags.StringVar(&e.Person.ID, "id", "", "the person's HR `id`")
	flags.StringVar(&e.Person.Email, "email", "", "their work `address`")
	flags.StringVar(&e.Person.FirstName, "first-name", "", "their first `name`")
	flags.StringVar(&e.Person.LastName, "last-name", "", "their last `name`")
	flags.StringVar(&e.Person.FullName, "full-name", "", "their full `name`")
	flags.StringVar(&e.Person.PrincipalID, "principal-id", "", "their Helix `login`")
	flags.StringVar(&e.Person.Manager, "manager", "", "their manager's `address`, or HR id")
	flags.StringVar(&e.Person.Department, "department", "", "their `department`")
	flags.StringVar(&e.Person.Title, "title", "", "their job `title`")
	flags.StringVar(&e.EffectiveAt, "effective-at", "", "the first day, or for a leaver the last: a `date` or an instant (default: now)")
	flags.StringVar(&e.TimeZone, "time-zone", "", "the `zone` of that date (default: the stack's)")
	flags.BoolVar(&e.Cancel, "cancel", false, "with offboard, withdraw the departure; add --wait to be sure that there was one. After a deletion, use 'helixprov restore'")
	flags.BoolVar(&wait, "wait", false, "wait for the outcome, and report it")
	flags.DurationVar(&timeout, "timeout", 3*time.Minute, "how long to wait")
	cmd.PreRunE = func(*cobra.Command, []string) error {
		// As from a script's unset variable, which must not come to mean now.
		if flags.Changed("effective-at") && strings.TrimSpace(e.EffectiveAt) == "" {
			return errors.New("--effective-at is blank; leave it out to mean now")
		}
		return nil
	}
	return cmd
}

func eventsToSend(ctx context.Context, args []string, e event.Event) ([]rehearsal.Input, error) {
	if len(args) == 1 && slices.Contains(eventTypes, strings.ToLower(args[0])) {
		e.Type, e.ID, e.Source = event.Type(args[0]), fmt.Sprintf("%.10s", rand.Text()), "helixprov"
		body, err := queue.Encode(e)
		return []rehearsal.Input{{File: fromFlags, Data: []byte(body)}}, err
	}
	if e.Person != (event.Person{}) || e.EffectiveAt != "" || e.TimeZone != "" || e.Cancel {
		return nil, misuse("the flags that describe an event go with onboard, update or offboard, and not with a file")
	}
	var inputs []rehearsal.Input
	for _, name := range args {
		data, err := readFile(ctx, name)
		if err != nil {
			return nil, err
		}
		more, err := splitEvents(name, data)
		if err != nil {
			return nil, err
		}
		inputs = append(inputs, more...)
	}
	return inputs, nil
}

// outgoing is a checked event.
type outgoing struct {
	event event.Event
	body  string
	row   rehearsal.Row
}

func prepare(inputs []rehearsal.Input, now time.Time) ([]outgoing, error) {
	batch := make([]outgoing, len(inputs))
	var errs []error
	for i, in := range inputs {
		e, body, err := queue.Prepare(in.Data, queue.Arrival(now, i, len(inputs)))
		batch[i] = outgoing{e, body, rehearsal.Row{File: in.File, Line: in.Line, EventID: e.ID, Type: e.Type, PersonID: e.Person.ID, Result: rehearsal.NotRun}}
		errs = append(errs, inFile(batch[i].row.Where(), err))
	}
	if err := errors.Join(errs...); err != nil {
		return nil, found("%w\nnothing was sent", err)
	}
	return batch, nil
}

func (a *app) deliver(ctx context.Context, s stack.Stack, batch []outgoing, wait bool, timeout time.Duration) error {
	strangers := a.warnOfStrangers(ctx, s, batch)
	var leavers []string
	for _, o := range batch {
		if o.event.Type == event.Offboard && !o.event.Cancel {
			leavers = append(leavers, describeLeaver(ctx, s, o.event, len(leavers) < mostDescribed))
		}
	}
	if len(leavers) > 0 {
		if err := a.confirm(ctx, "Offboard %s (%.500s)? Deleting an account is final.", count(len(leavers), "leaver"), strings.Join(leavers, "; ")); err != nil {
			return err
		}
	}
	followers := map[int]operate.Follower{}
	for i := 0; i < len(batch) && wait; i++ {
		if batch[i].event.Type == event.AuditSearch {
			continue
		}
		var err error
		if followers[i], err = operate.Follow(ctx, s, batch[i].event); err != nil {
			return err
		}
		a.err.Progress("Preparing", i, len(batch))
	}

	err := a.enqueue(ctx, s, batch)
	sent := err == nil
	if sent && wait {
		err = a.follow(ctx, s, batch, followers, timeout)
	}
	answered := len(followers) == 0
	rows := make([]rehearsal.Row, len(batch))
	for i, o := range batch {
		rows[i] = o.row
	}
	failures := a.printRows(ctx, s, rows)
	if err = cmp.Or(err, failures); sent {
		err = errors.Join(err, a.reportStrangers(ctx, s, strangers, wait && answered))
	}
	return err
}

// mostDescribed is how many leavers are looked up for the confirmation.
const mostDescribed = 5

// describeLeaver shows whose account an id is, since a wrong id leaves no other sign.
func describeLeaver(ctx context.Context, s stack.Stack, e event.Event, lookUp bool) string {
	text := e.Person.ID
	if !lookUp {
		return text
	}
	r, _ := s.Ledger().Get(ctx, e.Person.ID) // the event can be sent all the same
	if account := r.Ordinary(); account != nil {
		text += fmt.Sprintf(", %s with the account %s", lifecycle.JoinNames(account.User), account.User.PrincipalID)
	}
	return text + ", " + cmp.Or(e.EffectiveAt, "now")
}

func (a *app) enqueue(ctx context.Context, s stack.Stack, batch []outgoing) error {
	for from, to := 0, 0; from < len(batch); from = to {
		var bodies []string
		for ; to < len(batch) && to-from < 200 && batch[to].event.Type == batch[from].event.Type; to++ {
			bodies = append(bodies, batch[to].body)
		}
		ids, err := s.Send(ctx, batch[from].event.Type, bodies...)
		for i, id := range ids {
			if id != "" {
				batch[from+i].row.Result = queued
			}
		}
		if err != nil {
			return err
		}
		a.err.Progress("Sending", to, len(batch))
	}
	return nil
}

func (a *app) follow(ctx context.Context, s stack.Stack, batch []outgoing, followers map[int]operate.Follower, timeout time.Duration) error {
	var futile error
	err := a.await(ctx, "Seconds waited for the outcome:", timeout, func() (bool, error) {
		for i, follower := range followers {
			outcome, err := follower.Outcome(ctx)
			if err != nil {
				return false, err
			}
			if outcome == nil {
				continue
			}
			batch[i].row.Take(outcome.Outcome)
			delete(followers, i)
			// A file may repeat itself, but whoever types a cancel means to stop a deletion.
			if outcome.Futile && batch[i].row.File == fromFlags {
				futile = found("no departure was withdrawn")
			}
			if advice := adviceOn(*outcome, batch[i].event); advice != "" {
				futile = found("%s", advice)
			}
			if e := batch[i].event; outcome.Result != engine.Deleted && e.Type == event.Offboard && !e.Cancel {
				futile = cmp.Or(strandedAccount(ctx, s, e.Person.ID), futile)
			}
		}
		return len(followers) == 0, nil
	})
	if errors.Is(err, errTimedOut) {
		return fmt.Errorf("no outcome for %s after %s; what is queued stays so, and 'helixprov show' tells how it stands", count(len(followers), "event"), timeout)
	}
	return cmp.Or(err, futile)
}

// strandedAccount is an error if a leaver's account was handed to an id that no event has named.
func strandedAccount(ctx context.Context, s stack.Stack, personID string) error {
	r, err := s.Ledger().Get(ctx, personID)
	if err == nil && r.MovedTo() != "" {
		if r, err = s.Ledger().Get(ctx, r.MovedTo()); err == nil && r.Unmentioned() {
			return found("the account is NOT deleted: it was handed to %s, whom no event has named; offboard that id, or if it is mistyped, unlink it", r.ID)
		}
	}
	return err
}

// adviceOn says what to do about an event that will not be applied until someone acts.
func adviceOn(o operate.Outcome, e event.Event) string {
	advice := map[engine.Result]string{
		engine.Held:   "the removal limit holds a deletion; approve it with 'helixprov review approve " + e.Person.ID + "'",
		engine.Review: "a step waits for a decision; see 'helixprov review list'",
		engine.Paused: "the stack is paused, and the event waits for 'helixprov resume'",
	}[o.Result]
	if advice != "" && e.Type == event.Offboard && !e.Cancel {
		urgent := "if it is urgent"
		if o.Holder != "" {
			urgent += ", and they are person " + o.Holder + ", who has the account"
		}
		advice = fmt.Sprintf("the account is NOT deleted: %s\n%s, run 'helixprov dismiss %s'", advice, urgent, shellWord(cmp.Or(o.Holder, e.Person.ID)))
	}
	return advice
}
