package schedule

import (
	"math"
	"time"
)

// Never is the wait for a schedule that does not fire, as on 30 February.
const Never time.Duration = math.MaxInt64

// daysAhead takes in both changes of summer time, in every zone.
const daysAhead = 366

// Lag returns the longest time from a midnight in hrZone to the next firing of s in zone, in
// the year after from. A firing on the stroke of midnight is too early, since clocks differ.
func Lag(s Schedule, zone, hrZone *time.Location, from time.Time) time.Duration {
	var longest time.Duration
	year, month, day := from.In(hrZone).Date()
	for i := range daysAhead {
		midnight := time.Date(year, month, day+1+i, 0, 0, 0, 0, hrZone)
		next := s.Next(midnight.In(zone))
		if next.IsZero() {
			return Never
		}
		longest = max(longest, next.Sub(midnight))
	}
	return longest
}

// Gap returns the longest time between two firings of s in zone, in the year after from.
func Gap(s Schedule, zone *time.Location, from time.Time) time.Duration {
	var longest time.Duration
	last := s.Next(from.In(zone))
	for end := last.AddDate(0, 0, daysAhead); last.Before(end); {
		next := s.Next(last)
		if last.IsZero() || next.IsZero() {
			return Never
		}
		longest, last = max(longest, next.Sub(last)), next
	}
	return longest
}
