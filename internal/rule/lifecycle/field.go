package lifecycle

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/pkg/event"
)

// Field is the values that events gave one detail, oldest first. Its value is
// the newest one that is in effect.
type Field []Version

// Version is one event's value for a field.
type Version struct {
	Value string    `json:"value"`
	From  time.Time `json:"from,omitzero"` // set while an update waits for its date
	Cause Cause     `json:"cause"`
}

// At returns the version in effect at now, or the zero Version.
func (f Field) At(now time.Time) Version {
	for _, v := range slices.Backward(f) {
		if !v.From.After(now) {
			return v
		}
	}
	return Version{}
}

// Distinct returns f with only the newest version of each value that is in effect from one time.
func (f Field) Distinct() Field {
	for i, old := range slices.Backward(f) {
		if slices.ContainsFunc(f[i+1:], func(v Version) bool { return !v.From.After(old.From) && strings.EqualFold(v.Value, old.Value) }) {
			f = slices.Concat(f[:i], f[i+1:])
		}
	}
	return f
}

// with returns f with v added, and without the versions that can no longer be
// in effect. With keepFormer, one version of each former value stays. An offboard's
// does not replace another event's, since it may be [Record.Retracted].
func (f Field) with(v Version, now time.Time, keepFormer bool) Field {
	if v.Value == "" || slices.Contains(f, v) && !slices.ContainsFunc(f, func(old Version) bool { return !old.From.IsZero() }) { // a repeat
		return f
	}
	if len(f) == 0 && v.From.IsZero() {
		return Field{v}
	}
	all := append(slices.Clone(f), v)
	for i := range all {
		if !all[i].From.After(now) {
			all[i].From = time.Time{}
		}
	}
	slices.SortFunc(all, compareVersions)

	var kept Field
	for i, old := range all {
		replaces := func(newer Version) bool {
			same := strings.EqualFold(newer.Value, old.Value) && (newer.Cause.Type != event.Offboard || old.Cause.Type == event.Offboard)
			return !newer.From.After(old.From) && (!keepFormer || same)
		}
		if !slices.ContainsFunc(all[i+1:], replaces) {
			kept = append(kept, old)
		}
	}
	return kept
}

// Ties break on the contents, so that the order of arrival never decides.
func compareVersions(a, b Version) int {
	return cmp.Or(
		a.Cause.OccurredAt.Compare(b.Cause.OccurredAt),
		strings.Compare(a.Value, b.Value),
		compareCauses(a.Cause, b.Cause),
		b.From.Compare(a.From),
	)
}

func compareCauses(a, b Cause) int {
	return cmp.Or(
		a.OccurredAt.Compare(b.OccurredAt),
		cmp.Compare(a.Type, b.Type),
		strings.Compare(a.ID, b.ID),
		strings.Compare(a.Source, b.Source),
	)
}
