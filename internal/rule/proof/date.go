package proof

import (
	"cmp"
	"encoding/json"
	"time"

	"github.com/helixprov/helixprov/pkg/event"
)

// Date is a day, or the knowledge that there is none. The zero Date is a
// missing field, which says nothing.
type Date struct {
	Day   time.Time // at midnight UTC; zero for none
	Known bool
}

// On returns the Date of a day. Days that systems write for "none" or "never"
// count as none.
func On(day time.Time) Date {
	if day.Year() <= 1900 || day.Year() >= 2999 || day.Unix() == 0 {
		day = time.Time{}
	}
	return Date{Day: day, Known: true}
}

// Today is the day that it is in a zone, at midnight UTC like that of a Date.
func Today(now time.Time, zone *time.Location) time.Time {
	year, month, day := now.In(cmp.Or(zone, time.UTC)).Date()
	return time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
}

// IsSet reports whether d names a day.
func (d Date) IsSet() bool { return !d.Day.IsZero() }

func (d Date) String() string {
	if !d.IsSet() {
		return ""
	}
	return d.Day.Format(time.DateOnly)
}

// MarshalJSON writes YYYY-MM-DD, or null.
func (d Date) MarshalJSON() ([]byte, error) {
	if !d.IsSet() {
		return []byte("null"), nil
	}
	return json.Marshal(d.String())
}

// Later returns the later of two dates. One that is known to be none outranks a missing one.
func Later(a, b Date) Date {
	if !a.Known || b.Day.After(a.Day) {
		return b
	}
	return a
}

// Instant is when an event of type t for that day takes effect, or zero if d is not set.
func (d Date) Instant(t event.Type, zone *time.Location) time.Time {
	at, _ := event.Event{Type: t, EffectiveAt: d.String()}.Effective(zone) // a Date is always valid
	return at
}
