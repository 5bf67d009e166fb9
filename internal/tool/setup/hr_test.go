package setup_test

import (
	"strings"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/tool/setup"
)

var now = time.Date(2027, time.March, 1, 9, 0, 0, 0, time.UTC)

func TestAScheduleThatShowsALeaverLateIsWarnedOfAndItsRemedyIsNot(t *testing.T) {
	const nightly, twice = "cron(15 4 * * ? *)", "cron(15 4,8 * * ? *)"
	for _, c := range []struct{ system, zone, schedule, detail, remedy string }{
		{"workday", "", "", "up to 21 hours after its day turns", twice},
		{"workday", "UTC", "cron(15 7 * * ? *)", "up to 23 hours after", twice},
		{"workday", "UTC", "rate(12 hours)", "up to 12 hours after", twice},
		{"workday", "UTC", "cron(15 8 ? * MON-FRI *)", "up to 3 days between reads", twice},
		{"workday", "America/Chicago", "cron(0 22 * * ? *)", "after its day turns", nightly},
		{"workday", "UTC", "cron(15 4 30 2 ? *)", "never fires", twice},
		{"successfactors", "Europe/Berlin", "cron(15 4 ? * SUN *)", "up to 7 days between reads", nightly},
		{"successfactors", "UTC", "rate(2 days)", "up to 48 hours between reads", nightly},

		{system: "workday", schedule: "rate(6 hours)"},
		{system: "workday", zone: "America/Los_Angeles", schedule: "cron(0 0/6 * * ? *)"},
		{system: "workday", zone: "America/New_York"},
		{system: "workday", zone: "Europe/Berlim"},
		{system: "workday", schedule: "cron(15 4 L * ? *)"},
		{system: "successfactors", zone: "Europe/Berlin"},
		{system: "hibob", schedule: "rate(7 days)"},
		{system: "none", schedule: "rate(7 days)"},
	} {
		p := stack.Parameters{HRSystem: c.system, TimeZone: c.zone, HRSchedule: c.schedule}
		got := setup.HRWarnings(p, now)
		if c.detail != "" {
			if len(got) != 1 || !strings.Contains(got[0].Detail, c.detail) || !strings.Contains(got[0].Remedy, c.remedy) {
				t.Errorf("%v gives %q", c, got)
			}
			p.HRSchedule = c.remedy
			got = setup.HRWarnings(p, now)
		}
		if got != nil {
			t.Errorf("%s in %q on %q gives %q", p.HRSystem, p.TimeZone, p.HRSchedule, got)
		}
	}
}

func TestWorkdayIsReadAtNightAndWhenItsDayHasTurned(t *testing.T) {
	for zone, hours := range map[string]string{
		"UTC": "4,8", "Europe/Berlin": "4,9", "Asia/Kolkata": "4,14", "Australia/Sydney": "4,19", "Pacific/Honolulu": "4,22", "America/Sao_Paulo": "4,5",
		"America/Los_Angeles": "", "America/New_York": "",
	} {
		p, want := stack.Parameters{HRSystem: "workday", TimeZone: zone}, ""
		if hours != "" {
			want = "cron(15 " + hours + " * * ? *)"
		}
		if p.HRSchedule = setup.HRSchedule(p, now); p.HRSchedule != want || setup.HRWarnings(p, now) != nil {
			t.Errorf("%s gets %q, with the warnings %q; want %q", zone, p.HRSchedule, setup.HRWarnings(p, now), want)
		}
	}
}
