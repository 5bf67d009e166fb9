package setup

import (
	"cmp"
	"fmt"
	"time"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/rule/schedule"
	"github.com/helixprov/helixprov/internal/source/hrhook"
	"github.com/helixprov/helixprov/internal/source/hris"
)

const (
	// longestLag is six hours, and the one that the end of summer time can add.
	longestLag = 7 * time.Hour

	// longestGap is a day, and that same hour.
	longestGap = 25 * time.Hour
)

// Warning is about a setting that works, and serves badly.
type Warning struct{ Detail, Remedy string }

// HRWarnings says what in the settings hides a leaver, or shows one late in the year after now.
// It is silent on settings that cannot be read, which [Config.Check] refuses.
func HRWarnings(p stack.Parameters, now time.Time) []Warning {
	warnings := lateness(p, now)
	vendor, _ := hris.Lookup(p.HRSystem)
	for _, caution := range vendor.Cautions(p.HRURL) {
		warnings = append(warnings, Warning{caution, "Let the report work that day out itself, and take the prompt out of HRUrl."})
	}
	return warnings
}

func lateness(p stack.Parameters, now time.Time) []Warning {
	expression := cmp.Or(p.HRSchedule, schedule.Nightly)
	vendor, known := hris.Lookup(p.HRSystem)
	s, badSchedule := schedule.Parse(expression)
	zone, badZone := stack.Stack{Parameters: p}.Zone()
	if _, hasWebhooks := hrhook.Lookup(p.HRSystem); !known || hasWebhooks || badSchedule != nil || badZone != nil {
		return nil
	}
	var detail string
	if gap := schedule.Gap(s, zone, now); gap == schedule.Never {
		detail = fmt.Sprintf("HRSchedule %s never fires, so no leaver is seen", expression)
	} else if gap > longestGap {
		detail = fmt.Sprintf("HRSchedule %s leaves up to %s between reads, and %s sends no webhooks, so a sudden leaver keeps access for that long",
			expression, roughly(gap), p.HRSystem)
	} else if vendor.Zone != nil {
		if lag := schedule.Lag(s, zone, vendor.Zone, now); lag > longestLag {
			detail = fmt.Sprintf("HRSchedule %s in %s reads %s up to %s after its day turns, at midnight in %s, so a leaver who shows only then keeps access for that long",
				expression, zone, p.HRSystem, roughly(lag), vendor.Zone)
		}
	}
	if detail == "" {
		return nil
	}
	return []Warning{{detail, fmt.Sprintf("Set HRSchedule to %s, and deploy.", cmp.Or(HRSchedule(p, now), schedule.Nightly))}}
}

// HRSchedule returns a schedule that suits the HR system and the time zone, or "" if the default does.
// It adds a read just after the system's day has turned. The nightly one stays, since it
// gives those whom HR entered yesterday an account before work begins.
func HRSchedule(p stack.Parameters, now time.Time) string {
	vendor, _ := hris.Lookup(p.HRSystem)
	zone, err := stack.Stack{Parameters: p}.Zone()
	if vendor.Zone == nil || err != nil {
		return ""
	}
	lag := func(expression string) time.Duration {
		s, _ := schedule.Parse(expression) // all are made here
		return schedule.Lag(s, zone, vendor.Zone, now)
	}
	best, least := "", lag(schedule.Nightly)
	if least <= longestLag {
		return ""
	}
	const nightlyHour = 4
	for hour := range 24 {
		twice := fmt.Sprintf("cron(15 %d,%d * * ? *)", min(hour, nightlyHour), max(hour, nightlyHour))
		if l := lag(twice); l < least {
			best, least = twice, l
		}
	}
	return best
}

func roughly(d time.Duration) string {
	hours := int(d.Round(time.Hour).Hours())
	if hours < 72 {
		return fmt.Sprintf("%d hours", hours)
	}
	return fmt.Sprintf("%d days", (hours+12)/24)
}

// CheckHR says what is wrong with the HR system's address and schedule, if they are given.
func CheckHR(p stack.Parameters) error {
	if vendor, known := hris.Lookup(p.HRSystem); known && p.HRURL != "" {
		if _, err := hris.NewClient(hris.Config{Vendor: vendor, URL: p.HRURL}); err != nil {
			return fmt.Errorf("HRUrl %w", err)
		}
	}
	if _, err := schedule.Parse(p.HRSchedule); err != nil && p.HRSchedule != "" {
		return fmt.Errorf("for the alarm to follow it, HRSchedule %w", err)
	}
	return nil
}
