package lifecycle

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/pkg/helix"
)

// Want is whether a person should have an account.
type Want int

// What the facts can call for.
const (
	AsIs Want = iota // neither created nor deleted, and updated if it exists
	Present
	Absent
)

// Want says whether the person should have an account at now.
func (r Record) Want(now time.Time) Want {
	started := r.Start != nil && !r.Start.TakesEffect().After(now)
	switch {
	case r.MovedTo() != "":
	case !r.Ended(now) || started && r.rehired():
		if started && r.Barred() == nil {
			return Present
		}
	case r.End.Cause.Source != ScopeSource, r.WasDismissed(), r.granted():
		return Absent
	}
	return AsIs
}

// GetsAccount reports whether the person has no account, and is to have one now or on their first day.
func (r Record) GetsAccount(now time.Time) bool {
	return r.Ordinary() == nil && r.Start != nil && r.Want(later(now, r.Start.TakesEffect())) == Present
}

// Leaving reports whether there is an end, now or to come, that is neither
// cancelled nor followed by a rehire.
func (f Facts) Leaving() bool {
	return f.End != nil && !f.End.Cancelled && (f.Start == nil || !f.rehired())
}

// LeftScope reports whether that end is for leaving the scope, and not the company.
func (f Facts) LeftScope() bool {
	return f.Leaving() && f.End.Cause.Source == ScopeSource && !f.WasDismissed()
}

// Ended reports whether an end that is not cancelled has come by now.
func (f Facts) Ended(now time.Time) bool {
	return f.End != nil && !f.End.Cancelled && (f.WasDismissed() || !f.End.TakesEffect().After(now))
}

func (f Facts) rehired() bool {
	return f.Start.Cause.OccurredAt.After(f.End.Cause.OccurredAt) && !f.Start.TakesEffect().Before(f.End.TakesEffect())
}

// Profile returns user with the details that the facts give at now.
func (f Facts) Profile(user helix.User, now time.Time) helix.User {
	first, last, full := f.FirstName.At(now), f.LastName.At(now), f.FullName.At(now)
	// Helix can leave the full name out, which is no reason to write it.
	had := cmp.Or(user.FullName, JoinNames(user))

	user.Email = cmp.Or(f.Email.At(now).Value, user.Email)
	user.FirstName = cmp.Or(first.Value, user.FirstName)
	user.LastName = cmp.Or(last.Value, user.LastName)

	wanted := had
	switch named := later(first.Cause.OccurredAt, last.Cause.OccurredAt); {
	case full.Value != "" && !full.Cause.OccurredAt.Before(named):
		wanted = full.Value
	case !named.IsZero():
		wanted = JoinNames(user)
	}
	if wanted != had {
		user.FullName = wanted
	}
	return user
}

// UpToDate reports whether user has the address and the names that the facts give.
func (f Facts) UpToDate(user helix.User, now time.Time) bool {
	return Diff(user, f.Profile(user, now)) == helix.Changes{}
}

// JoinNames returns the first and last name of an account, whatever its full name is.
func JoinNames(u helix.User) string { return strings.TrimSpace(u.FirstName + " " + u.LastName) }

// Diff returns the changes that turn the details of from into those of to.
func Diff(from, to helix.User) helix.Changes {
	changed := func(from, to string) string {
		if from == to {
			return ""
		}
		return to
	}
	return helix.Changes{
		Email:     changed(from.Email, to.Email),
		FirstName: changed(from.FirstName, to.FirstName),
		LastName:  changed(from.LastName, to.LastName),
		FullName:  changed(from.FullName, to.FullName),
	}
}

// Dates returns, in order, the times after now at which a fact takes effect.
func (f Facts) Dates(now time.Time) []time.Time {
	var dates []time.Time
	add := func(t time.Time) {
		if t.After(now) {
			dates = append(dates, t)
		}
	}
	if f.Start != nil {
		add(f.Start.TakesEffect())
	}
	if f.End != nil && !f.End.Cancelled {
		add(f.End.TakesEffect())
	}
	for _, field := range []Field{f.Email, f.FirstName, f.LastName, f.FullName, f.Login} {
		for _, v := range field {
			add(v.From)
		}
	}
	for _, p := range f.Placements {
		add(p.From)
	}
	slices.SortFunc(dates, time.Time.Compare)
	return slices.CompactFunc(dates, time.Time.Equal)
}
