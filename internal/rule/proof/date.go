package proof

import (
	"encoding/json"
	"time"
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
