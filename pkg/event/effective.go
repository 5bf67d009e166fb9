package event

import (
	"fmt"
	"strings"
	"time"
	_ "time/tzdata" // Lambda's runtime has no zone database
)

// Systems write "no date" as a date at the start of the calendar. Taken at its
// word on an offboard, that would delete someone at once.
var earliest = time.Date(1900, time.January, 3, 0, 0, 0, 0, time.UTC)

// They write "never" as the last day of 9999, whose end has no RFC 3339 form.
var latest = time.Date(9999, time.December, 31, 23, 59, 59, 0, time.UTC)

// Effective returns the instant that EffectiveAt names, in UTC, or the zero
// time if it is empty. A date means the start of that day, but for an offboard
// its end, since it is the last working day. The day is in TimeZone, else in
// fallback.
func (e Event) Effective(fallback *time.Location) (time.Time, error) {
	zone := fallback
	if e.TimeZone != "" {
		var err error
		if zone, err = time.LoadLocation(e.TimeZone); err != nil || e.TimeZone == "Local" {
			return time.Time{}, &Error{"time_zone", fmt.Sprintf("%.80q is not an IANA zone such as Europe/Berlin", e.TimeZone)}
		}
	}
	if e.EffectiveAt == "" {
		return time.Time{}, nil
	}
	at, err := time.Parse(time.DateOnly, e.EffectiveAt)
	isDate := err == nil
	if !isDate {
		at, err = parseInstant(e.EffectiveAt)
	}
	switch {
	case err != nil:
		return time.Time{}, &Error{"effective_at", fmt.Sprintf("%.80q is neither a date (2026-03-15) nor an instant with an offset (2026-03-15T09:00:00Z)", e.EffectiveAt)}
	case at.Before(earliest) || at.Unix() == 0:
		return time.Time{}, &Error{"effective_at", fmt.Sprintf("%q looks like a placeholder for no date; leave the key out to mean now", e.EffectiveAt)}
	case isDate && e.Type == Offboard:
		at = startOfDay(at.AddDate(0, 0, 1), zone)
	case isDate:
		at = startOfDay(at, zone)
	}
	if at.After(latest) {
		return latest, nil
	}
	return at.UTC(), nil
}

// startOfDay is the first instant of day in zone. Where the clocks skip
// midnight, time.Date can land in the day before.
func startOfDay(day time.Time, zone *time.Location) time.Time {
	at := time.Date(day.Year(), day.Month(), day.Day(), 0, 0, 0, 0, zone)
	if at.Day() != day.Day() {
		_, at = at.ZoneBounds()
	}
	return at
}

// parseInstant reads RFC 3339, also with a space for its T, and the offset without a colon that Java and
// strftime write.
func parseInstant(text string) (time.Time, error) {
	if n := len(time.DateOnly); len(text) > n && text[n] == ' ' {
		text = text[:n] + "T" + text[n+1:]
	}
	text = strings.ToUpper(text)
	at, err := time.Parse(time.RFC3339, text)
	if err != nil {
		at, err = time.Parse("2006-01-02T15:04:05-0700", text)
	}
	return at.UTC(), err
}
