package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/engine"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/sponsor"
	"github.com/helixprov/helixprov/internal/tool/plan"
	"github.com/helixprov/helixprov/internal/tool/term"
	"github.com/helixprov/helixprov/pkg/helix"
)

// placeOrder shows a sponsorship, asks, stores it, and reports what came of it. unfit is what its check found.
func (a *app) placeOrder(ctx context.Context, s stack.Stack, o sponsor.Order, unfit error, timeout time.Duration) error {
	switch {
	case unfit != nil && s.IsDryRun():
		return found("%w\nThe stack is in a dry run, in which it records no event, and nothing was stored.", unfit)
	case unfit != nil:
		return found("%w\nNothing was stored.", unfit)
	}
	name, err := a.showOrder(ctx, s, o)
	if err != nil {
		return err
	}
	if s.IsDryRun() {
		return found("the stack is in a dry run, so nothing was stored")
	}
	by, err := a.confirmed(ctx, s, "Have %s sponsored %s?", name, o.Terms(s.Now()))
	if err != nil {
		return err
	}
	sponsoring, err := operate.BeginSponsoring(ctx, s, o, by)
	if errors.Is(err, sponsor.ErrChanged) || errors.Is(err, ledger.ErrLinked) || errors.Is(err, ledger.ErrUnsettled) {
		return found("%w", err)
	} else if err != nil {
		return err
	}
	var outcome *operate.Sponsored
	err = a.await(ctx, "Seconds waited for the account:", timeout, func() (done bool, err error) {
		outcome, err = sponsoring.Outcome(ctx)
		return outcome != nil, err
	})
	if errors.Is(err, errTimedOut) {
		return fmt.Errorf("the sponsorship is stored, but there is no account after %s; 'helixprov doctor' and 'helixprov show %s' say how it stands", timeout, o.Record.ID)
	} else if err != nil {
		return err
	}
	return a.reportOrder(*outcome)
}

// showOrder says what an order will do, and returns what to call it. One that would only become a dead letter is an error.
func (a *app) showOrder(ctx context.Context, s stack.Stack, o sponsor.Order) (name string, err error) {
	now := s.Now()
	_, r, _, err := o.Apply(o.Sponsor, o.Record, "", now)
	if err != nil {
		return "", err
	}
	var steps []plan.Line
	if r = r.Tidy(now); r.Plan(now).Action == lifecycle.Create {
		forecast, err := a.forecast(ctx, s, "")
		if err != nil {
			return "", err
		}
		forecast.Amend(r)
		steps = forecast.Plan().Lines
	}
	name = cmp.Or(r.Profile(helix.User{}, now).FullName, append(r.Accounts(), r.LastAccount())[0].PrincipalID)
	taken := r.Taken()
	a.err.Say(term.Bold, "%s (%s)", name, r.ID)
	if account := r.Ordinary(); account != nil {
		a.err.Line("  %-8s %s", map[bool]string{true: "Take", false: "Account"}[o.Account != nil], describeAccount(account.User))
	}
	for _, step := range steps {
		switch step.Action {
		case plan.Refuse:
			return "", found("%s\nNothing was stored.", step.Detail)
		case plan.Create:
			a.err.Line("  Create   %s", joined(step.PrincipalID+", with no roles", step.Detail))
		case plan.Link:
			taken = true
			a.err.Line("  Take     %s (user %s), which has their name and address", step.PrincipalID, step.UserID)
		default:
			a.err.Say(term.Warn, "  Review   %s", strings.TrimSpace(step.PrincipalID+" "+step.Detail))
		}
	}
	a.err.Line("  Sponsor  %s", r.Sponsorship.Sponsor)
	if zone, _ := s.Zone(); !o.End.IsZero() { // the order was checked in that zone
		a.err.Line("  Until    %s in %s; then %s", lifecycle.LastDay(o.End, zone), zone, map[bool]string{true: "a review asks whether to delete it", false: "it is deleted"}[taken])
	}
	for _, warning := range o.Warnings {
		a.err.Say(term.Warn, "Note: %s.", warning)
	}
	return name, nil
}

func (a *app) reportOrder(o operate.Sponsored) error {
	if a.json {
		term.JSON(a.out, o)
	} else {
		a.out.Line("%s: %s; sponsored by %s", o.PersonID, strings.TrimSpace(string(o.Result)+" "+o.PrincipalID), o.Terms())
	}
	switch o.Result {
	case engine.Review:
		return found("the account waits for a decision: %s See 'helixprov review list'.", o.Detail)
	case engine.Paused:
		return found("the stack is paused, and the account waits for 'helixprov resume'")
	case engine.DeadLettered, engine.NoAccount:
		return found("there is no account: %s\n'helixprov dismiss %s' ends the sponsorship.", o.Detail, o.PersonID)
	default:
		return nil
	}
}
