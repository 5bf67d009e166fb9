package provision

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/pkg/helix"
)

const externalWarning = "an external user loses their rights, but can still sign in: block them at the identity provider too"

// delay ends the job if a leaver's account may not be deleted yet.
func (j *job) delay() error {
	var delayed bool
	if j.record, delayed = j.record.Delayed(j.worker.rules.RemovalDelay, j.at); !delayed {
		return nil
	}
	if j.record.InGrace(j.at) {
		j.remark("the deletion waits for ScimGraceHours; a reactivation until then keeps the account")
	} else {
		j.remark("the deletion waits for RemovalDelayHours; a cancel until then keeps the account")
	}
	return j.waitUntil(lifecycle.DueFor(lifecycle.Delete, j.record.Waits.Delay))
}

// remove deletes the linked account, having read it once more.
func (j *job) remove(ctx context.Context) error {
	if err := j.delay(); err != nil {
		return err
	}
	account, leave := j.record.Account, j.record.End
	user, err := j.read(account.User.ID)
	if err != nil {
		return err
	}
	if user == nil {
		j.vanished()
		return nil
	}
	if err := j.guard(*user); err != nil {
		return j.passProtected(ctx, *user, err)
	}
	if j.record.MayBeSuccessors(*user) {
		return TooNewRefusal(j.task.personID, *user)
	}
	if same, err := j.samePerson(ctx); !same {
		return err
	}
	if j.worker.dryRun {
		j.warnOfExternal(*user)
		return j.endDryRun(WouldDelete, *user)
	}

	save := func(ctx context.Context, c ledger.Change) error {
		return j.lease.Admit(ctx, c, j.worker.rules.RemovalLimit)
	}
	if j.record.Approved() || j.record.Urgent() {
		save = j.lease.Save
	}
	intent := lifecycle.Intent{Action: lifecycle.Delete, User: *user, Whole: user.Raw, Left: leave.Effective}
	err = j.write(ctx, save, intent, func() error { return j.worker.helix.DeleteUser(j.budget.work, user.ID) })
	switch {
	case errors.Is(err, ledger.ErrLimit):
		j.ask(lifecycle.Review{Kind: lifecycle.RemovalLimit})
	case errors.Is(err, helix.ErrNotFound):
		j.vanished()
	case err != nil:
		return rejected(err)
	default:
		j.deleted(j.worker.now(), "")
	}
	return nil
}

// passProtected gives the person's next account its turn, so that a protected one
// does not keep the others alive. When only such are left, it returns the refusal.
func (j *job) passProtected(ctx context.Context, user helix.User, refused error) error {
	if _, protected := errors.AsType[*refusal.Error](refused); !protected {
		return refused
	}
	i := slices.IndexFunc(j.record.Also, func(a lifecycle.Account) bool { return j.guard(a.User) == nil })
	if i < 0 {
		return refused
	}
	if same, err := j.samePerson(ctx); !same {
		return err
	}
	j.record = j.record.Seen(user).Turning(j.record.Also[i].User.ID)
	return nil
}

// deleted records that the record's intent to delete has been carried out.
func (j *job) deleted(at time.Time, detail string) {
	intent := j.record.Intent
	if j.warnOfExternal(intent.User) {
		detail = joinDetails(detail, externalWarning)
	}
	j.worker.accounts.Forget(intent.User.ID)
	j.record = j.record.Seen(intent.User).Gone(intent.Cause.OccurredAt, at)
	j.wrote(history.Entry{Action: history.Deleted, At: at, Before: &intent.User, Whole: intent.Whole, Left: intent.Left, Detail: detail})
}

func joinDetails(a, b string) string {
	if a == "" {
		return b
	}
	return a + "; " + b
}

// vanished records that someone else has deleted a leaver's account.
func (j *job) vanished() {
	user := j.record.Account.User
	j.note(history.Entry{Action: history.Vanished, Before: &user, Left: j.record.End.Effective})
	j.record = j.record.Gone(j.step.Cause.OccurredAt, j.worker.now())
	if j.outcome.Result != Deleted {
		j.outcome.Result, j.outcome.User = NoAccount, user
	}
	j.remark("the account had already been deleted")
}

func (j *job) warnOfExternal(user helix.User) bool {
	external := user.Type == helix.ExternalPerson
	if external {
		j.remark(externalWarning)
	}
	return external
}
