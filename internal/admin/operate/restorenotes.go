package operate

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/match"
	"github.com/helixprov/helixprov/pkg/helix"
)

// Foresee reads the tenant, and says of each account whether someone has made it again, or what is in its way.
// The worker judges that anew.
func (o *Restoration) Foresee(ctx context.Context, progress func(read, total int)) error {
	client, err := o.stack.Helix()
	if err != nil {
		return err
	}
	var tenant Tenant
	if len(o.undoing.Accounts) > 0 {
		if tenant, err = ReadTenant(ctx, client, progress); err != nil {
			return err
		}
	}
	for i, a := range o.Accounts {
		if n := slices.IndexFunc(o.undoing.Accounts, func(m lifecycle.Remake) bool { return m.User.ID == a.FormerUserID }); n >= 0 {
			o.Accounts[i].Detail, err = o.foresee(ctx, tenant, o.undoing.Accounts[n])
		} else if _, err = client.GetUser(ctx, a.UserID); errors.Is(err, helix.ErrNotFound) {
			o.Accounts[i].Detail, err = "someone has deleted it by hand; a newer onboard makes it again", nil
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (o *Restoration) foresee(ctx context.Context, tenant Tenant, m lifecycle.Remake) (string, error) {
	var holders []lifecycle.Holder
	for _, id := range match.InPlaceOf(m, tenant.index) {
		owner, err := o.stack.Ledger().Owner(ctx, id)
		if err != nil {
			return "", err
		}
		if id != m.User.ID { // the listing can lag behind a deletion
			holders = append(holders, lifecycle.Holder{User: tenant.Users[tenant.byID[id]], PersonID: owner})
		}
	}
	switch standIn, obstacle := match.StandIn(o.record, m, o.undoing.Accounts, holders); {
	case standIn != nil:
		return fmt.Sprintf("someone has made %s (user %s) with its name and address, which is taken in its place", standIn.User.PrincipalID, standIn.User.ID), nil
	case obstacle != nil:
		return "this will be refused: " + match.InTheWay(m, *obstacle), nil
	}
	return "", nil
}

// had returns the fields of Helix's record of a deleted account that a new one is not given.
func had(u helix.User, entries []history.Entry) (fields []string) {
	if u.Status != "" && u.Status != "ENABLE" {
		fields = append(fields, "status: "+u.Status)
	}
	if u.Type != "" && u.Type != helix.Person {
		fields = append(fields, "type: "+string(u.Type))
	}
	i := slices.IndexFunc(entries, func(e history.Entry) bool { return e.Action == history.Deleted && e.User().ID == u.ID })
	var whole, known map[string]json.RawMessage
	plain, _ := json.Marshal(u) // it has only texts
	if i < 0 || json.Unmarshal(entries[i].Whole, &whole) != nil || json.Unmarshal(plain, &known) != nil {
		return fields
	}
	for _, name := range slices.Sorted(maps.Keys(whole)) {
		if value := strings.Join(strings.Fields(string(whole[name])), " "); known[name] == nil && !slices.Contains([]string{"null", `""`, "[]", "{}"}, value) {
			fields = append(fields, fmt.Sprintf("%s: %.500s", name, value))
		}
	}
	return fields
}

func (o *Restoration) notes() []string {
	notes, u := []string{}, o.undoing
	if u.Leave != nil {
		notes = append(notes, fmt.Sprintf("This undoes the %s. Only a newer one counts.", Why(u.Leave.Cause)))
	}
	return append(notes, o.Cautions()...)
}

// Cautions are the Notes on what a restoration leaves open.
func (o *Restoration) Cautions() (notes []string) {
	u := o.undoing
	if o.double != nil {
		notes = append(notes, fmt.Sprintf("Their newer id %s is then no leaver either, and a handover review asks for the accounts.", o.double.ID))
	}
	if names := u.Overrules(o.record); len(names) > 0 {
		notes = append(notes, fmt.Sprintf("This overrules the certification %s, whose evidence stays as it was written.", strings.Join(names, " and ")))
	}
	if u.Coming != nil {
		notes = append(notes, fmt.Sprintf("Their departure at %s still stands.", Instant(u.Coming.Effective)))
	}
	if len(u.Accounts) == 0 {
		return notes
	}
	notes = append(notes, "What cannot come back: the user id, roles, groups, permissions, access keys and any password.")
	if len(u.Deletions) == 0 && o.record.Intent == nil && o.record.Barred() == nil {
		notes = append(notes, "The history has no entry of the deletion, so any further account is unknown. The audit exports' activity.csv has those.")
	}
	if o.Paused {
		notes = append(notes, "The stack is paused, so no account is made yet; 'helixprov resume' ends that.")
	}
	return notes
}

func (o *Restoration) toDo() []string {
	toDo := []string{}
	for _, a := range o.Accounts {
		if a.FormerUserID == "" || a.State == AccountRefused {
			continue
		}
		toDo = append(toDo, fmt.Sprintf("In Helix, give %s the roles, groups and permissions that user %s had, and make its access keys anew.", a.Login, a.FormerUserID))
		if len(a.Had) > 0 {
			toDo = append(toDo, fmt.Sprintf("Helix's record of %s also had: %s.", a.Login, strings.Join(a.Had, "; ")))
		}
	}
	if len(toDo) > 0 {
		toDo = append(toDo, "Check that they can sign in, and point whatever names the old user id at the new one.")
	}
	if o.double != nil {
		toDo = append(toDo, fmt.Sprintf("Give the accounts to their newer id with 'helixprov review approve %s'. That review opens within a few minutes.", o.double.ID))
	}
	if mend := o.mendSource(o.stack.Now()); mend != "" {
		toDo = append(toDo, mend)
	}
	return toDo
}

// mendSource says how to end the disagreement with whatever gave the leave.
func (o *Restoration) mendSource(now time.Time) string {
	const until = " Until then, audits report them."
	leave := o.undoing.Leave
	switch {
	case leave == nil:
		return ""
	case o.record.Inactive:
		return "Reactivate them at the identity provider, or no later departure will reach this account." + until
	case leave.Cause.Source == lifecycle.DismissSource:
		return ""
	case leave.Cause.Source == lifecycle.SponsorSource:
		return fmt.Sprintf("Give the sponsorship a last day; 'helixprov sponsor extend %s --until DATE' does that.%s", o.PersonID, until)
	case leave.Cause.Source == lifecycle.ScopeSource:
		return "Have HR correct their record, or widen the Scope." + until
	case leave.Effective.After(now):
		return "Have HR withdraw the departure. After its day, audits report them."
	case leave.Cause.FromIntake():
		return "Have HR correct their record." + until
	}
	return "Have the offboard's sender cancel it." + until
}
