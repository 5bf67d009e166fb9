// Package clock puts the instants in a text into the reader's zone.
//
// Whatever is stored, logged or given as JSON has its instants in UTC, sentences included. So they
// are changed only where a person reads them, which also covers what an earlier version has stored.
package clock

import (
	"regexp"
	"strings"
	"time"
)

// instant is as the rules write one. After a quotation mark it is someone's own text, and after a bracket an example to type.
var instant = regexp.MustCompile(`(^|[^\w"(])(\d{4}-\d\d-\d\d)[ T](\d\d:\d\d(?::\d\d)?)(?:Z\b| UTC\b)`)

// Replace returns text with each instant as write gives it. exact says that it had seconds.
func Replace(text string, write func(t time.Time, exact bool) string) string {
	if !strings.Contains(text, ":") { // which spares the pattern
		return text
	}
	return instant.ReplaceAllStringFunc(text, func(found string) string {
		parts := instant.FindStringSubmatch(found)
		t, err := time.Parse(time.DateTime, (parts[2] + " " + parts[3] + ":00")[:len(time.DateTime)])
		if err != nil {
			return found
		}
		return parts[1] + write(t, len(parts[3]) == len(time.TimeOnly))
	})
}

// In returns text with its instants in zone, as in "2027-01-04 00:00 CET". For UTC, or nil, it stays as it is.
func In(zone *time.Location, text string) string {
	if zone == nil || zone == time.UTC {
		return text
	}
	return Replace(text, func(t time.Time, exact bool) string {
		if exact && t.Second() != 0 {
			return t.In(zone).Format("2006-01-02 15:04:05 MST")
		}
		return t.In(zone).Format("2006-01-02 15:04 MST")
	})
}
