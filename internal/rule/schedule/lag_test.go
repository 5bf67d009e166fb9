package schedule_test

import (
	"testing"
	"time"
	_ "time/tzdata"

	"github.com/helixprov/helixprov/internal/rule/schedule"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestTheLagAndTheGapAreTheWorstOfTheYearInAnySeason(t *testing.T) {
	const h, m = time.Hour, time.Minute
	pacific := must(time.LoadLocation("America/Los_Angeles"))
	for _, c := range []struct {
		expression, zone string
		lag, gap         time.Duration
	}{
		{"cron(15 4 * * ? *)", "UTC", 21*h + 15*m, 24 * h},
		{"cron(15 7 * * ? *)", "UTC", 23*h + 15*m, 24 * h}, // in time in summer only
		{"cron(15 4,8 * * ? *)", "UTC", h + 15*m, 20 * h},
		{"cron(0 8 * * ? *)", "UTC", 24 * h, 24 * h},
		{"cron(15 9 * * ? *)", "Europe/Berlin", h + 15*m, 25 * h}, // in the weeks when only America has summer time
		{"cron(15 4 * * ? *)", "America/Los_Angeles", 5*h + 15*m, 25 * h},
		{"cron(30 2 * * ? *)", "America/Los_Angeles", 25*h + 30*m, 47 * h}, // it is skipped once
		{"cron(15 8 ? * MON-FRI *)", "UTC", 49*h + 15*m, 72 * h},
		{"rate(6 hours)", "Asia/Tokyo", 6 * h, 6 * h},
		{"cron(15 4 30 2 ? *)", "UTC", schedule.Never, schedule.Never},
	} {
		s, zone := must(schedule.Parse(c.expression)), must(time.LoadLocation(c.zone))
		for _, month := range []time.Month{time.January, time.July} {
			from := time.Date(2027, month, 9, 12, 0, 0, 0, time.UTC)
			if lag, gap := schedule.Lag(s, zone, pacific, from), schedule.Gap(s, zone, from); lag != c.lag || gap != c.gap {
				t.Errorf("%s in %s, from %s: the lag is %s and the gap %s, want %s and %s", c.expression, c.zone, month, lag, gap, c.lag, c.gap)
			}
		}
	}
}
